#pragma once

#include "cases.hpp"
#include "store.hpp"

namespace vfsi::sweep {

/// Writes summary.csv and overlay.html from the cases' series as they are now.
void write_summary(const Sweep& sweep, const Store& store);

}  // namespace vfsi::sweep
