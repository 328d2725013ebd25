// An elastic body's solid cells, and the layers of cells around them into which its map is extended.
#pragma once

#include <vector>
#include <vfsi/numerics/windows.hpp>
#include <vfsi/simulation.hpp>

struct Cell {
  int i, j;
};

/// In `layer`, solid cells are 0 and those that touch layer n, even at a corner, are n + 1. The rest are this.
constexpr double unknown = 1000;

/// One component of a field that moves with the material.
struct Plane {
  vfsi::ScalarField values;
  double unit;       // a typical difference between neighbours
  vfsi::Vec2 slope;  // what it rises by for each cell along an endless axis
};

struct Band {
  const vfsi::Simulation& simulation;
  vfsi::Grid grid;
  vfsi::Body body;
  vfsi::ScalarField layer;

  /// The cells whose stencils stay within the window.
  vfsi::Box cells() const { return body.cells(grid, VFSI_WINDOW_MARGIN); }
  void repeat(const vfsi::ScalarField& field, vfsi::Vec2 slope = {}) const {
    repeat_along_endless_axes(grid, body, field, slope);
  }

  /// Makes `found` the cells of a region where wanted(i, j), which should be few.
  template <class Wanted>
  void list(vfsi::Marks& marks, const vfsi::Region& among, std::vector<Cell>& found, Wanted wanted) const {
    found.clear();
    marks.find(simulation, among, wanted).for_each_run([&](const vfsi::Box& run) {
      for (int i = run.i0; i < run.i1; ++i) {
        if (wanted(i, run.j0)) found.push_back({i, run.j0});
      }
    });
  }
};
