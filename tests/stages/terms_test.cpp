// How a stranger's terms meet our stages.
#include <vfsi/numerics/faces.hpp>
#include <vfsi/stage.hpp>

#include "scene.hpp"

namespace {

/// The drag -rate u and a steady force whose curl is 2 sin x sin y, as rows on every face.
struct Drag {
  vfsi::Rows rows;
  double rate = 0;

  static void describe(vfsi::Description<Drag>& d) {
    d.stage("drag", "Slows the flow.");
    d.required("rate", &Drag::rate, "For a fluid of unit density");
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    rows.clear();
    for_cells(simulation.grid(), simulation.grid().box, [&](int i, int j, Vec2 /*x*/) {
      const double area = vfsi::square(simulation.grid().h);
      for (int axis = 0; axis < 2; ++axis) {
        const Vec2 x = face_position(simulation.grid(), axis, i, j);
        const Vec2 force{std::sin(x.x) * std::cos(x.y), -std::cos(x.x) * std::sin(x.y)};
        rows.face(axis, i, j).pull(rate * area, 0, area * force[axis]);
      }
    });
    terms.add(rows, vfsi::Account::dissipated);
  }
};

/// Is stiff from one time on, shortens the step from another, and notes the steps that have no history.
struct Switcher {
  double stiff_from = 0, short_from = 0;
  static inline std::vector<double> restarts;

  static void describe(vfsi::Description<Switcher>& d) {
    d.stage("switcher", "Changes the step.");
    d.required("stiff-from", &Switcher::stiff_from, "A time");
    d.required("short-from", &Switcher::short_from, "A time");
  }

  void limit(const vfsi::Simulation& simulation) const {
    simulation.limit_step("switcher", simulation.time() < short_from ? 0.01 : 0.001);
    simulation.limit_explicit_step("stiffness", simulation.time() < stiff_from ? 1 : 1e-5, 1, 1);
  }
  static void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    if (terms.history() == 0 && simulation.clock().step > 1) restarts.push_back(simulation.time());
  }
};

std::string vortices(const std::string& viscosity, const std::string& time, const std::string& stages) {
  return "<simulation format='2'><domain size='2 * pi, 2 * pi' cells='32' x='periodic' y='periodic'/><fluid "
         "viscosity='" +
         viscosity + "' vorticity='0.02 * sin(x) * sin(y)'/><time end='1' " + time + "/><pipeline>" + stages +
         "<stage type='poisson'/><record/></pipeline></simulation>";
}

TEST(Terms, SpectralDiffusionHeedsAStrangersTerms) {
  // A steady force would be damped for a whole step, or not at all, if diffusion came apart from it.
  Harness run(vortices("5", "step='0.1'", "<stage type='spectral-diffusion'/><stage type='drag' rate='3'/>"),
              {.types = {vfsi::testing::type_of<Drag>()}});
  run.run_until(3);
  const double balance = 2 / (2 * 5 + 3.0);  // the curl of the force, over the rates of viscosity and drag
  const vfsi::Vec2 x = run.simulation().grid().position(7, 7);
  EXPECT_NEAR(run.scalar("vorticity")(7, 7) / (std::sin(x.x) * std::sin(x.y)), balance, 0.01 * balance);
}

TEST(Terms, TheHistoryStartsAnewOnlyWhenTheViscosityChangesItsScheme) {
  // Viscosity is explicit below a step of about 0.004.
  const auto restarts = [](const std::string& viscosity, const std::string& times) {
    Switcher::restarts.clear();
    Harness run(
        vortices(viscosity, "scheme='implicit'", "<stage type='viscosity'/><stage type='switcher' " + times + "/>"),
        {.types = {vfsi::testing::type_of<Switcher>()}});
    run.run_until(0.3);
    return std::ranges::count_if(Switcher::restarts, [](double time) { return time > 0.15; });
  };
  EXPECT_EQ(restarts("0.01", "stiff-from='0.2' short-from='1'"), 0);
  EXPECT_EQ(restarts("2", "stiff-from='0' short-from='0.2'"), 1);
}

}  // namespace
