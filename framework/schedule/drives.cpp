#include "schedule/drives.hpp"

#include <algorithm>
#include <cmath>

namespace vfsi::kernel {
namespace {

constexpr int points_in_space = 64;

/// The kth of a sequence that fills the unit square evenly, and meets no symmetry.
double scattered(int k, std::size_t variable) {
  const double turn = variable % 2 == 0 ? 0.7548776662466927 : 0.5698402909980532;
  return std::fmod(0.5 + k * turn, 1.0);
}

}  // namespace

Drives::Drives(const State& state) {
  const Bounds domain = Grid(state.grid).bounds();
  double longest_rod = 1;
  if (!state.rods.all().empty()) longest_rod = std::ranges::max(state.rods.all(), {}, &Rod::length).length();
  for (const CompiledFormula* formula : state.setup().drives) {
    Drive& drive = drives_.emplace_back(Drive{formula, {}});
    const Words& names = formula->variables();
    if (std::ranges::any_of(names, [&](auto& name) { return name != "t" && formula->uses(name); }))
      drive.count = points_in_space;
    for (std::size_t n = 0; n < names.size(); ++n) {
      const int axis = names[n] == "x" ? 0 : (names[n] == "y" ? 1 : -1);
      const double low = axis >= 0 ? domain.low[axis] : 0;
      const double high = axis >= 0 ? domain.high[axis] : (names[n] == "s" ? longest_rod : 1);
      std::vector<double>& values = drive.points.emplace_back();
      for (int k = 0; k < drive.count && names[n] != "t"; ++k) values.push_back(std::lerp(low, high, scattered(k, n)));
    }
  }
}

std::vector<double> Drives::Drive::values(double time) const {
  std::vector<double> results(static_cast<std::size_t>(count) * formula->components());
  std::vector<const double*> variables(points.size());
  const std::vector<int> strides(points.size());
  for (int k = 0; k < count; ++k) {
    for (std::size_t n = 0; n < points.size(); ++n) variables[n] = points[n].empty() ? &time : &points[n][k];
    double* first = &results[static_cast<std::size_t>(k) * formula->components()];
    const std::array<double*, 2> components{first, first + formula->components() - 1};
    if (formula->raw()->evaluate(formula->raw()->self, 1, variables.data(), strides.data(), components.data()) !=
        nullptr)
      std::fill_n(first, formula->components(), 0.0);
  }
  return results;
}

bool Drives::stay_put(double from, double to, double share) const {
  constexpr int looks = 256;
  return std::ranges::all_of(drives_, [&](const Drive& drive) {
    const std::vector<double> first = drive.values(from);
    double size = 0;
    for (const double value : first) size = std::max(size, std::abs(value));
    const auto near = [&](double a, double b) { return std::abs(a - b) <= share * size; };
    for (int k = 0; k <= looks; ++k) {
      if (!std::ranges::equal(first, drive.values(std::lerp(from, to, k < looks ? scattered(k, 0) : 1)), near))
        return false;
    }
    return true;
  });
}

}  // namespace vfsi::kernel
