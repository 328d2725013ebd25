#include "point_list.hpp"

#include <gtest/gtest.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Points = std::vector<vfsi::Vec2>;

Points triangle() { return {{0, -0.5}, {1.5, 0}, {0.25, 2}}; }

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
       }) {
    EXPECT_EQ(read_point_list(text), triangle()) << text;
  }
}

TEST(PointList, ReadsWideEncodingsWithOrWithoutTheirMark) {
  const std::u16string_view text = u"\ufeffFl\u00fcgel\r\n0\t\u22120.5\r\n1.5\t0\r\n0.25\t2\r\n";
  for (const int width : {2, 4}) {
    for (const bool big_endian : {false, true}) {
      EXPECT_EQ(read_point_list(widened(text, width, big_endian)), triangle());
      EXPECT_EQ(read_point_list(widened(text.substr(1), width, big_endian)), triangle());
    }
  }
}

TEST(PointList, ReadsAnAirfoilAlikeInSeligsAndLednicersFormat) {
  const Points foil{{1, 0}, {0.5, 0.1}, {0.1, 0.06}, {0, 0}, {0.4, -0.05}};
  EXPECT_EQ(read_point_list("GOE 387\n1.0 0.0\n0.5 0.1\n0.1 0.06\n0.0 0.0\n0.4 -0.05\n1.0 0.0\n"), foil);
  EXPECT_EQ(read_point_list("GOE 387\n 4.  3.\n\n0.0 0.0\n0.1 0.06\n0.5 0.1\n1.0 0.0\n\n0.0 0.0\n0.4 -0.05\n1.0 0.0\n"),
            foil);
}

TEST(PointList, TakesNoCornerForLednicersCounts) { EXPECT_EQ(read_point_list("2 2\n1 3\n0 2\n0 0\n2 0\n").size(), 5U); }

TEST(PointList, AcceptsManyPointsAlongAStraightEdge) {
  std::string text = "0 1\n";
  for (int n = 0; n < 500; ++n)
    text.append(std::to_string(0.007 * n)).append(" ").append(std::to_string(0.003 * n)).append("\n");
  EXPECT_EQ(read_point_list(text).size(), 501U);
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
