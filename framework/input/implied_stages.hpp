// The stages that a run has though its file does not list them.
#pragma once

#include <functional>

#include "input/setup.hpp"

namespace vfsi::kernel {

/// Adds those that run on demand, and translates a list of format 1. make(type) creates a stage with no attributes.
void add_implied_stages(Setup& setup, const std::function<const Instance*(const std::string&)>& make);

}  // namespace vfsi::kernel
