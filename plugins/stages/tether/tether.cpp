// Ties the material within each anchor to where it began, by a spring for each unit of volume:
//
//   f = -k H_anchor(xi) H_body (x - xi).
#include <optional>
#include <utility>
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/windows.hpp>
#include <vfsi/stage.hpp>

using vfsi::Vec2;

struct Anchor {
  vfsi::BodyName body;
  Vec2 center;
  double radius = 0;
  std::optional<double> stiffness;

  static void describe(vfsi::Parameters<Anchor>& d) {
    d.required("body", &Anchor::body, "An elastic body");
    d.required("center", &Anchor::center, "Centre of the disc of material that is held");
    d.required("radius", &Anchor::radius, "Its radius").positive();
    d.optional("stiffness", &Anchor::stiffness, "Force for each unit of volume and displacement; G / h^2 by default")
        .positive();
  }
};

struct Tether {
  std::vector<Anchor> anchors;
  double width = 0;

  vfsi::VectorField force;
  vfsi::PerBody<vfsi::VectorField> inverse_map;
  vfsi::PerBody<vfsi::ScalarField> level_set, shown;
  vfsi::Marks solid_marks, held_marks;

  static void describe(vfsi::Description<Tether>& d) {
    d.stage("tether", "Holds parts of elastic bodies in place.").arithmetic_only();
    d.children("anchor", &Tether::anchors, "A part that is held");
    d.optional("width", &Tether::width, "Half-width of an anchor's mollified edge").positive().fallback("2 * h");
    d.reads("inverse_map", &Tether::inverse_map).for_elastic();
    d.reads("level_set", &Tether::level_set).for_elastic();
    d.adds("force", &Tether::force, "For each unit of volume");
    d.keeps("anchor", &Tether::shown, "From 0 to 1: where the body was held at the start").for_elastic();
  }

  void prepare(const vfsi::Simulation& simulation) {
    for (Anchor& anchor : anchors) {
      const vfsi::Body body = simulation.body(anchor.body);
      if (!body.elastic()) {
        throw vfsi::Error("an anchor names the rigid body '" + body.name() + "'; give it a fixed or spring <motion>");
      }
      if (body.shape().distance(anchor.center) >= anchor.radius) {
        throw vfsi::Error("the anchor at " + vfsi::to_text(anchor.center.x) + ", " + vfsi::to_text(anchor.center.y) +
                          " does not touch body '" + body.name() + "'; move it onto the body");
      }
      // The default spring is as quick as a shear wave across a cell: the firmest that costs no shorter step.
      if (!anchor.stiffness)
        anchor.stiffness = body.material().rest_modulus(anchor.center) / vfsi::square(simulation.grid().h);
    }
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return anchors.empty(); }

  void start(const vfsi::Simulation& simulation) const {
    for (const Anchor& anchor : anchors) {
      const vfsi::Body body = simulation.body(anchor.body);
      simulation.for_each_cell(body.window(), [hold = hold_of(simulation, anchor), sum = shown[body]](int i, int j) {
        sum(i, j) = std::max(sum(i, j), hold(i, j));
      });
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    vfsi::Region solid;
    int marked = -1;
    for (const Anchor& anchor : anchors) {
      const vfsi::Body body = simulation.body(anchor.body);
      const Hold hold = hold_of(simulation, anchor);
      if (std::exchange(marked, body.index()) != body.index()) {
        solid = solid_marks.find<32>(simulation, body.cells(grid),
                                     [hold](int i, int j) { return hold.phi(i, j) < hold.h; });
      }
      const vfsi::Region held =
          held_marks.find<16>(simulation, solid, [hold](int i, int j) { return hold.reaches(i, j); });
      for_each_image(grid, held.box(), grid.box, [&](const vfsi::Box& part, int di, int dj) {
        for_each_cell(simulation, held.within(part), [=, f = force, k = anchor.stiffness.value_or(0)](int i, int j) {
          f.add(i + di, j + dj, -k * hold(i, j) * (grid.position(i, j) - hold.xi(i, j)));
        });
      });
    }
  }

  void limit(const vfsi::Simulation& simulation) const {
    for (const Anchor& anchor : anchors) {
      const double frequency = std::sqrt(anchor.stiffness.value_or(0) / simulation.body(anchor.body)->density);
      simulation.limit_rate("tether", frequency, std::max(simulation.clock().cfl, 1.0));
    }
  }

  struct Hold {
    vfsi::VectorField xi;
    vfsi::ScalarField phi;
    Vec2 center;
    double radius, width, h;

    bool reaches(int i, int j) const {
      const Vec2 offset = xi(i, j) - center;
      return std::max(dot(offset, offset) - vfsi::square(radius + width), phi(i, j) - h) < 0;
    }
    double operator()(int i, int j) const {
      return vfsi::mollified_step(norm(xi(i, j) - center) - radius, width) * vfsi::solid_fraction(phi(i, j), h);
    }
  };

  Hold hold_of(const vfsi::Simulation& simulation, const Anchor& anchor) const {
    const vfsi::Body body = simulation.body(anchor.body);
    return {inverse_map[body], level_set[body], anchor.center, anchor.radius, width, simulation.grid().h};
  }
};

VFSI_PLUGIN(Tether)
