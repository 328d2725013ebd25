#include "input/domain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <sstream>

#include "input/formula.hpp"
#include "input/limits.hpp"
#include "state/memory.hpp"

namespace vfsi::kernel {
namespace {

/// No pipeline gets by with less: the flow's fields and a Poisson solver's work space.
constexpr double least_bytes_per_cell = 64;

void read_sides(std::string text, int sides[2]) {
  static const Words names{"periodic", "unbounded", "wall", "slip-wall"};  // in the ABI's order
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == '(' || c == ')'; }, ' ');
  std::istringstream words(lower_case(text));
  std::vector<int> found;
  for (std::string word; words >> word;) {
    const auto name = std::find(names.begin(), names.end(), word);
    if (name == names.end())
      throw Error(fmt::format("'{}' is no kind of side; {}", excerpt(word), suggestion(word, names)));
    found.push_back(static_cast<int>(name - names.begin()));
  }
  if (found.empty() || found.size() > 2) throw Error("an axis has two sides; write one word for both, or one for each");
  sides[0] = found.front();
  sides[1] = found.back();
  if ((sides[0] == VFSI_PERIODIC) != (sides[1] == VFSI_PERIODIC)) {
    throw Error("one side alone cannot be periodic; write \"periodic\" for both");
  }
}

void lay_cells(const DomainElement& domain, vfsi_grid& grid) {
  const int nx = whole_number(domain.cells.x);
  const double h = domain.size.x / nx;
  const double fitting = domain.size.y / h;
  const double ny = domain.cells.y > 0 ? whole_number(domain.cells.y) : std::round(fitting);
  if (!(h > 1e-100 && h < 1e100) || std::max(std::abs(domain.origin.x), std::abs(domain.origin.y)) > 1e10 * h) {
    throw Error(
        fmt::format("cells of size {} cannot be told apart there; change the units, or move the origin "
                    "towards 0",
                    to_text(h)));
  }
  if (!(fitting <= limits::cells) || std::round(fitting) < 4) {
    throw Error(
        fmt::format("the height holds {} square cells; it must hold from 4 to {}", to_text(fitting), limits::cells));
  }
  if (std::abs(fitting - ny) > 1e-6 * ny) {
    throw Error(fmt::format("the cells are not square, but {} by {}; write cells=\"{}, {}\" with size=\"{}, {}\"",
                            to_text(h, 7), to_text(domain.size.y / ny, 7), nx, std::round(fitting),
                            to_text(domain.size.x, 10), to_text(std::round(fitting) * h, 10)));
  }
  require_memory(least_bytes_per_cell * nx * ny, fmt::format("a grid of {} by {} cells", nx, ny));
  grid.origin[0] = domain.origin.x;
  grid.origin[1] = domain.origin.y;
  grid.h = h;
  grid.box = {{0, 0}, {nx, static_cast<int>(ny)}};
}

void slide(const WallElement& wall, vfsi_grid& grid) {
  const int axis = wall.side / 2;
  const int end = wall.side % 2;
  if (grid.sides[axis][end] != VFSI_WALL) {
    throw Error(fmt::format("that side is not a no-slip wall; give <domain> {}=\"wall\"", axis == 0 ? "x" : "y"));
  }
  if (grid.wall_speed[axis][end] != nullptr) throw Error("duplicate <wall> for that side; keep one");
  grid.wall_speed[axis][end] = wall.velocity.raw();
}

}  // namespace

std::optional<vfsi_grid> make_grid(const DomainElement& domain, const Element& element, Problems& problems) {
  vfsi_grid grid{};
  grid.size = sizeof(grid);
  const bool x = problems.attempt(
      element.location("x"), [&] { read_sides(domain.x, grid.sides[0]); }, "x: ");
  const bool y = problems.attempt(
      element.location("y"), [&] { read_sides(domain.y, grid.sides[1]); }, "y: ");
  const bool cells = problems.attempt(
      element.location("cells"), [&] { lay_cells(domain, grid); }, "cells: ");
  if (!x || !y || !cells) return std::nullopt;
  for (std::size_t n = 0; n < domain.walls.size(); ++n) {
    problems.attempt(element.children[n].location(), [&] { slide(domain.walls[n], grid); });
  }
  return grid;
}

}  // namespace vfsi::kernel
