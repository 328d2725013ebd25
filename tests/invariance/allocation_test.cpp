// A steady step takes no memory from the heap, but for what Eigen does to factorise.
// This program's operator new serves the plugins too.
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

/// Of 100 steps in a developed flow, how many allocate more often than `allowed`. Scratch space still grows now and
/// then, as a body takes a shape that it has not had before.
static int steps_that_allocate(const std::string& name, const std::string& cells, int allowed) {
  std::stringstream xml;
  xml << std::ifstream(VFSI_PIPELINES "/" + name + ".xml").rdbuf();
  vfsi::testing::Harness run(xml.str(), {.set = {"n=" + cells}, .strict = true});
  run.step(700);
  EXPECT_GT(allocations, 0);
  int steps = 0;
  for (int step = 0; step < 100; ++step) {
    const int before = allocations;
    run.step();
    steps += allocations > before + allowed ? 1 : 0;
  }
  return steps;
}

TEST(Allocation, ASteadyStepMakesNone) {
  for (const char* name : {"soft-disc", "cavity-disc"}) EXPECT_LE(steps_that_allocate(name, "128", 0), 10) << name;
}

TEST(Allocation, ASteadyStepWithRigidBodiesMakesAFewForEigen) {
  EXPECT_LE(steps_that_allocate("trampoline", "128", 16), 10);
  EXPECT_LE(steps_that_allocate("flag", "256", 16), 10);
}
#endif
