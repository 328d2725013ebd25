#pragma once

#include <stdexcept>

namespace vfsi::sweep {

/// A mistake in the command line or the table, which ends the sweep with status 2 before any case has run.
struct BadInput : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace vfsi::sweep
