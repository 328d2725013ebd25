// The storage behind the ABI's fields.
#pragma once

#include <vfsi/abi.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>
#include <vfsi/geometry.hpp>

#include "state/memory.hpp"

namespace vfsi::kernel {

struct FieldLayout {
  std::string name;
  int place = VFSI_ON_GRID;
  int components = 1;
  unsigned flags = 0;
};

/// A field that has no cells is laid out as if it had one.
class FieldStore {
 public:
  static constexpr int grid_ghosts = 4;

  /// Zeros. Fields with different `ordinal` start in different sets of the cache.
  FieldStore(FieldLayout layout, const Box& box, std::size_t ordinal);
  FieldStore(const FieldStore&) = delete;
  FieldStore& operator=(const FieldStore&) = delete;

  vfsi_field& raw() { return raw_; }
  const vfsi_field& raw() const { return raw_; }
  double bytes() const { return static_cast<double>(block_.size() * sizeof(double)); }

  /// Cells in both boxes keep their values, and the others get the background. A grid's box keeps its size.
  void move_to(const Box& box);

 private:
  void lay_out(const Box& box);
  void slide_to(const Box& box);

  std::string name_;
  std::size_t lead_;  // numbers before the first row
  vfsi_field raw_{};
  Block block_;
};

/// The fields of the whole run, or of one body.
class FieldSet {
 public:
  /// Throws std::runtime_error if the name is taken.
  FieldStore& add(FieldLayout layout, const Box& box);
  /// Both are null if there is none.
  vfsi_field* find(std::string_view name) const;
  vfsi_field* at(int index) const;

  auto begin() const { return fields_.begin(); }
  auto end() const { return fields_.end(); }

 private:
  std::vector<std::unique_ptr<FieldStore>> fields_;
};

inline bool has_cells(const vfsi_field& field) { return field.place == VFSI_ON_GRID || field.place == VFSI_IN_WINDOW; }

}  // namespace vfsi::kernel
