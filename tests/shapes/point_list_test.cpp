#include "point_list.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Points = std::vector<vfsi::Vec2>;

Points triangle() { return {{0, -0.5}, {1.5, 0}, {0.25, 2}}; }

/// Of a list that has one, and leaves no doubt.
Points outline(std::string_view text) {
  const Drawing drawing = read_point_list(text);
  EXPECT_EQ(drawing.loops.size(), 1U) << text;
  EXPECT_EQ(drawing.warnings, std::vector<std::string>()) << text;
  return drawing.loops.front();
}

/// Of each loop, by the shoelace formula: negative for a hole.
std::vector<double> areas(const Drawing& drawing) {
  std::vector<double> result;
  for (const Points& loop : drawing.loops) {
    double& area = result.emplace_back();
    for (std::size_t n = 0; n < loop.size(); ++n) area += cross(loop[n], loop[(n + 1) % loop.size()]) / 2;
  }
  return result;
}

/// The corners `first` to `last` of a regular 40-gon.
std::string arc(int first, int last, double radius = 1) {
  std::string text;
  for (int n = first; n <= last; ++n) {
    const double angle = n * std::numbers::pi / 20;
    text += std::to_string(radius * std::cos(angle)) + " " + std::to_string(radius * std::sin(angle)) + "\n";
  }
  return text;
}

double area_of_40_gon() { return 20 * std::sin(std::numbers::pi / 20); }

std::string widened(std::u16string_view text, int width, bool big_endian) {
  std::string bytes;
  for (const char32_t code : text) {
    for (int n = 0; n < width; ++n) bytes.push_back(static_cast<char>(code >> 8 * (big_endian ? width - 1 - n : n)));
  }
  return bytes;
}

TEST(PointList, ReadsTheSameOutlineFromEveryDialect) {
  for (const char* text : {
           "0,-0.5\n1.5,0\n0.25,2",
           "x, y\r\n0, -.5\r\n+1.5, 0\r\n2.5E-1, 2.\r\n\r\n",
           "0\t-0.5\r1.5\t0\r0.25\t2\r\x1a",
           "NACA 0012\n   0   -0.5\n  1.5D0   0\n 0.25 2\n",
           "# made by a script\n0 -0.5 # nose\n% 9 9\n1.5 0\n// 8 8\n0.25 2\n",
           "sep=;\nFl\xfcgel;;\nX [mm];Y [mm]\n0;-0,5\n1,5;0;\n;;\n0,25;2\n",
           "0 -0,5\n1,5 0\n0,25 2\n",
           "\"0\",\"-0,5\"\n\"1,5\",\"0\"\n\"0,25\",\"2\"\n",
           "\ufeff0,\u22120.5\n1.5,\u00a00\n0.25,2\n",
           "(0, -0.5),\n(1.5, 0),\n[0.25, 2]\n",
           "0 -0.5 7\n1.5 0 7\n0.25 2 7\n",
           ",y,x\n0,-0.5,0\n1,0,1.5\n2,2,0.25\n",
           "x (m) y (m)\n0 -0.5\n1.5 0\n0.25 2\n",
           "0,-0.5\n1.5,0\n1.5,0\n0.25,2\n1e-17,-0.5\n",
           "0.25,2\n1.5,0\n0,-0.5\n",
           "0,-0.5\r\r\n1.5,0\r\r\n0.25,2\r\r\n",
           "My foil\n -2.0 3.0 -2.5 3.5\n0 -0.5\n1.5 0\n0.25 2\n",
           "0 -0.5\n1.5 0\n0.25 2\n\nSmoothed at the nose, 2 times\nhttp://example.org/foil.dat\n",
           "0 -0.5\n1.5 0\n0.25 2\n31/01/2001\nCamber:\t0,5\t\n 12 - its thickness in per cent;\n",
           "0 -0.5\n1.5 0\n0.25 2\n\n9% thick\nM 7\n0.25 2.1 -> 0.25 2\n",
       }) {
    EXPECT_EQ(outline(text), triangle()) << text;
  }
}

TEST(PointList, ReadsWideEncodingsWithOrWithoutTheirMark) {
  const std::u16string_view text = u"\ufeffFl\u00fcgel\r\n0\t\u22120.5\r\n1.5\t0\r\n0.25\t2\r\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      EXPECT_EQ(outline(widened(text, width, big_endian)), triangle());
      EXPECT_EQ(outline(widened(text.substr(1), width, big_endian)), triangle());
    }
  }
}

TEST(PointList, ReadsAnAirfoilAlikeInSeligsAndLednicersFormat) {
  const Points foil{{1, 0}, {0.5, 0.1}, {0.1, 0.06}, {0, 0}, {0.4, -0.05}};
  EXPECT_EQ(outline("GOE 387\n1.0 0.0\n0.5 0.1\n0.1 0.06\n0.0 0.0\n0.4 -0.05\n1.0 0.0\n"), foil);
  EXPECT_EQ(outline("GOE 387\n 4.  3.\n\n0.0 0.0\n0.1 0.06\n0.5 0.1\n1.0 0.0\n\n0.0 0.0\n0.4 -0.05\n1.0 0.0\n"), foil);
}

TEST(PointList, TakesNoCornerForLednicersCounts) { EXPECT_EQ(outline("2 2\n1 3\n0 2\n0 0\n2 0\n").size(), 5U); }

TEST(PointList, AcceptsManyPointsAlongAStraightEdge) {
  std::string text = "0 1\n";
  for (int n = 0; n < 500; ++n)
    text.append(std::to_string(0.007 * n)).append(" ").append(std::to_string(0.003 * n)).append("\n");
  EXPECT_EQ(outline(text + "0 1\n").size(), 501U);
}

TEST(PointList, TakesLoopsBetweenEmptyLinesAsPartsAndHoles) {
  for (const char* text : {
           "0 0\n6 0\n6 6\n0 6\n0 0\n\n1 1\n5 1\n5 5\n1 5\n1 1\n\n2 2\n2 3\n3 3\n3 2\n2 2\n\n7 0\n9 0\n9 1\n7 0\n",
           "Frame\n0,0\n0,6\n6,6\n6,0\n,\nHole\n1,1\n5,1\n5,5\n1,5\n\n\n2,2\n2,3\n3,3\n3,2\n\n7,0\n9,0\n9,1\n",
           "0 0\n6 0\n6 6\n0 6\n999. 999.\n1 1\n5 1\n5 5\n1 5\n999. 999.\n2 2\n2 3\n3 3\n3 2\n999. 999.\n7 0\n9 0\n9 "
           "1\n",
       }) {
    const Drawing drawing = read_point_list(text);
    EXPECT_EQ(areas(drawing), (std::vector<double>{36, -16, 1, 1})) << text;
    EXPECT_TRUE(drawing.warnings.empty()) << text;
  }
}

TEST(PointList, DoesNotJoinARingsTwoCirclesIntoAnOpenBand) {
  const std::vector<double> found = areas(read_point_list(arc(0, 39) + "\n" + arc(0, 39, 0.5)));
  ASSERT_EQ(found.size(), 2U);
  EXPECT_NEAR(found[0] + found[1], 0.75 * area_of_40_gon(), 1e-5);
}

TEST(PointList, JoinsStretchesOfOneOutlineAndSaysSoUnlessTheyMeet) {
  const Drawing drawing = read_point_list(arc(0, 19) + "\n" + arc(20, 39));
  EXPECT_NEAR(areas(drawing).at(0), area_of_40_gon(), 1e-5);
  EXPECT_TRUE(drawing.warnings.at(0).starts_with("line 22: the list is in 2 pieces"));
  EXPECT_EQ(outline(arc(0, 20) + "\n" + arc(20, 39)).size(), 40U);
}

TEST(PointList, WarnsOfALongGapUnlessTheFirstPointIsRepeated) {
  const Drawing drawing = read_point_list(arc(0, 20));
  EXPECT_NEAR(areas(drawing).at(0), area_of_40_gon() / 2, 1e-5);
  EXPECT_TRUE(drawing.warnings.at(0).starts_with("line 21: the outline ends 2 from its start on line 1"));
  EXPECT_EQ(outline(arc(0, 20) + arc(0, 0)).size(), 21U);
}

TEST(PointList, RefusesWhatItCouldMisreadAndNamesTheLine) {
  for (const auto& [text, message] : {
           std::pair("x,y\n0,0\n1,zero\n0,1\n", "line 3: '1,zero' is not a point"),
           {"0,O\n1,0\n1,1\n0,1\n", "line 1: '0,O' is not a point"},
           {"0 0\n1 0\n1\n0 1\n", "line 3"},
           {"0,0\n1,nan\n0,1\n", "line 2"},
           {"0,0\n1,0\n#REF!,1\n0,1\n", "line 3"},
           {"0,0\n1,(0.5)\n0,1\n", "line 2"},
           {"0,0,0,5\n1,5,0,0\n0,5,1,0\n", "line 1: '0,0,0,5' is not a point; it has too many columns"},
           {"1 0 0\n2 1 0\n3 0 1\n", "line 3"},
           {"0;0\n1.200;0,5\n0;1\n", "line 2: both . and ,"},
           {"id,x\n1,0\n2,5\n3,0\n", "line 1: the header names only one"},
           {"n,x,y\n1,0,0\n2,1,0\n3,1,1\nTotal,0,1\n", "line 5"},
           {"title\n0 0\n1 1\n1 0\n0 1\n", "line 2: the edge from this point meets the edge from line 4"},
           {"0 0\n2 0\n2 1\n1 0\n0 1\n", "line 1: the edge"},
           {"foil\n61. 61.\n0 0\n0.5 0.1\n1 0\n0 0\n0.5 -0.1\n", "line 2: these counts"},
           {"0 0\n1 1\n2 2\n", "one line"},
           {"0 0\n1 0\nnose\n1 1\n0 1\n", "line 3: 'nose' is not a point"},
           {"0 0\n1 0\n1 1\n0\n", "line 4"},
           {"0,0\n1,0\n1,1\nabout 0,1\n", "line 4"},
           {"0 0\n9 0\n0 9\n\nHole\n1 l\n2 1\n2 2\n1 2\n", "line 6: '1 l' is not a point"},
           {"0 0\n1 0\n1 1\nO 1\n", "line 4"},
           {"0,0\n1,0\n1,1\n0,one\n", "line 4"},
           {"0,0\n1,0\n1,1\nNaN,NaN\n", "line 4"},
           {"0,0\n1,0\n1,1\n#REF!,#REF!\n", "line 4"},
           {"0 1 0 1\n1 2 0 1\n1 2 1 2\n0 1 1 2\n", "too many columns"},
           {"0 0\n2 0\n0 2\n0 0\n\n1 0.5\n3 1\n3 3\n1 0.5\n",
            "line 2: the edge from this point meets the edge from line 6"},
           {"", "fewer than three points"},
       }) {
    try {
      read_point_list(text);
      ADD_FAILURE() << text;
    } catch (const std::runtime_error& error) {
      EXPECT_NE(std::string(error.what()).find(message), std::string::npos) << text << error.what();
    }
  }
}

}  // namespace
