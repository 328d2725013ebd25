// An attribute that the user writes as an expression of variables, such as x, y and t.
#pragma once

#include <array>
#include <cstddef>
#include <vfsi/error.hpp>
#include <vfsi/geometry.hpp>

namespace vfsi {

/// One variable's values over a batch: an array, or a single number for all points.
class Variable {
 public:
  Variable(const double* values) : values_(values) {}
  Variable(double value) : value_(value) {}
  const double* values() const { return values_ != nullptr ? values_ : &value_; }
  int stride() const { return values_ != nullptr ? 1 : 0; }

 private:
  const double* values_ = nullptr;
  double value_ = 0;
};

/// Variables are passed in the order of their declaration. Any thread may evaluate.
template <std::size_t Components>
class BasicFormula {
 public:
  BasicFormula() = default;
  explicit BasicFormula(const vfsi_formula* raw) : raw_(raw) {}
  explicit operator bool() const { return raw_ != nullptr; }
  const vfsi_formula* raw() const { return raw_; }
  bool uses(int variable) const { return ((raw_->uses >> variable) & 1U) != 0; }

  /// At `count` points, which is much quicker than one by one.
  template <class... Variables>
  void evaluate(int count, std::array<double*, Components> results, Variables... variables) const {
    const std::array<Variable, sizeof...(Variables)> given{Variable(variables)...};
    std::array<const double*, given.size()> values{};
    std::array<int, given.size()> strides{};
    for (std::size_t n = 0; n < given.size(); ++n) {
      values[n] = given[n].values();
      strides[n] = given[n].stride();
    }
    detail::raise(raw_->evaluate(raw_->self, count, values.data(), strides.data(), results.data()));
  }

  template <class... Numbers>
  auto operator()(Numbers... variables) const {
    Vec2 result;
    if constexpr (Components == 1) {
      evaluate(1, {&result.x}, static_cast<double>(variables)...);
      return result.x;
    } else {
      evaluate(1, {&result.x, &result.y}, static_cast<double>(variables)...);
      return result;
    }
  }

 private:
  const vfsi_formula* raw_ = nullptr;
};

using Formula = BasicFormula<1>;
using VectorFormula = BasicFormula<2>;

}  // namespace vfsi
