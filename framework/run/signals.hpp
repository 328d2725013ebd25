// Signals, which a run attends to between its steps.
#pragma once

namespace vfsi::kernel {

/// From now on SIGINT, SIGTERM and SIGHUP ask for a checkpoint and a stop, and SIGUSR1 for a checkpoint alone.
/// A second SIGINT ends the program at once.
void catch_signals();

/// The signal that asked for a stop, or 0.
int stop_signal();

/// Whether SIGUSR1 has come since the last call.
bool take_checkpoint_request();

}  // namespace vfsi::kernel
