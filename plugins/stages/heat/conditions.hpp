// What the user says of bodies and walls.
#pragma once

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
             "An inflow, or an outflow that feeds the domain");
    d.required("temperature", &Entering::temperature, "Of what comes in there").of({"x", "y", "t"});
  }
};

struct Conducting {
  vfsi::BodyName body;
  double diffusivity = 0;

  static void describe(vfsi::Parameters<Conducting>& d) {
    d.required("body", &Conducting::body, "The body");
    d.required("diffusivity", &Conducting::diffusivity, "Its own diffusivity").positive();
  }
};
