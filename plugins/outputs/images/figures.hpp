// Copies the bodies into a scene.
#pragma once

#include <vfsi/simulation.hpp>

#include "scene.hpp"

struct Details {
  bool material_grid;
  bool marks;  // anchors, probes and the bodies' names
};

/// Those of the field `tracers`, if there is one, that no body hides.
void add_tracers(Scene& scene, const vfsi::Simulation& simulation);
void add_bodies(Scene& scene, const vfsi::Simulation& simulation, Details details);
