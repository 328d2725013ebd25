// A stranger's types that go wrong on request, and a stage with state that never heard of checkpoints.
#include <csignal>
#include <cstdlib>
#include <limits>
#include <vfsi/material.hpp>
#include <vfsi/output.hpp>
#include <vfsi/stage.hpp>

using vfsi::Simulation;

struct Trouble {
  enum class When { never, create, prepare, start, step, nan } when = When::never;
  int at = 3, signal = 0;
  vfsi::ScalarField vorticity;

  static void describe(vfsi::Description<Trouble>& d) {
    if (std::getenv("TROUBLE_AT_LOAD") != nullptr) throw vfsi::Error("trouble at load");
    d.stage("trouble", "Fails, or sends its own process a signal.");
    d.choice("when", &Trouble::when, {"never", "create", "prepare", "start", "step", "nan"}, "Where it fails");
    d.optional("at", &Trouble::at, "The step");
    d.optional("signal", &Trouble::signal, "The signal's number");
    d.updates("vorticity", &Trouble::vorticity);
  }

  void fail_if(When now) const {
    if (when == now) throw vfsi::Error("trouble as ordered");
  }
  void prepare() const { fail_if(When::create); }
  void prepare(const Simulation& /*simulation*/) const { fail_if(When::prepare); }
  void start(const Simulation& /*simulation*/) const { fail_if(When::start); }
  void step(const Simulation& simulation) const {
    if (simulation.clock().step != at) return;
    fail_if(When::step);
    if (when == When::nan) vorticity(1, 2) = std::numeric_limits<double>::quiet_NaN();
    if (signal != 0) std::raise(signal);
  }
};

struct Odometer {
  vfsi::ScalarField vorticity, dose;
  double total = 0, reading = 0;

  static void describe(vfsi::Description<Odometer>& d) {
    d.stage("odometer", "Sums the past in a field, a number and a column.");
    d.reads("vorticity", &Odometer::vorticity);
    d.keeps("dose", &Odometer::dose).carried();
    d.keeps("total", &Odometer::total);
    d.publishes("reading", &Odometer::reading);
  }

  void step(const Simulation& simulation) {
    simulation.for_each_cell([&](int i, int j) { dose(i, j) += simulation.dt() * vorticity(i, j); });
    total += simulation.sum(dose.box(), [&](int i, int j) { return vfsi::square(dose(i, j)); });
    reading += total;
  }
};

struct Scribble {
  std::string path;

  static void describe(vfsi::Description<Scribble>& d) {
    d.output("scribble", "Writes the number of its record to a file.");
    d.required("path", &Scribble::path, "The file");
  }
  void write(const Simulation& simulation, const vfsi::Record& record) const {
    vfsi::Files(simulation).write(path, std::to_string(record.index()));
  }
};

struct WrongLaw {
  enum class Slip { none, prestress, piola, factor, slow } slip = Slip::none;
  double G = 1;

  static void describe(vfsi::Description<WrongLaw>& d) {
    d.material("wrong-law", "The neo-Hookean law, with a slip.");
    d.choice("slip", &WrongLaw::slip, {"none", "prestress", "piola", "factor", "slow"}, "Which");
  }
  double energy(const Eigen::Matrix2d& F) const { return 0.5 * G * (F.squaredNorm() - 2); }
  Eigen::Matrix2d stress(const Eigen::Matrix2d& F) const {
    if (slip == Slip::piola) return G * F.transpose() * F;
    return G * F * vfsi::tensor(slip == Slip::prestress ? 2 : 1, 0, 0, 1) * F.transpose() *
           (slip == Slip::factor ? 2 : 1);
  }
  double modulus(const Eigen::Matrix2d& F) const { return (slip == Slip::slow ? 0.1 : 1) * G * (F.squaredNorm() - 1); }
};

VFSI_PLUGIN(Trouble, Odometer, Scribble, WrongLaw)
