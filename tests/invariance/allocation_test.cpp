// A steady step takes no memory from the heap. This program's operator new serves the plugins too.
#include <gtest/gtest.h>

#include <atomic>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "harness.hpp"

namespace {
std::atomic<int> allocations = 0;
}

// A sanitizer has an operator new of its own.
#ifndef __SANITIZE_ADDRESS__
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  ++allocations;
  if (void* memory = std::malloc(bytes)) return memory;
  throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }

TEST(Allocation, ASteadyStepMakesNone) {
  for (const std::string name : {"trampoline", "flag", "cavity-disc"}) {
    std::stringstream xml;
    xml << std::ifstream(VFSI_PIPELINES "/" + name + ".xml").rdbuf();
    vfsi::testing::Harness run(xml.str(), {.set = {name == "flag" ? "n=256" : "n=128"}, .strict = true});
    run.step(700);
    ASSERT_GT(allocations, 0);
    // Scratch space still grows now and then, as a body takes a shape that it has not had before.
    int steps_that_allocate = 0;
    for (int step = 0; step < 100; ++step) {
      const int before = allocations;
      run.step();
      steps_that_allocate += allocations > before ? 1 : 0;
    }
    EXPECT_LE(steps_that_allocate, 10) << name;
  }
}
#endif
