// The cores that this process may use.
#pragma once

namespace vfsi::machine {

/// Those that the calling thread may run on.
int allowed_cores();

/// The smaller of `cores` and the control groups' quota, rounded up.
int within_quota(int cores);

/// Under OMP_PROC_BIND or OMP_PLACES a shared OpenMP runtime binds the first thread to one place as it is loaded, and
/// new threads inherit that. This gives the calling thread the cores of all places.
void run_on_all_places();

}  // namespace vfsi::machine
