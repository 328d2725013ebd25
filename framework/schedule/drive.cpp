#include "schedule/drive.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vfsi::kernel {
namespace {

using Values = std::vector<double>;

/// The greatest of term(n) that is a number.
template <class Term>
double greatest(const Values& values, Term term) {
  double most = 0;
  for (std::size_t n = 0; n < values.size(); ++n) most = std::max(most, term(n));
  return most;
}

double distance(const Values& a, const Values& b) {
  return greatest(a, [&](std::size_t n) { return std::abs(a[n] - b[n]); });
}

/// Of values from the line between two others, at a share of the way, beyond what rounding may leave.
double departure(const Values& first, const Values& last, double share, const Values& values) {
  return greatest(values, [&](std::size_t n) {
    const double off = values[n] - first[n] - share * (last[n] - first[n]);
    return std::abs(off) - 1e-13 * (std::abs(first[n]) + std::abs(last[n]));
  });
}

int sample_count(double span, double spacing) { return std::max(static_cast<int>(std::ceil(span / spacing)), 2); }

/// Of the way through a span, for the kth of so many samples. They are uneven, so that no period can hide among them.
double share_of(int k, int count) { return (k + 0.25 + 0.5 * scattered(k)) / count; }

}  // namespace

double scattered(int k, std::size_t axis) {
  const double turn = axis % 2 == 0 ? 0.7548776662466927 : 0.5698402909980532;
  return std::fmod(0.5 + k * turn, 1.0);
}

Drive::Drive(CompiledFormula& formula, std::vector<std::vector<double>> points, int count)
    : formula_(&formula), points_(std::move(points)), count_(count), variables_(points_.size()) {
  for (const Values& values : points_) strides_.push_back(values.empty() ? 0 : 1);
  for (Values& values : values_) values.resize(static_cast<std::size_t>(count) * formula.components());
}

void Drive::sample(double time, Values& values) {
  for (std::size_t n = 0; n < points_.size(); ++n) variables_[n] = points_[n].empty() ? &time : points_[n].data();
  formula_->peek(count_, variables_.data(), strides_.data(), values.data());
}

Drive::Survey Drive::survey(double from, double to, double spacing) {
  Values& first = values_[0];
  Values& last = values_[1];
  Values& now = values_[2];
  Values& before = values_[3];
  Values& earlier = values_[4];
  sample(from, first);
  sample(to, last);
  before = first;
  const int count = sample_count(to - from, spacing);
  Survey found;
  double sharpest = 0;
  std::array shares{0.0, 0.0, 0.0};  // of the last three samples
  for (int k = 0; k <= count; ++k) {
    shares = {shares[1], shares[2], k < count ? share_of(k, count) : 1};
    if (k < count) sample(std::lerp(from, to, shares[2]), now);
    if (k == count) now = last;
    found.departure = std::max(found.departure, departure(first, last, shares[2], now));
    const double beyond = greatest(now, [&](std::size_t n) {
      return std::abs(now[n] - 0.5 * (first[n] + last[n])) - 0.5 * std::abs(last[n] - first[n]);
    });
    found.overshoot = std::max(found.overshoot, std::min(beyond, found.departure));
    const double bend = k > 0 ? departure(earlier, now, (shares[1] - shares[0]) / (shares[2] - shares[0]), before) : 0;
    if (bend > sharpest) found.sharpest = {std::lerp(from, to, shares[0]), std::lerp(from, to, shares[2])};
    sharpest = std::max(sharpest, bend);
    std::swap(earlier, before);
    std::swap(before, now);
  }
  return found;
}

double Drive::variation_around(double from, double to, double spans, double enough) {
  sample(from, values_[0]);
  sample(to, values_[1]);
  double most = 0;
  for (double reach = spans; reach > 0.2 && most < enough; reach *= 0.7) {
    for (const double share : {1 + reach, -reach}) {
      const double time = from + share * (to - from);
      if (time < 0) continue;
      sample(time, values_[2]);
      most = std::max(most,
                      std::min(distance(values_[0], values_[2]), departure(values_[0], values_[1], share, values_[2])));
    }
  }
  return most;
}

/// It closes in on the half of the span that bends most. With each halving the bend of a smooth signal falls to a
/// quarter, that of a kink to a half, and that of a jump not at all.
std::optional<Drive::Break> Drive::find_break(std::array<double, 2> span) {
  constexpr int most_halvings = 40;
  constexpr int halvings_to_judge = 6;
  auto [from, to] = span;
  double first_bend = 0;
  double bend = 0;
  int halvings = 0;
  for (; halvings < most_halvings && to - from > 1e-14 * to; ++halvings) {
    for (int k = 0; k < 5; ++k) sample(std::lerp(from, to, 0.25 * k), values_[k]);
    std::array<double, 3> bends{};
    for (int k = 0; k < 3; ++k) bends[k] = departure(values_[k], values_[k + 2], 0.5, values_[k + 1]);
    const auto* sharpest = std::ranges::max_element(bends);
    bend = *sharpest;
    if (halvings == 0) first_bend = bend;
    if (halvings <= halvings_to_judge && bend <= first_bend * std::pow(0.125, 0.5 * halvings_to_judge))
      return std::nullopt;
    if (bend == 0) break;
    const double share = 0.25 * static_cast<double>(sharpest - bends.data());
    std::tie(from, to) = std::pair(std::lerp(from, to, share), std::lerp(from, to, share + 0.5));
  }
  return Break{from, to, bend > 0.1 * first_bend};
}

/// While nothing else is near, the bend across a jump does not depend on the span, and that across a kink grows with
/// it.
double Drive::dwell(const Break& at, double most) {
  sample(at.before, values_[0]);
  double reach = std::exp2(std::ilogb(most) - 32);
  for (double expected = 0; reach < (at.before > 0 ? 2 * std::min(at.before, most) : most); reach *= 2) {
    sample(std::max(at.before - reach, 0.0), values_[1]);
    sample(at.after + reach, values_[2]);
    const double bend = departure(values_[1], values_[2], 0.5, values_[0]);
    if (expected > 0 && std::abs(bend - expected) > 0.3 * expected) break;
    if (expected == 0 && reach > 16 * (at.after - at.before)) expected = bend;
    expected *= at.jumps ? 1 : 2;
  }
  return std::min(0.5 * reach, most);
}

bool Drive::stays_put(double from, double to, double spacing, double share) {
  const Values& first = values_[0];
  sample(from, values_[0]);
  const double size = greatest(first, [&](std::size_t n) { return std::abs(first[n]); });
  const int count = sample_count(to - from, spacing);
  for (int k = count; k >= 0; --k) {
    sample(std::lerp(from, to, k < count ? share_of(k, count) : 1), values_[1]);
    if (distance(first, values_[1]) > share * size) return false;
  }
  return true;
}

}  // namespace vfsi::kernel
