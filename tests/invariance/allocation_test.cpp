// A steady step takes no memory from the heap.
// This program's malloc and its kin serve the kernel and the plugins too, and operator new goes through them.
#include <dlfcn.h>
#include <execinfo.h>
#include <gtest/gtest.h>
#include <vfsi/run.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>
#include <regex>
#include <span>
#include <sstream>
#include <string>
#include <utility>

// A sanitizer has an allocator of its own.
#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define SANITIZED
#endif
#endif
#if !defined(__SANITIZE_ADDRESS__) && !defined(SANITIZED)

namespace {

/// How many blocks each library has asked for, by its file's name.
using Blocks = std::map<std::string, int>;
constexpr const char* program = "this program";
thread_local Blocks* counted = nullptr;

/// The innermost caller that is one of our libraries.
std::string caller() {
  std::array<void*, 16> frames{};
  for (const void* frame : std::span(frames).first(backtrace(frames.data(), frames.size()))) {
    Dl_info found{};
    const std::string path = dladdr(frame, &found) != 0 ? found.dli_fname : "";
    if (std::string name = path.substr(path.rfind('/') + 1); name.starts_with("libvfsi")) return name;
  }
  return program;
}

void* noted(void* block) {
  if (Blocks* blocks = std::exchange(counted, nullptr)) {  // since counting allocates too
    ++(*blocks)[caller()];
    counted = blocks;
  }
  return block;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-*)
#pragma GCC visibility push(default)
extern "C" {
void* __libc_malloc(std::size_t bytes);
void* __libc_calloc(std::size_t count, std::size_t bytes);
void* __libc_realloc(void* block, std::size_t bytes);
void* __libc_memalign(std::size_t alignment, std::size_t bytes);

void* malloc(std::size_t bytes) noexcept { return noted(__libc_malloc(bytes)); }
void* calloc(std::size_t count, std::size_t bytes) noexcept { return noted(__libc_calloc(count, bytes)); }
void* realloc(void* block, std::size_t bytes) noexcept { return noted(__libc_realloc(block, bytes)); }
void* memalign(std::size_t alignment, std::size_t bytes) noexcept { return noted(__libc_memalign(alignment, bytes)); }
void* aligned_alloc(std::size_t alignment, std::size_t bytes) noexcept { return memalign(alignment, bytes); }
int posix_memalign(void** block, std::size_t alignment, std::size_t bytes) noexcept {
  *block = memalign(alignment, bytes);
  return *block != nullptr ? 0 : ENOMEM;
}
}
#pragma GCC visibility pop
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-inconsistent-declaration-*)

namespace {

template <class Action>
Blocks blocks_of(Action action) {
  Blocks blocks;
  counted = &blocks;
  action();
  counted = nullptr;
  return blocks;
}

/// The most that each library takes in any of 100 steps of a shipped case, less its outputs. Scratch space grows when
/// a body takes a shape that it has not had before, so these steps are counted when they are taken a second time.
Blocks most_in_a_step(const std::string& name, const char* setting, int steps_before) {
  const std::string file = VFSI_PIPELINES "/" + name + ".xml";
  std::stringstream whole;
  whole << std::ifstream(file).rdbuf();
  const std::string text = std::regex_replace(whole.str(), std::regex("<output [^>]*/>"), "");
  const std::array<const char*, 2> settings{setting, nullptr};
  const vfsi_run_options options{sizeof(options), file.c_str(), text.c_str(), settings.data(),
                                 nullptr,         nullptr,      VFSI_REFUSE,  1};
  const auto require = [](vfsi_error error) {
    if (error != nullptr) throw std::runtime_error(error);
  };
  vfsi_run* run = nullptr;
  require(vfsi_open(&options, &run));
  const std::unique_ptr<vfsi_run, decltype(&vfsi_close)> owner(run, vfsi_close);
  const auto step = [&] { require(vfsi_step(run)); };
  for (int n = 0; n < steps_before; ++n) step();

  const void* bytes = nullptr;
  std::size_t count = 0;
  require(vfsi_save(run, &bytes, &count));
  const std::string state(static_cast<const char*>(bytes), count);
  for (int n = 0; n < 101; ++n) step();
  require(vfsi_restore(run, state.data(), state.size()));
  step();  // in which stages work out anew what they had from the state

  Blocks most;
  for (int n = 0; n < 100; ++n) {
    vfsi_error error = nullptr;
    for (const auto& [library, blocks] : blocks_of([&] { error = vfsi_step(run); }))
      most[library] = std::max(most[library], blocks);
    require(error);
  }
  return most;
}

TEST(Allocation, EveryWayToTheHeapIsCounted) {
  // Through a volatile pointer, so that the compiler cannot leave the calls out.
  for (void* (*volatile allocate)() : std::array<void* (*)(), 6>{
           [] { return std::malloc(8); }, [] { return std::calloc(1, 8); }, [] { return std::realloc(nullptr, 8); },
           [] { return std::aligned_alloc(64, 64); }, [] { return operator new(8); },
           [] { return operator new (64, std::align_val_t{64}); }}) {
    void* block = nullptr;
    EXPECT_EQ(blocks_of([&] { block = allocate(); }), (Blocks{{program, 1}}));
    std::free(block);
  }
}

TEST(Allocation, ASteadyStepMakesNone) {
  EXPECT_EQ(most_in_a_step("cavity", "n=32", 50), Blocks{});
  EXPECT_EQ(most_in_a_step("soft-disc", "n=96", 100), Blocks{});
  EXPECT_EQ(most_in_a_step("cavity-disc", "n=64", 300), Blocks{});
  EXPECT_EQ(most_in_a_step("swimmer", "n=192", 50), Blocks{});
}

TEST(Allocation, NorDoesAStepWithRigidBodies) {
  EXPECT_EQ(most_in_a_step("trampoline", "n=96", 400), Blocks{});
  EXPECT_EQ(most_in_a_step("flag", "n=192", 300), Blocks{});
}

}  // namespace
#endif
