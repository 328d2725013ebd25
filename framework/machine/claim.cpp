#include "machine/claim.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <fstream>
#include <optional>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "machine/cores.hpp"

namespace vfsi::machine {
namespace fs = std::filesystem;
namespace {

using namespace std::chrono_literals;
using Time = std::chrono::nanoseconds;  // by the file system's clock, which need not agree with this machine's

[[noreturn]] void fail(const fs::path& path) {
  throw fs::filesystem_error("cannot write", path, std::error_code(errno, std::generic_category()));
}

/// A process, as its token names it.
struct Holder {
  std::string boot = "unknown";  // new at each start of each machine
  ino_t process_space = 0;       // containers number their processes apart
  pid_t process = 0;

  static Holder self() {
    Holder holder{.process = getpid()};
    std::ifstream("/proc/sys/kernel/random/boot_id") >> holder.boot;
    if (struct stat space{}; stat("/proc/self/ns/pid", &space) == 0) holder.process_space = space.st_ino;
    return holder;
  }

  static Holder of(const fs::path& token) {
    Holder holder;
    std::istringstream name(token.filename().string());
    std::getline(name, holder.boot, '_');
    char separator = 0;
    name >> holder.process_space >> separator >> holder.process;
    return holder;
  }

  std::string new_token() const {
    std::ostringstream name;
    name << boot << '_' << process_space << '_' << process << '_' << std::random_device()();
    return name.str();
  }
};

/// `locked` says that we have the lock, which no living holder on this machine would have let us have.
bool is_known_dead(const Holder& holder, bool locked) {
  const Holder self = Holder::self();
  if (holder.boot != self.boot || self.boot == Holder().boot) return false;
  return locked || (holder.process_space == self.process_space && kill(holder.process, 0) != 0 && errno == ESRCH);
}

std::optional<Time> change_time(int descriptor) {
  struct stat status {};
  if (fstat(descriptor, &status) != 0) return std::nullopt;
  return std::chrono::seconds(status.st_mtim.tv_sec) + Time(status.st_mtim.tv_nsec);
}

/// Empty if it is gone. It is opened, since NFS would answer a mere stat() from its cache.
std::optional<Time> renewal_time(const fs::path& token) {
  const int descriptor = open(token.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0 && errno != ENOENT && errno != ESTALE) fail(token);
  if (descriptor < 0) return std::nullopt;
  const std::optional<Time> time = change_time(descriptor);
  close(descriptor);
  return time;
}

/// Whether the token is renewed before its time runs out.
bool shows_life(const fs::path& token, int lock, Claim::Doubt doubt) {
  const std::optional<Time> last = renewal_time(token);
  if (!last) return false;
  const std::optional<Time> now = futimens(lock, nullptr) == 0 ? change_time(lock) : std::nullopt;
  const Time silence = std::max(now.value_or(*last) - *last, Time(0));
  const auto end = std::chrono::steady_clock::now() + Claim::longest_silence - silence;
  while (std::chrono::steady_clock::now() < end) {
    if (doubt == Claim::Doubt::give_way) return true;
    std::this_thread::sleep_for(200ms);
    if (const std::optional<Time> latest = renewal_time(token); latest != last) return latest.has_value();
  }
  return false;
}

std::vector<fs::path> tokens_in(const fs::path& folder) {
  std::error_code gone;
  return {fs::directory_iterator(folder, gone), fs::directory_iterator()};
}

/// Another process may take the folder for abandoned while it is still empty, and make it anew. Both tokens can then
/// land in one folder, where the later of the two processes, at least, sees them and withdraws.
bool settle_alone(const fs::path& token) {
  const int descriptor = open(token.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0 && errno != ENOENT && errno != ESTALE) fail(token.parent_path());
  if (descriptor < 0) return false;
  close(descriptor);
  if (tokens_in(token.parent_path()).size() == 1) return true;
  unlink(token.c_str());
  return false;
}

}  // namespace

std::unique_ptr<Claim> Claim::take(const fs::path& folder, int lock, Doubt doubt) {
  const bool locked = flock(lock, LOCK_EX | LOCK_NB) == 0;
  if (!locked && errno == EWOULDBLOCK) return nullptr;

  constexpr int most_tries = 100;
  for (int tries = 0; tries < most_tries; ++tries) {
    if (mkdir(folder.c_str(), 0777) == 0) {
      const fs::path token = folder / Holder::self().new_token();
      if (settle_alone(token)) return std::unique_ptr<Claim>(new Claim(token));
    } else if (errno != EEXIST) {
      fail(folder);
    }
    // A token's name is never used again and only an empty folder is removed, so this cannot harm a newer holder.
    for (const fs::path& token : tokens_in(folder)) {
      if (!is_known_dead(Holder::of(token), locked) && shows_life(token, lock, doubt)) return nullptr;
      fs::remove(token);
    }
    if (rmdir(folder.c_str()) != 0 && errno != ENOENT && errno != ENOTEMPTY && errno != EEXIST) fail(folder);
    std::this_thread::sleep_for(1ms * (std::random_device()() % (tries + 1)));
  }
  return nullptr;
}

Claim::Claim(fs::path token) : token_(std::move(token)) {
  renewer_ = std::thread([this] {
    run_on_all_places();
    std::unique_lock lock(mutex_);
    while (!ending_.wait_for(lock, renewal, [this] { return ended_; })) renew();
  });
}

Claim::~Claim() {
  {
    const std::scoped_lock lock(mutex_);
    ended_ = true;
  }
  ending_.notify_one();
  renewer_.join();
  if (unlink(token_.c_str()) == 0) rmdir(token_.parent_path().c_str());
}

bool Claim::is_held() {
  const std::scoped_lock lock(mutex_);
  if (std::chrono::abs(std::chrono::system_clock::now() - renewed_) > renewal) renew();
  return !lost_;
}

void Claim::renew() {
  const auto begun = std::chrono::system_clock::now();
  if (utimensat(AT_FDCWD, token_.c_str(), nullptr, 0) == 0) {
    renewed_ = begun;
  } else if (errno == ENOENT || errno == ESTALE) {
    lost_ = true;
  }
}

}  // namespace vfsi::machine
