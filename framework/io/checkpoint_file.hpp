// An HDF5 file in which every dataset has a checksum. Reading throws std::runtime_error if anything is amiss.
#pragma once

#include <vfsi/abi.h>

#include <string>
#include <vector>

#include "io/hdf5_file.hpp"

namespace vfsi::kernel {

class CheckpointFile {
 public:
  CheckpointFile(const std::filesystem::path& path, Hdf5File::Mode mode) : file_(path, mode) {}

  /// An attribute of the root, which HDF5's own checksums cover.
  void write_attribute(const std::string& name, double value);
  void write(const std::string& path, const std::vector<double>& numbers);
  void write(const std::string& path, const std::string& text);
  /// A list that is too long to copy. each(visit) calls visit(number) on all of it, and is called twice.
  template <class Each>
  void write_each(const std::string& path, Each each) {
    std::size_t count = 0;
    each([&](auto /*number*/) { ++count; });
    file_.write(path, {count}, nullptr);
    Progress progress;
    each([&](auto number) {
      progress.piece.push_back(static_cast<double>(number));
      if (progress.piece.size() == Progress::most) write_piece(path, progress);
    });
    write_piece(path, progress);
    seal(path, static_cast<double>(progress.checksum));
  }
  /// Each component as PATH/0, PATH/1, ..., with its ghost cells, straight from where it lies.
  void write(const std::string& path, const vfsi_field& field);
  void close() { file_.close(); }

  bool has(const std::string& dataset) const { return file_.has(dataset); }
  double attribute(const std::string& name) const;
  std::vector<double> numbers(const std::string& path) const;
  std::string text(const std::string& path) const;
  void read(const std::string& path, const vfsi_field& field) const;

 private:
  struct Progress {
    static constexpr std::size_t most = 1 << 16;
    std::vector<double> piece;
    std::size_t written = 0;
    unsigned long checksum = 0;
  };

  void write_piece(const std::string& path, Progress& progress);
  void seal(const std::string& path, double checksum);
  void verify(const std::string& path, double checksum) const;

  Hdf5File file_;
};

}  // namespace vfsi::kernel
