// For plugins of release 1.1 that stand in for `poisson`. The folder frozen/ has that release's solve, and does not
// change. A new plugin is a fast solver: see <vfsi/fast_solver.hpp>.
#pragma once

#include <vfsi/frozen/velocity_solve.hpp>
