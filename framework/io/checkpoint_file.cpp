#include "io/checkpoint_file.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <vfsi/error.hpp>

namespace vfsi::kernel {
namespace {

template <class T>
uLong checksum_of(const T* first, std::size_t count, uLong so_far = 0) {
  return crc32_z(so_far, reinterpret_cast<const Bytef*>(first), count * sizeof(T));
}

/// One component of a field, with its ghost cells.
struct Plane {
  std::string path;
  Hdf5File::Extents extents;
  double* first;
  std::size_t stride;

  Plane(const std::string& field_path, const vfsi_field& field, int component)
      : path(fmt::format("{}/{}", field_path, component)),
        first(field.data + component * field.component_stride - field.ghosts * (field.row_stride + 1)),
        stride(field.row_stride) {
    for (const int axis : {1, 0}) extents.push_back(field.box.end[axis] - field.box.begin[axis] + 2 * field.ghosts);
  }

  double checksum() const {
    uLong sum = 0;
    for (std::size_t row = 0; row < extents[0]; ++row) sum = checksum_of(first + row * stride, extents[1], sum);
    return static_cast<double>(sum);
  }
};

}  // namespace

void CheckpointFile::write_attribute(const std::string& name, double value) {
  file_.write(fmt::format("@{}", name), {}, &value);
}

void CheckpointFile::write(const std::string& path, const std::vector<double>& numbers) {
  file_.write(path, {numbers.size()}, numbers.data());
  seal(path, static_cast<double>(checksum_of(numbers.data(), numbers.size())));
}

void CheckpointFile::write(const std::string& path, const std::string& text) {
  file_.write(path, text);
  seal(path, static_cast<double>(checksum_of(text.data(), text.size())));
}

void CheckpointFile::write(const std::string& path, const vfsi_field& field) {
  for (int c = 0; c < field.components; ++c) {
    const Plane plane(path, field, c);
    file_.write(plane.path, plane.extents, plane.first, plane.stride);
    seal(plane.path, plane.checksum());
  }
}

double CheckpointFile::attribute(const std::string& name) const {
  return file_.numbers(fmt::format("@{}", name)).at(0);
}

std::vector<double> CheckpointFile::numbers(const std::string& path) const {
  std::vector<double> numbers = file_.numbers(path);
  verify(path, static_cast<double>(checksum_of(numbers.data(), numbers.size())));
  return numbers;
}

std::string CheckpointFile::text(const std::string& path) const {
  std::string text = file_.text(path);
  verify(path, static_cast<double>(checksum_of(text.data(), text.size())));
  return text;
}

void CheckpointFile::read(const std::string& path, const vfsi_field& field) const {
  for (int c = 0; c < field.components; ++c) {
    const Plane plane(path, field, c);
    file_.read(plane.path, plane.extents, plane.first, plane.stride);
    verify(plane.path, plane.checksum());
  }
}

void CheckpointFile::write_piece(const std::string& path, Progress& progress) {
  file_.write_part(path, progress.written, progress.piece);
  progress.checksum = checksum_of(progress.piece.data(), progress.piece.size(), progress.checksum);
  progress.written += progress.piece.size();
  progress.piece.clear();
}

void CheckpointFile::seal(const std::string& path, double checksum) { file_.write(path + "@crc32", {}, &checksum); }

void CheckpointFile::verify(const std::string& path, double checksum) const {
  if (file_.numbers(path + "@crc32") != std::vector{checksum})
    throw Error(fmt::format("the checksum of '{}' is wrong", path));
}

}  // namespace vfsi::kernel
