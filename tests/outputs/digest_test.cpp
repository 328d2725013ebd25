#include "digest.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <fstream>

namespace {

TEST(Digest, KeepsEveryPeakOfALongTableThatIsStillBeingWritten) {
  const std::string path = testing::TempDir() + "vfsi-digest.csv";
  std::ofstream file(path);
  file << "time,\"a,\"\"b\"\"\"\n";
  Digest digest;
  constexpr int rows = 100'003;
  for (int n = 0; n < rows; ++n) {
    file << n << ',';
    if (n % 30'000 == 1) {
      file.flush();
      digest.catch_up(path);
    }
    file << (n % 1000 == 7 ? std::to_string(n) : n % 1000 == 8 ? "-1" : n % 3 == 0 ? "nan" : "0") << '\n';
  }
  file.close();
  digest.catch_up(path);
  std::filesystem::remove(path);

  EXPECT_EQ(digest.names(), (std::vector<std::string>{"time", "a,\"b\""}));
  EXPECT_EQ(digest.rows_read(), rows);
  ASSERT_LE(digest.rows(), 10'000U);
  EXPECT_EQ(digest.value(0, 0), 0);
  EXPECT_EQ(digest.value(digest.rows() - 1, 0), rows - 1);
  int peaks = 0;
  for (std::size_t row = 0; row + 1 < digest.rows(); ++row) {
    ASSERT_LT(digest.value(row, 0), digest.value(row + 1, 0));
    if (std::isnan(digest.value(row, 1)) || digest.value(row, 1) <= 0) continue;
    EXPECT_EQ(digest.value(row, 1), 1000 * peaks++ + 7);
    EXPECT_NEAR(digest.value(row, 0), digest.value(row, 1), 32);
    EXPECT_EQ(digest.value(row + 1, 1), -1);
  }
  EXPECT_EQ(peaks, 100);
}

}  // namespace
