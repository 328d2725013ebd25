#include "solver.hpp"

#include <algorithm>

namespace {

Ends ends_of(const vfsi::Grid& grid, int axis) {
  const auto end = [&](int which) {
    const vfsi::Side side = grid.side(axis, which);
    return is_wall(side) ? End::wall : (side == vfsi::Side::periodic ? End::periodic : End::open);
  };
  return {end(0), end(1)};
}

bool has_open_end(Ends ends) { return ends[0] == End::open || ends[1] == End::open; }

/// A field addressed by the solver's axes, with cells counted from 0.
struct Lines {
  double* first;
  std::array<std::ptrdiff_t, 2> strides;

  Lines(const vfsi::ScalarField& field, int along) : first(&field(field.box().i0, field.box().j0)), strides{1, 1} {
    strides[1 - along] = field.stride();
  }
  double* operator[](int line) const { return first + line * strides[1]; }
};

}  // namespace

PoissonSolver::PoissonSolver(const vfsi::Grid& grid)
    : along_(has_open_end(ends_of(grid, 0)) && !has_open_end(ends_of(grid, 1)) ? 1 : 0),
      cells_{grid.box.count(along_), grid.box.count(1 - along_)},
      ends_{ends_of(grid, along_), ends_of(grid, 1 - along_)},
      scale_(grid.h * grid.h / cells_[0]),
      transform_(cells_[0], ends_[0][0] == End::periodic),
      uniform_mode_(cells_[1] + 2) {
  const bool screened = has_open_end(ends_[0]);
  const int modes = transform_.modes();
  for (int first = 0; first < modes; first += block_size) {
    Block eigenvalues{};
    for (int k = 0; k < block_size && first + k < modes; ++k) eigenvalues[k] = transform_.eigenvalue(first + k);
    recurrences_.emplace_back(eigenvalues, cells_[1], screened ? Ends{End::wall, End::wall} : ends_[1]);
  }
  spectra_ = storage_.reserve(static_cast<std::size_t>(blocks()) * (cells_[1] + 2) * block_size);
  if (!screened) return;

  open_sides_.emplace(cells_, ends_);
  end_values_.resize(static_cast<std::size_t>(blocks()) * cells_[1]);
  for (int end = 0; end < 2; ++end) {
    for (int axis = 0; axis < 2; ++axis) sides_[axis][end].resize(cells_[1 - axis]);
    std::vector<double> unit(cells_[0]);
    unit[end == 0 ? 0 : cells_[0] - 1] = 1;
    double* line = line_buffer();
    transform_.forward(unit.data(), 1, line);
    unit_spectra_[end].assign(line, line + blocks() * block_size);
    edge_spectra_[end] = end_weights_[end] = unit_spectra_[end];
    for (int mode = 0; mode < modes; ++mode) end_weights_[end][mode] *= transform_.weight(mode);
  }
}

void PoissonSolver::solve(const vfsi::Simulation& simulation, const vfsi::ScalarField& omega,
                          const vfsi::ScalarField& psi, int ghosts) {
  transform(simulation, omega);
  if (open_sides_) {
    find_edge_values(simulation);
    open_sides_->correct(simulation, sides_);
  }
  solve_modes(simulation);
  transform_back(simulation, psi);
  fill_ghosts(psi, ghosts);
}

double* PoissonSolver::line_buffer() const {
  thread_local vfsi::Buffer buffer;
  double* line = buffer.reserve(static_cast<std::size_t>(blocks()) * block_size);
  std::fill(line + transform_.modes(), line + blocks() * block_size, 0.0);
  return line;
}

void PoissonSolver::transform(const vfsi::Threads& threads, const vfsi::ScalarField& omega) {
  const Lines lines(omega, along_);
  threads.for_each_strip({0, 0, cells_[0], cells_[1]}, [&](const vfsi::Box& strip) {
    double* line = line_buffer();
    for (int j = strip.j0; j < strip.j1; ++j) {
      transform_.forward(lines[j], lines.strides[0], line);
      uniform_mode_[j + 1] = line[0];
      for (int block = 0; block < blocks(); ++block) {
        std::copy_n(line + block * block_size, block_size, spectrum(block, j));
      }
    }
  });
}

// Solves between walls, and keeps only what lies in the edge cells.
void PoissonSolver::find_edge_values(const vfsi::Threads& threads) {
  const int last = cells_[1] - 1;
  threads.parallel(blocks(), [&](int block) {
    const double* low = &end_weights_[0][block * block_size];
    const double* high = &end_weights_[1][block * block_size];
    const auto source = [f = spectrum(block, 0)](int j, int k) { return f[j * block_size + k]; };
    recurrences_[block].solve(source, [&](int j, const Block& p) {
      if (j < 0 || j > last) return;
      if (j == 0) std::copy(p.begin(), p.end(), &edge_spectra_[0][block * block_size]);
      if (j == last) std::copy(p.begin(), p.end(), &edge_spectra_[1][block * block_size]);
      double at_low = 0;
      double at_high = 0;
#pragma omp simd reduction(+ : at_low, at_high)
      for (int k = 0; k < block_size; ++k) {
        at_low += low[k] * p[k];
        at_high += high[k] * p[k];
      }
      end_values_[block * cells_[1] + j] = {at_low, at_high};
    });
  });

  for (int end = 0; end < 2; ++end) {
    std::vector<double>& side = sides_[0][end];
    std::fill(side.begin(), side.end(), 0.0);
    for (int block = 0; block < blocks(); ++block) {
      for (int j = 0; j <= last; ++j) side[j] += end_values_[block * cells_[1] + j][end];
    }
    double* line = line_buffer();
    std::copy(edge_spectra_[end].begin(), edge_spectra_[end].end(), line);
    transform_.backward(line, sides_[1][end].data(), 1);
    for (double& value : sides_[1][end]) value /= cells_[0];
  }
}

void PoissonSolver::solve_modes(const vfsi::Threads& threads) {
  for (int end = 0; open_sides_ && end < 2; ++end) {
    double* line = line_buffer();
    transform_.forward(sides_[1][end].data(), 1, line);
    for (int mode = 0; mode < transform_.modes(); ++mode) {
      spectrum(mode / block_size, end * (cells_[1] - 1))[mode % block_size] += line[mode];
    }
  }

  threads.parallel(blocks(), [&](int block) {
    double* const f = spectrum(block, 0);
    const auto sink = [f, scale = scale_](int j, const Block& p) {
      for (int k = 0; k < block_size; ++k) f[j * block_size + k] = scale * p[k];
    };
    if (!open_sides_) return recurrences_[block].solve([f](int j, int k) { return f[j * block_size + k]; }, sink);

    const double* low = &unit_spectra_[0][block * block_size];
    const double* high = &unit_spectra_[1][block * block_size];
    const double* at_low = sides_[0][0].data();
    const double* at_high = sides_[0][1].data();
    recurrences_[block].solve(
        [=](int j, int k) { return f[j * block_size + k] + (at_low[j] * low[k] + at_high[j] * high[k]); }, sink);
  });

  if (ends_[0][0] != End::periodic) return;
  solve_uniform_mode(uniform_mode_, ends_[1]);
  for (int j = -1; j <= cells_[1]; ++j) spectrum(0, j)[0] = scale_ * uniform_mode_[j + 1];
}

void PoissonSolver::transform_back(const vfsi::Threads& threads, const vfsi::ScalarField& psi) const {
  const Lines lines(psi, along_);
  threads.for_each_strip({0, -1, cells_[0], cells_[1] + 1}, [&](const vfsi::Box& strip) {
    double* line = line_buffer();
    for (int j = strip.j0; j < strip.j1; ++j) {
      for (int block = 0; block < blocks(); ++block) {
        std::copy_n(spectrum(block, j), block_size, line + block * block_size);
      }
      transform_.backward(line, lines[j], lines.strides[0]);
    }
  });
}

void PoissonSolver::fill_ghosts(const vfsi::ScalarField& psi, int ghosts) const {
  const Lines lines(psi, along_);
  for (int axis = 1; axis >= 0; --axis) {
    const int count = cells_[1 - axis];
    const int border = axis == 0 ? ghosts : 0;
    for (int n = -border; n < count + border; ++n) {
      for (int g = 1; g <= ghosts; ++g) {
        for (int end = 0; end < 2; ++end) {
          const std::ptrdiff_t out = (end == 0 ? -1 : 1) * lines.strides[axis];
          double* edge = lines.first + n * lines.strides[1 - axis] + end * (cells_[axis] - 1) * lines.strides[axis];
          double& ghost = edge[g * out];
          if (ends_[axis][end] == End::periodic) {
            ghost = edge[(g - cells_[axis]) * out];
          } else if (ends_[axis][end] == End::wall) {
            ghost = -edge[(1 - g) * out];
          } else if (g > 1 || n < 0 || n >= count) {
            ghost = 2 * edge[(g - 1) * out] - edge[(g - 2) * out];
          } else if (open_sides_) {
            ghost = scale_ * cells_[0] * sides_[axis][end][n] - *edge;
          }
        }
      }
    }
  }
}
