// Short pipelines, and measures of fields, for the tests of stages.
#pragma once

#include <gtest/gtest.h>

#include <numbers>
#include <sstream>
#include <string>
#include <vfsi/frozen/term_work.hpp>
#include <vfsi/simulation.hpp>

#include "harness.hpp"

using std::numbers::pi;
using vfsi::square;
using vfsi::Vec2;
using vfsi::testing::Harness;

/// Each word of `names` as a stage, but "|" as <record/>.
inline std::string stages(const std::string& names) {
  std::istringstream words(names);
  std::string xml;
  for (std::string name; words >> name;) xml += name == "|" ? "<record/>" : "<stage type='" + name + "'/>";
  return xml;
}

/// A unit box of n x n cells, with `sides` on both axes. `content` begins with the fluid.
inline std::string scene(int n, const std::string& sides, const std::string& content, const std::string& pipeline) {
  const std::string cells = std::to_string(n);
  return "<simulation format='1' name='test'><domain size='1, 1' cells='" + cells + ", " + cells + "' x='" + sides +
         "' y='" + sides + "'/>" + content + "<pipeline>" + pipeline + "</pipeline></simulation>";
}

inline std::string circle(const std::string& centre, const std::string& radius) {
  return "<shape type='circle' center='" + centre + "' radius='" + radius + "'/>";
}

inline std::string soft(const std::string& name, const std::string& shape, const std::string& attributes = "") {
  return "<elastic-body name='" + name + "' " + attributes + ">" + shape +
         "<material type='neo-hookean' shear-modulus='1'/></elastic-body>";
}

inline std::string rigid(const std::string& name, const std::string& content, const std::string& attributes = "") {
  return "<rigid-body name='" + name + "' " + attributes + ">" + content + "</rigid-body>";
}

/// Calls visit(i, j, position) in turn.
template <class Visit>
void for_cells(const vfsi::Grid& grid, const vfsi::Box& box, Visit visit) {
  for (int j = box.j0; j < box.j1; ++j) {
    for (int i = box.i0; i < box.i1; ++i) visit(i, j, grid.position(i, j));
  }
}

template <class Term>
double integral(const vfsi::Grid& grid, Term term) {
  double sum = 0;
  for_cells(grid, grid.box, [&](int i, int j, Vec2 x) { sum += term(i, j, x) * grid.h * grid.h; });
  return sum;
}

/// The largest size of error(i, j, position), or NaN if any is.
template <class Error>
double worst(const vfsi::Grid& grid, const vfsi::Box& box, Error error) {
  double most = 0;
  for_cells(grid, box, [&](int i, int j, Vec2 x) {
    const double size = std::abs(error(i, j, x));
    if (size > most || std::isnan(size)) most = size;
  });
  return most;
}

template <class Flow>
void set_velocity(Harness& run, Flow flow) {
  const vfsi::Grid grid = run.simulation().grid();
  const vfsi::VectorField velocity = run.vector("velocity");
  for_cells(grid, grid.box.grown(4), [&](int i, int j, Vec2 x) { velocity.set(i, j, flow(x)); });
}

/// What the stages hand to the solve for a step of `dt`.
inline vfsi::detail::GatheredTerms terms_of(Harness& run, double dt) {
  run.set_time(0, dt);
  vfsi::detail::GatheredTerms terms;
  terms.gather(run.simulation(), false);
  return terms;
}

/// Of the forces on the faces.
inline Vec2 net_force(Harness& run, const vfsi::detail::GatheredTerms& terms) {
  Vec2 net;
  for (const auto& force : terms.forces) net += vfsi::detail::net_force(run.simulation(), force);
  return net;
}

/// The order of accuracy of error(n), from n and 2 n.
template <class Error>
double order(int n, Error error) {
  return std::log2(error(n) / error(2 * n));
}
