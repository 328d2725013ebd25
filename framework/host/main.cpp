// vfsi-host: it catches signals, and hands its command line to the kernel's library.
#include <dlfcn.h>
#include <vfsi/run.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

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

bool catch_signals() {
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
  return true;
}

/// Until a run first asks, a signal ends the program as it would any other.
int request() {
  [[maybe_unused]] static const bool caught = catch_signals();
  if (stop != 0) return stop;
  return checkpoint && checkpoint.exchange(false) ? VFSI_WANTS_CHECKPOINT : 0;
}

/// OpenMP's idle threads would spin for milliseconds, and so starve another run on the same cores. This is long enough
/// to bridge the gaps between the loops of a step.
void shorten_idle_spinning() {
  if (std::getenv("OMP_WAIT_POLICY") != nullptr) return;
  setenv("GOMP_SPINCOUNT", "3000", 0);
  setenv("KMP_BLOCKTIME", "0", 0);
}

}  // namespace

int main(int count, char** arguments) {
  // OpenMP reads its settings as it is loaded, so the library that needs it is loaded only now.
  shorten_idle_spinning();
  std::error_code ignored;
  const std::filesystem::path prefix =
      std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  void* library = dlopen((prefix / "lib" / VFSI_LIBRARY).c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* command = library != nullptr ? dlsym(library, "vfsi_command") : nullptr;
  if (command == nullptr) {
    std::fprintf(stderr, "error: %s; keep bin/ and lib/ side by side, or install VFSI again\n", dlerror());
    return 1;
  }
  return reinterpret_cast<decltype(&vfsi_command)>(command)(count, arguments, request);
}
