#include "local_cells.hpp"

namespace poisson {
namespace {

constexpr int line = 8;  // cells
/// Wider patches cost more to factorise, and need fewer iterations.
constexpr int least_margin = 3, widest_margin = 8, viscous_margin = 4;

std::uint64_t line_at(const std::uint8_t* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof(word));
  return word;
}
constexpr std::uint64_t in_each_byte(unsigned bits) { return 0x0101010101010101U * bits; }

void extend(Runs& runs, int begin, int end) {
  if (!runs.empty() && runs.back().end == begin) {
    runs.back().end = end;
  } else {
    runs.push_back({begin, end});
  }
}

}  // namespace

LocalCells::Image LocalCells::image_beyond(int i, int j) const {
  std::array index{i, j};
  int sign = grid_ ? 1 : 0;
  for (int axis = 0; grid_ && axis < 2; ++axis) {
    int& n = index[axis];
    const int end = n < box_.begin(axis) ? 0 : 1;
    if (!grid_->periodic(axis) && (n < box_.begin(axis) || n >= box_.end(axis))) {
      const Side side = grid_->side(axis, end);
      sign *= has_given_flux(side) ? -1 : (side == Side::outflow ? 1 : 0);
      n = 2 * (end == 0 ? box_.begin(axis) : box_.end(axis)) - 1 - n;
    }
    n = grid_->inside(axis, n);
  }
  return {index[0], index[1], sign};
}

void LocalCells::find_marked_rows(int border) {
  const auto is_clear = [&](int j) {
    std::uint8_t any = 0;
    for (const std::uint8_t marks : std::span(&marks_[j * stride_], stride_)) any |= marks;
    return any == 0;
  };
  rows_ = {0, box_.ny()};
  while (rows_.begin < rows_.end && is_clear(rows_.begin)) ++rows_.begin;
  while (rows_.begin < rows_.end && is_clear(rows_.end - 1)) --rows_.end;
  const bool wraps = grid_ && grid_->periodic(1) && (rows_.begin < border || rows_.end + border > box_.ny());
  rows_ = {wraps ? 0 : std::max(rows_.begin - border, 0), wraps ? box_.ny() : std::min(rows_.end + border, box_.ny())};
}

void LocalCells::grow_front() {
  fill_ghosts(front_.data(), 0);
  const std::uint8_t* front = front_.data();
  std::uint8_t* next = next_front_.data();
  const int stride = stride_;
  const int end = rows_.end * stride;
  VFSI_INDEPENDENT
  for (int n = rows_.begin * stride; n < end; ++n)
    next[n] = front[n] | front[n - 1] | front[n + 1] | front[n - stride] | front[n + stride];
  for (int j = rows_.begin; j < rows_.end; ++j) next[j * stride - 1] = next[j * stride + box_.nx()] = 0;
  next[end - 1] = 0;
  std::swap(front_, next_front_);
}

int LocalCells::count_front() const {
  return static_cast<int>(std::count(&front_[rows_.begin * stride_], &front_[rows_.end * stride_], seed));
}

void LocalCells::grow_patches() {
  const int widest = fluid_.viscous > 0 ? viscous_margin : widest_margin;
  find_marked_rows(widest + fluid_.reach());
  const auto take_front = [&](const Box& within, std::uint8_t as) {
    vfsi::sweep(intersection(within, active_box()),
                [as, marks = marks_.data(), front = front_.data(), first = index(0, 0), stride = stride_](
                    int i, int j) { marks[first + j * stride + i] |= front[first + j * stride + i] != 0 ? as : 0; });
  };
  std::transform(&marks_[rows_.begin * stride_], &marks_[rows_.end * stride_], &front_[rows_.begin * stride_],
                 [](std::uint8_t marks) { return marks & seed; });
  const int seeds = count_front();
  grow_front();
  // A margin costs in proportion to its cells, and saves fast solves of the whole grid in inverse proportion to its
  // width.
  const double balance = std::sqrt(static_cast<double>(box_.cells()) / (6 * std::max(count_front() - seeds, 1)));
  const int margin = fluid_.viscous > 0 ? widest : std::clamp(static_cast<int>(balance), least_margin, widest);
  for (int step = 1; step < margin; ++step) grow_front();
  take_front(deep_enough_, inner);
  for (int step = 0; step < fluid_.reach(); ++step) grow_front();
  take_front(box_, reached);
  for (const CellArray<std::uint8_t>* bytes : {&front_, &next_front_})
    std::fill(&(*bytes)[(rows_.begin - 1) * stride_], &(*bytes)[(rows_.end + 1) * stride_], 0);

  active_.clear();
  near_patches_.clear();
  for (int j = rows_.begin; j < rows_.end; ++j) {
    const int end = j * stride_ + box_.nx();
    for (int n = j * stride_; n < end; n += line) {
      const std::uint64_t marks = line_at(&marks_[n]);
      if (marks == 0) continue;
      extend(active_, n, std::min(n + line, end));
      if ((marks & in_each_byte(reached)) != 0) extend(near_patches_, n, std::min(n + line, end));
    }
  }
}

void LocalCells::find_runs(unsigned among, unsigned wanted, Runs& runs) const {
  runs.clear();
  for (const auto [begin, end] : active_) {
    for (int first = begin; first < end; first += line) {
      const std::uint64_t marks = line_at(&marks_[first]) & in_each_byte(among);
      if (marks == in_each_byte(wanted)) {
        extend(runs, first, first + line);
      } else if (marks != 0) {
        for (int n = first; n < first + line; ++n) {
          if ((marks_[n] & among) == wanted) extend(runs, n, n + 1);
        }
      }
    }
  }
}

}  // namespace poisson
