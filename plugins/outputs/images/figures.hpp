// Copies the bodies into a scene.
#pragma once

#include <vfsi/simulation.hpp>

#include "scene.hpp"

struct Details {
  bool material_grid;
  bool marks;  // anchors, probes and the bodies' names
};

void add_bodies(Scene& scene, const vfsi::Simulation& simulation, Details details);
