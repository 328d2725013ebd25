#include <gtest/gtest.h>

#include <random>
#include <set>
#include <utility>
#include <vfsi/numerics/windows.hpp>

#include "harness.hpp"

using vfsi::Box;
using vfsi::Region;

namespace {

using Cells = std::multiset<std::pair<int, int>>;

vfsi::testing::Harness two_threads() {
  return vfsi::testing::Harness(
      "<simulation format='1' name='test'><domain size='1, 1' cells='8, 8' x='periodic' y='periodic'/>"
      "<fluid density='1' viscosity='0'/></simulation>",
      {.threads = 2});
}

Cells cells_of(const Region& region) {
  Cells cells;
  region.for_each_run([&](const Box& run) {
    for (int i = run.i0; i < run.i1; ++i) cells.emplace(i, run.j0);
  });
  return cells;
}

/// Ones in a few blots, which cross the words of the marks and reach the box's sides.
vfsi::ScalarField blots(vfsi::Buffer& buffer, const Box& box) {
  std::mt19937 random(box.nx());
  const vfsi::ScalarField field = buffer.scalar(box);
  field.fill(0);
  for (int n = 0; n < 30; ++n) {
    const int i = box.i0 - 20 + static_cast<int>(random() % (box.nx() + 20));
    const int j = box.j0 + static_cast<int>(random() % box.ny());
    const Box blot{i, j, i + 1 + static_cast<int>(random() % (n % 5 == 0 ? 200 : 4)), j + 2};
    vfsi::sweep(intersection(blot, box), [=](int I, int J) { field(I, J) = 1; });
  }
  return field;
}

TEST(Region, HoldsEachCellNearAWantedOneJustOnce) {
  const auto run = two_threads();
  vfsi::Buffer buffer;
  vfsi::Marks marks;
  for (const int width : {5, 64, 131, 1100}) {
    const Box box{-7, 3, width - 7, 43};
    const vfsi::ScalarField field = blots(buffer, box);
    const auto wanted = [=](int i, int j) { return field(i, j) == 1; };
    for (const int margin : {0, 1, 5}) {
      std::set<std::pair<int, int>> near;
      for (const auto& [i, j] : cells_of(box)) {
        if (wanted(i, j)) near.merge(cells_of(Box{i, j, i + 1, j + 1}.grown(margin)));
      }
      ASSERT_FALSE(near.empty());
      EXPECT_EQ(cells_of(marks.find<1>(run.simulation(), box, wanted).grown(margin)), Cells(near.begin(), near.end()));

      const Cells grouped = cells_of(marks.find(run.simulation(), box, wanted).grown(margin));
      EXPECT_TRUE(std::includes(grouped.begin(), grouped.end(), near.begin(), near.end())) << width;
      EXPECT_EQ(std::adjacent_find(grouped.begin(), grouped.end()), grouped.end()) << width;
    }
  }
}

TEST(Region, GivesTheSumsAndBoundsOfTheWholeBoxFromFewerCells) {
  const auto run = two_threads();
  const vfsi::Simulation& threads = run.simulation();
  vfsi::Buffer buffer;
  vfsi::Marks marks;
  const Box box{0, 0, 700, 60};
  const vfsi::ScalarField field = blots(buffer, box);
  const auto wanted = [=](int i, int j) { return field(i, j) == 1; };
  const auto term = [=](int i, int j) { return field(i, j) * (i + 1000 * j); };
  const Region region = marks.find(threads, box, wanted);

  EXPECT_LT(cells_of(region).size(), box.cells() / 5);
  EXPECT_EQ(sum(threads, region, term), threads.sum(box, term));
  EXPECT_EQ(box_around(region, wanted), box_around(box, wanted));
  for_each_cell(threads, region, [=](int i, int j) { field(i, j) = 0; });
  EXPECT_EQ(threads.largest(box, term), 0);
}

TEST(Region, ASearchVisitsJustTheWantedCellsOfABoxOfAnyWidth) {
  for (const int width : {1, 63, 64, 65, 700}) {
    vfsi::Buffer buffer;
    const vfsi::ScalarField field = blots(buffer, {-5, 2, width - 5, 30});
    const auto wanted = [field](int i, int j) { return field(i, j) > 0; };
    Cells found;
    vfsi::for_each_where(field.box(), wanted, [&](int i, int j) { found.emplace(i, j); });
    Cells expected = cells_of(field.box());
    std::erase_if(expected, [&](const auto& cell) { return !wanted(cell.first, cell.second); });
    EXPECT_EQ(found, expected);
  }
}

}  // namespace
