// What the user says of bodies and walls.
#pragma once

#include <vector>
#include <vfsi/numerics/sides.hpp>
#include <vfsi/parameters.hpp>

struct Held {
  vfsi::BodyName body;
  enum class Wall { none, left, right, bottom, top } wall = Wall::none;
  vfsi::Formula temperature;
  double* heat_flux = nullptr;

  static void describe(vfsi::Parameters<Held>& d) {
    d.optional("body", &Held::body, "The body that is held");
    d.choice("wall", &Held::wall, {"none", "left", "right", "bottom", "top"}, "Or else the wall");
    d.required("temperature", &Held::temperature, "Its temperature").of({"x", "y", "t"});
  }
};

struct Insulated {
  vfsi::BodyName body;
  Held::Wall wall = Held::Wall::none;

  static void describe(vfsi::Parameters<Insulated>& d) {
    d.optional("body", &Insulated::body, "The body that no heat enters");
    d.choice("wall", &Insulated::wall, {"none", "left", "right", "bottom", "top"},
             "Or else the wall, as is the default");
  }
};

struct Entering {
  enum class Side { left, right, bottom, top } side = Side::left;
  vfsi::Formula temperature;

  static void describe(vfsi::Parameters<Entering>& d) {
    d.choice("side", &Entering::side, {"left", "right", "bottom", "top"},
             "An inflow, or an outflow with a net inward flux");
    d.required("temperature", &Entering::temperature, "Of what comes in there").of({"x", "y", "t"});
  }
};

struct Conducting {
  vfsi::BodyName body;
  double diffusivity = 0, heat_capacity = 1;

  static void describe(vfsi::Parameters<Conducting>& d) {
    d.required("body", &Conducting::body, "The body");
    d.required("diffusivity", &Conducting::diffusivity, "Its own diffusivity").positive();
    d.optional("heat-capacity", &Conducting::heat_capacity, "Per unit volume, over the fluid's").positive();
  }
};

/// From the ambient value, at the middle of each body or side whose formula depends on time.
inline double greatest_swing(const vfsi::Simulation& simulation, const std::vector<Held>& held,
                             const std::vector<Entering>& entering, double ambient) {
  constexpr int samples = 1000;
  const vfsi::Grid grid = simulation.grid();
  const auto middle_of = [&](int side) {
    const auto [low, high] = grid.bounds();
    vfsi::Vec2 middle = 0.5 * (low + high);
    middle[side / 2] = (side % 2 == 0 ? low : high)[side / 2];
    return middle;
  };
  double swing = 0;
  const auto sample = [&](const vfsi::Formula& formula, vfsi::Vec2 at) {
    // A value that is not finite is reported if the run ever comes to it.
    vfsi::detail::guarded([&] {
      for (int k = 0; formula.uses(2) && k < samples; ++k)
        swing = std::max(swing, std::abs(formula(at.x, at.y, (k + 0.5) / samples * simulation.clock().end) - ambient));
    });
  };
  for (const Held& item : held) {
    sample(item.temperature,
           item.body.index >= 0 ? simulation.body(item.body).centroid() : middle_of(static_cast<int>(item.wall) - 1));
  }
  for (const Entering& item : entering) sample(item.temperature, middle_of(static_cast<int>(item.side)));
  return swing;
}
