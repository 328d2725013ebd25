// Appends a row to a CSV file in the run's folder at each record.
#include <array>
#include <cmath>
#include <string>
#include <vfsi/output.hpp>

struct Peak {
  std::string file = "peak.csv";
  vfsi::ScalarField vorticity;

  static void describe(vfsi::Description<Peak>& d) {
    d.output("@NAME@", "The greatest magnitude of the vorticity, against time.");
    d.optional("file", &Peak::file, "Name of the file");
    d.reads("vorticity", &Peak::vorticity);
  }

  void write(const vfsi::Simulation& simulation, const vfsi::Record& /*record*/) const {
    const double peak = simulation.largest(vorticity.box(), [&](int i, int j) { return std::abs(vorticity(i, j)); });
    const std::array<std::string, 2> names{"time", "peak_vorticity"};
    vfsi::Files(simulation).append_row(file, names, std::array{simulation.time(), peak});
  }
};

VFSI_PLUGIN(Peak)
