#include "run/signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace vfsi::kernel {
namespace {

std::atomic<int> stop = 0;
std::atomic<bool> checkpoint = false;

void note(int number) {
  if (number == SIGUSR1) {
    checkpoint = true;
  } else {
    stop = number;
  }
}

}  // namespace

void catch_signals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGUSR1}) {
    struct sigaction action {};
    sigaction(number, nullptr, &action);
    if (number == SIGHUP && action.sa_handler == SIG_IGN) continue;  // under nohup
    action.sa_handler = note;
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
  // A closed pipe loses only the terminal's text, and a file that is too large is an error like a full disk.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int stop_signal() { return stop; }

bool take_checkpoint_request() { return checkpoint && checkpoint.exchange(false); }

}  // namespace vfsi::kernel
