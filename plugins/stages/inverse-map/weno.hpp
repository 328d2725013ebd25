// The fifth-order WENO slope of Jiang and Shu, arranged for few multiplications.
#pragma once

#include <vfsi/geometry.hpp>

class Weno {
 public:
  /// Differences between neighbours that vary by less than about `unit` / 1000 count as smooth.
  explicit Weno(double unit) : smooth_(4e-6 * unit * unit) {}

  /// The slope at the fourth of six successive values, whose first lies farthest upwind.
  double slope(double f0, double f1, double f2, double f3, double f4, double f5) const {
    using vfsi::square;
    const double d1 = f2 - f1;
    const double d2 = f3 - f2;
    const double d3 = f4 - f3;
    // The second differences at f1 to f4, and the third differences between them.
    const double s1 = d1 - (f1 - f0);
    const double s2 = d2 - d1;
    const double s3 = d3 - d2;
    const double s4 = (f5 - f4) - d3;
    const double t1 = s2 - s1;
    const double t2 = s3 - s2;
    const double t3 = s4 - s3;

    const auto roughness = [&](double bend, double twist) {
      return square(smooth_ + square(bend) + 13.0 / 3 * twist * twist);
    };
    const double rough1 = roughness(3 * s2 - s1, t1);
    const double rough2 = roughness(s2 + s3, t2);
    const double rough3 = roughness(3 * s3 - s4, t3);
    // The weights 0.1 / rough1, 0.6 / rough2 and 0.3 / rough3, over a common denominator.
    const double w1 = rough2 * rough3;
    const double w3 = rough1 * rough2;
    const double all = w1 + 3 * (w3 + 2 * rough1 * rough3);
    const double middle = d2 + (1.0 / 6) * s2 + (1.0 / 3) * s3;
    return middle + ((1.0 / 3) * w1 * (t1 - t2) + 0.5 * w3 * (t2 - t3)) / all;
  }

 private:
  double smooth_;
};
