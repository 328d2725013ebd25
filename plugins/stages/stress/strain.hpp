// The deformation along one row of an elastic body, in the form that its material takes:
//
//   F = (A grad xi)^-1,
//
// where A is the active stretch. It is scaled to det F = 1, since a change of area is only the grid's error.
#pragma once

#include <array>
#include <vector>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/simulation.hpp>

class Strain {
 public:
  /// Its lines hold a row each: `line(n)(i, j)`. The first `results` are the caller's.
  static constexpr int results = 4;

  Strain(const vfsi::Body& body, const vfsi::VectorField& xi, const vfsi::Field& memory, const vfsi::Box& span,
         double h, double time)
      : body_(body), xi_(xi), memory_(memory), span_(span), h_(h), time_(time) {
    thread_local vfsi::Buffer buffer;
    lines_ = buffer.scalar({span.i0, 0, span.i1, first_memory + (memory ? memory.size() : 0)});
  }

  vfsi::ScalarField line(int n) const { return lines_.shifted(0, span_.j0 - n); }
  double* data(int n) const { return &lines_(span_.i0, n); }

  /// Where known(i, j) is false the map means nothing, and the material is taken to be at rest.
  template <class Known>
  vfsi::Deformation at_corners(Known known) const {
    const double h = h_;
    return deformation(
        known, [](const vfsi::ScalarField& f, int i, int j) { return corner_value(f, i, j); },
        [h](const vfsi::ScalarField& f, int i, int j) { return corner_gradient(f, i, j, h); });
  }

  template <class Known>
  vfsi::Deformation at_centres(Known known) const {
    const double h = h_;
    return deformation(
        known, [](const vfsi::ScalarField& f, int i, int j) { return f(i, j); },
        [h](const vfsi::ScalarField& f, int i, int j) { return gradient(f, i, j, h); });
  }

  /// Copies the memory back, after the material has changed it at the centres.
  void store_memory() const {
    for (int c = 0; c < memory_.size(); ++c)
      std::copy_n(data(first_memory + c), span_.nx(), &memory_[c](span_.i0, span_.j0));
  }

 private:
  static constexpr int first_position = results;
  static constexpr int first_gradient = first_position + 2;
  static constexpr int first_memory = first_gradient + 4;

  template <class Known, class Value, class Gradient>
  vfsi::Deformation deformation(Known known, Value value, Gradient gradient) const {
    const vfsi::VectorField xi = xi_;
    const vfsi::VectorField position{line(first_position), line(first_position + 1)};
    const vfsi::VectorField top{line(first_gradient), line(first_gradient + 1)};
    const vfsi::VectorField bottom{line(first_gradient + 2), line(first_gradient + 3)};

    vfsi::sweep(span_, [=, rest = body_.rest_centroid()](int i, int j) {
      const vfsi::Vec2 point{value(xi.x, i, j), value(xi.y, i, j)};
      position.set(i, j, {known(i, j) ? point.x : rest.x, known(i, j) ? point.y : rest.y});
    });
    const auto invert = [=](int i, int j, vfsi::Vec2 a, vfsi::Vec2 b) {
      const double area = std::abs(cross(a, b));
      // The larger of the two, in a form that the compiler cannot turn into a division by zero that it then discards.
      const double bounded = 0.5 * (area + least_area + std::abs(area - least_area));
      const double scale = (known(i, j) ? 1 : 0) / std::sqrt(bounded);
      const double one = known(i, j) ? 0 : 1;
      top.set(i, j, {scale * b.y + one, -scale * a.y});
      bottom.set(i, j, {-scale * b.x, scale * a.x + one});
    };

    if (const vfsi::Activation activation = body_.activation()) {
      activation.stretch(
          span_.nx(), data(first_position), data(first_position + 1), time_,
          {data(first_gradient), data(first_gradient + 1), data(first_gradient + 2), data(first_gradient + 3)});
      vfsi::sweep(span_, [=](int i, int j) {
        const vfsi::Vec2 a = gradient(xi.x, i, j);
        const vfsi::Vec2 b = gradient(xi.y, i, j);
        invert(i, j, top.x(i, j) * a + top.y(i, j) * b, bottom.x(i, j) * a + bottom.y(i, j) * b);
      });
    } else {
      vfsi::sweep(span_, [=](int i, int j) { invert(i, j, gradient(xi.x, i, j), gradient(xi.y, i, j)); });
    }

    thread_local std::vector<double*> memory;
    memory.clear();
    for (int c = 0; memory_ && c < memory_.size(); ++c) {
      vfsi::sweep(span_, [=, from = memory_[c], to = line(first_memory + c)](int i, int j) {
        to(i, j) = known(i, j) ? value(from, i, j) : 0;
      });
      memory.push_back(data(first_memory + c));
    }
    return {sizeof(vfsi::Deformation),
            span_.nx(),
            time_,
            {data(first_gradient), data(first_gradient + 1), data(first_gradient + 2), data(first_gradient + 3)},
            {data(first_position), data(first_position + 1)},
            memory.data()};
  }

  static constexpr double least_area = 0.05;

  vfsi::Body body_;
  vfsi::VectorField xi_;
  vfsi::Field memory_;
  vfsi::Box span_;
  double h_, time_;
  vfsi::ScalarField lines_;
};
