// Remeshes whole fields in place, a strip of rows to each task. Each cell's sum is taken in the same order however the
// rows are shared out.
#pragma once

#include <span>
#include <vector>
#include <vfsi/simulation.hpp>

#include "particles.hpp"

class Transport {
 public:
  /// `reach` is the most rows that a particle can reach.
  void carry(const vfsi::Simulation& simulation, const Flow& flow, int reach, std::span<const CarriedField> carried);

  /// The size of what one field lost through unbounded sides in the last step.
  double lost(int field) const { return pending_[field].lost; }

 private:
  /// A finished row goes straight back into its field, unless another strip reads it or a side may fold into it.
  /// Then it waits here. The memory of the other rows is never touched.
  struct Pending {
    vfsi::Buffer buffer;
    vfsi::ScalarField waiting;
    std::vector<double> lost_by_row;
    double lost = 0;
  };

  void carry_strip(const vfsi::Grid& grid, const Flow& flow, std::span<const CarriedField> carried,
                   const vfsi::Box& strip);
  void finish_row(const vfsi::Grid& grid, const CarriedField& carried, Pending& pending, const vfsi::ScalarField& row,
                  const vfsi::Box& strip) const;
  vfsi::Box unshared(const vfsi::Grid& grid, const vfsi::Box& strip) const;
  bool waits(const vfsi::Grid& grid, const vfsi::Box& strip, int j) const;

  int reach_ = 0;
  vfsi::Box rows_;
  std::vector<Pending> pending_;
  vfsi::Buffer shift_buffer_;
  vfsi::VectorField shared_shift_;  // likewise only in the rows near the ends of strips
};
