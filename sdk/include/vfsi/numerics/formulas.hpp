// A user's formula over many cells.
#pragma once

#include <array>
#include <vfsi/simulation.hpp>

namespace vfsi {

/// Fills the fields, one for each component, from a formula of x, y and then the variables `rest`.
template <std::size_t Components, class... Rest>
void evaluate_on(const Simulation& simulation, const BasicFormula<Components>& formula,
                 const std::array<ScalarField, Components>& fields, Rest... rest) {
  const Grid grid = simulation.grid();
  const Box box = fields[0].box();
  simulation.for_each_row(box, [&](int j) {
    thread_local Buffer buffer;
    double* x = buffer.reserve(box.nx());
    for (int i = box.i0; i < box.i1; ++i) x[i - box.i0] = grid.position(i, j).x;
    std::array<double*, Components> rows{};
    for (std::size_t c = 0; c < Components; ++c) rows[c] = &fields[c](box.i0, j);
    formula.evaluate(box.nx(), rows, x, grid.position(box.i0, j).y, rest...);
  });
}

}  // namespace vfsi
