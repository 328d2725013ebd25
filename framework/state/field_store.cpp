#include "state/field_store.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <vfsi/error.hpp>
#include <vfsi/field.hpp>

namespace vfsi::kernel {
namespace {

/// An odd number of cache lines keeps the cells of a column out of each other's way.
std::ptrdiff_t in_odd_lines(std::ptrdiff_t count) {
  return (((count + Block::line - 1) / Block::line) | 1) * Block::line;
}

void copy(const ScalarField& from, const ScalarField& to, const Box& box) {
  for (int j = box.j0; j < box.j1 && !box.empty(); ++j) std::copy_n(&from(box.i0, j), box.nx(), &to(box.i0, j));
}

}  // namespace

FieldStore::FieldStore(FieldLayout layout, const Box& box, std::size_t ordinal)
    : name_(std::move(layout.name)), lead_(layout.place == VFSI_ON_GRID ? (1 + 11 * ordinal % 64) * Block::line : 0) {
  raw_.size = sizeof(raw_);
  raw_.name = name_.c_str();
  raw_.place = layout.place;
  raw_.components = layout.components;
  raw_.flags = layout.flags;
  raw_.ghosts = layout.place == VFSI_ON_GRID ? grid_ghosts : 0;
  lay_out(has_cells(raw_) ? box : Box{0, 0, 1, 1});
}

void FieldStore::lay_out(const Box& box) {
  const int ghosts = raw_.ghosts;
  raw_.box = box.raw();
  raw_.row_stride = has_cells(raw_) ? in_odd_lines(box.nx() + 2 * ghosts) : 1;
  raw_.component_stride = has_cells(raw_) ? in_odd_lines(raw_.row_stride * (box.ny() + 2 * ghosts)) : 1;
  const std::size_t needed = lead_ + raw_.component_stride * raw_.components;
  if (needed > block_.size()) {
    // A window has room to change its shape as its body turns and stretches.
    const std::size_t room = raw_.place == VFSI_IN_WINDOW ? needed / 2 : 0;
    require_memory(static_cast<double>(needed * sizeof(double)), fmt::format("the field '{}'", name_));
    block_ = Block(needed + room);
  }
  raw_.data = block_.data() + lead_ + ghosts * raw_.row_stride;
}

void FieldStore::move_to(const Box& box) {
  if (raw_.place == VFSI_ON_GRID) return slide_to(box);
  if (raw_.place != VFSI_IN_WINDOW) return;

  thread_local Buffer buffer;
  const Box kept = intersection(box, Box::of(raw_.box));
  double* saved = buffer.reserve(box.cells() * raw_.components);
  const auto spare = [&](int c) { return ScalarField(saved + c * kept.cells(), kept, kept.nx()); };
  for (int c = 0; c < raw_.components; ++c) copy(ScalarField(&raw_, c), spare(c), kept);
  lay_out(box);
  for (int c = 0; c < raw_.components; ++c) {
    ScalarField(&raw_, c).fill(raw_.background);
    copy(spare(c), ScalarField(&raw_, c), kept);
  }
}

void FieldStore::slide_to(const Box& box) {
  const Box old = Box::of(raw_.box);
  const Box kept = intersection(box, old);
  for (int c = 0; c < raw_.components; ++c) {
    const ScalarField from(&raw_, c);
    const ScalarField to = from.shifted(box.i0 - old.i0, box.j0 - old.j0);
    // In the order that reads each row before it is overwritten.
    for (int n = 0; n < box.ny(); ++n) {
      const int j = box.j0 >= old.j0 ? box.j0 + n : box.j1 - 1 - n;
      if (!kept.contains(kept.i0, j)) {
        std::fill_n(&to(box.i0, j), box.nx(), raw_.background);
        continue;
      }
      std::memmove(&to(kept.i0, j), &from(kept.i0, j), kept.nx() * sizeof(double));
      std::fill_n(&to(box.i0, j), kept.i0 - box.i0, raw_.background);
      std::fill_n(&to(kept.i1, j), box.i1 - kept.i1, raw_.background);
    }
  }
  raw_.box = box.raw();
}

FieldStore& FieldSet::add(FieldLayout layout, const Box& box) {
  if (find(layout.name) != nullptr) {
    throw Error(fmt::format("the field '{}' exists already; give it another name", layout.name));
  }
  return *fields_.emplace_back(std::make_unique<FieldStore>(std::move(layout), box, fields_.size()));
}

vfsi_field* FieldSet::find(std::string_view name) const {
  for (const auto& field : fields_) {
    if (field->raw().name == name) return &field->raw();
  }
  return nullptr;
}

vfsi_field* FieldSet::at(int index) const {
  return index >= 0 && index < static_cast<int>(fields_.size()) ? &fields_[index]->raw() : nullptr;
}

}  // namespace vfsi::kernel
