// The time of a step in a developed flow, and of the plain transforms that it is measured against.
// tools/benchmark makes a table of these. The counters are each stage's milliseconds in a step.
#include <benchmark/benchmark.h>
#include <fftw3.h>

#include <fstream>
#include <memory>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "harness.hpp"

namespace {

using vfsi::testing::Harness;

void transform_pair(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  const std::unique_ptr<double, void (*)(void*)> values(fftw_alloc_real(static_cast<std::size_t>(n) * (n + 2)),
                                                        fftw_free);
  auto* spectrum = reinterpret_cast<fftw_complex*>(values.get());
  fftw_plan forward = fftw_plan_dft_r2c_2d(n, n, values.get(), spectrum, FFTW_MEASURE);
  fftw_plan backward = fftw_plan_dft_c2r_2d(n, n, spectrum, values.get(), FFTW_MEASURE);
  std::fill_n(values.get(), n * (n + 2), 0.0);  // anything else would overflow, unscaled
  while (state.KeepRunning()) {
    fftw_execute(forward);
    fftw_execute(backward);
  }
  fftw_destroy_plan(forward);
  fftw_destroy_plan(backward);
  fftw_forget_wisdom();  // or the stages' plans would profit from it
}

struct Case {
  std::string pipeline;
  std::vector<std::string> settings;
  double run_up;  // the time at which timing begins

  friend bool operator==(const Case&, const Case&) = default;
};

/// The last case is kept, so that it is run up only once.
Harness& developed(const Case& wanted) {
  static Case kept;
  static std::unique_ptr<Harness> run;
  if (run && kept == wanted) return *run;
  std::stringstream xml;
  xml << std::ifstream(VFSI_PIPELINES "/" + wanted.pipeline + ".xml").rdbuf();
  run.reset();
  run = std::make_unique<Harness>(xml.str(), vfsi::testing::Options{wanted.settings, 2, {}, true});
  run->run_until(wanted.run_up);
  kept = wanted;
  return *run;
}

void step(benchmark::State& state, const Case& wanted, int threads) {
  Harness& run = developed(wanted);
  const auto before = run.seconds();
  // Loops within a loop stay on the thread that meets them, so one run-up serves both numbers of threads.
  run.simulation().parallel(threads == 1 ? 2 : 1, [&](int task) {
    while (task == 0 && state.KeepRunning()) run.step();
  });
  for (const auto& [stage, seconds] : run.seconds()) {
    state.counters[stage] = {1e3 * (seconds - before.at(stage)), benchmark::Counter::kAvgIterations};
  }
}

void add_pair(int n) {
  benchmark::RegisterBenchmark("pair", transform_pair)->Arg(n)->Repetitions(5)->MinTime(0.2)->UseRealTime();
}

void add_step(const std::string& name, const Case& wanted, int steps, int threads = 1) {
  benchmark::RegisterBenchmark(name.c_str(), step, wanted, threads)->Iterations(steps)->Repetitions(5)->UseRealTime();
}

}  // namespace

int main(int count, char** arguments) {
  // The ball has landed by t = 0.7, and the soft disc is at its flattest near 0.2.
  add_step("trampoline/1024", {"trampoline", {"n=1024"}, 0.7}, 20);
  add_step("trampoline/1024/two", {"trampoline", {"n=1024"}, 0.7}, 20, 2);
  add_pair(2048);
  add_step("trampoline/128", {"trampoline", {"n=128"}, 0.7}, 100);
  add_step("soft-disc/512", {"soft-disc", {"n=512"}, 0.2}, 40);
  add_pair(512);
  add_step("soft-disc/2048", {"soft-disc", {"n=2048"}, 0.01}, 5);
  // Half of the box is solid, so that discs press on their neighbours from the start.
  // The scheme is fixed, since the three would not choose the same one.
  for (const auto& [bodies, across] : {std::pair{100, 10}, {1000, 32}, {10000, 100}}) {
    const std::string count = std::to_string(bodies);
    add_step("suspension/" + count,
             {"suspension",
              {"bodies=" + count, "n=" + std::to_string(40 * across), "scatter=0.4", "time.scheme=explicit"},
              0.2},
             2);
  }
  for (const std::string cells : {"12", "100"}) add_step("cells/" + cells, {"cells", {"count=" + cells}, 0.004}, 2);
  for (const std::string rods : {"20", "100"}) add_step("cilia/" + rods, {"cilia", {"count=" + rods}, 0.01}, 10);
  benchmark::Initialize(&count, arguments);
  benchmark::SetDefaultTimeUnit(benchmark::kMillisecond);
  benchmark::RunSpecifiedBenchmarks();
}
