// The curves on which a level set is zero.
#pragma once

#include <vector>
#include <vfsi/field.hpp>

/// Points in fractions of a cell, with the body on the left. A closed curve ends with its first point.
using Curve = std::vector<vfsi::Vec2>;

/// By marching squares, between the centres of the cells of `box`.
std::vector<Curve> trace_outline(const vfsi::ScalarField& level_set, const vfsi::Box& box);
