#include "io/hdf5_file.hpp"

#include <fmt/format.h>
#include <hdf5.h>
#include <hdf5_hl.h>

#include <array>
#include <cerrno>
#include <utility>
#include <vfsi/error.hpp>

#include "io/file.hpp"

namespace vfsi::kernel {
namespace {

/// "a/b@c" as the object "a/b" and the attribute "c", which is empty for a dataset.
std::pair<std::string, std::string> split(const std::string& path) {
  const std::size_t at = path.rfind('@');
  if (at == std::string::npos) return {path, {}};
  return {at == 0 ? std::string("/") : path.substr(0, at), path.substr(at + 1)};
}

}  // namespace

class Hdf5File::Handle {
 public:
  explicit Handle(hid_t id) : id_(id) {}
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, -1)) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

template <class Result>
Result Hdf5File::checked(Result result) const {
  if (result >= 0) return result;
  if (mode_ == Mode::read) throw Error("it is not the HDF5 file that was written");
  if (errno != 0 && errno != ENOENT) throw write_failure(path_, errno);
  throw Error(
      fmt::format("cannot write {}: HDF5 refuses an array, whose name may be taken; mend the output", path_.string()));
}

Hdf5File::Handle Hdf5File::hold(std::int64_t id) const { return Handle(checked(id)); }

Hdf5File::Hdf5File(std::filesystem::path path, Mode mode) : path_(std::move(path)), mode_(mode) {
  H5dont_atexit();  // its clean-up crashes on a file that a full disk kept from closing
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access = hold(H5Pcreate(H5P_FILE_ACCESS));
  const Handle creation = hold(H5Pcreate(H5P_FILE_CREATE));
  H5Pset_file_locking(access, false, true);
  H5Pset_sieve_buf_size(access, 1 << 20);
  // The format of 1.8 has checksums on all of its own records, so a damaged file cannot mislead the library.
  H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  H5Pset_obj_track_times(creation, false);
  errno = 0;
  file_ = checked(mode == Mode::read ? H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access)
                                     : H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, creation, access));
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

bool Hdf5File::has(const std::string& dataset) const {
  return checked(H5Lexists(file_, dataset.c_str(), H5P_DEFAULT)) > 0;
}

void Hdf5File::close() { checked(H5Fclose(std::exchange(file_, -1))); }

Hdf5File::Handle Hdf5File::space_of(const Extents& extents, std::size_t row_stride) const {
  if (extents.empty()) return hold(H5Screate(H5S_SCALAR));
  const std::vector<hsize_t> counts(extents.begin(), extents.end());
  if (row_stride == 0) return hold(H5Screate_simple(static_cast<int>(counts.size()), counts.data(), nullptr));
  Handle space = space_of({extents[0], row_stride});
  const std::array<hsize_t, 2> start{};
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, start.data(), nullptr, counts.data(), nullptr));
  return space;
}

Hdf5File::Handle Hdf5File::text_type(std::size_t length) const {
  Handle type = hold(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, length));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

/// Each group on the way to `path`, and that too if it ends with a slash.
void Hdf5File::make_groups(const std::string& path) {
  for (std::size_t slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1)) {
    const std::string group = path.substr(0, slash);
    if (group == "/" || checked(H5Lexists(file_, group.c_str(), H5P_DEFAULT)) > 0) continue;
    const Handle creation = hold(H5Pcreate(H5P_GROUP_CREATE));
    const Handle link = hold(H5Pcreate(H5P_LINK_CREATE));
    H5Pset_obj_track_times(creation, false);
    H5Pset_char_encoding(link, H5T_CSET_UTF8);
    hold(H5Gcreate2(file_, group.c_str(), link, creation, H5P_DEFAULT));
  }
}

void Hdf5File::put(const std::string& path, std::int64_t type, const Extents& extents, const void* data,
                   std::size_t row_stride) {
  const auto [object, attribute] = split(path);
  make_groups(attribute.empty() ? object : object + "/");
  const Handle space = space_of(extents);
  if (!attribute.empty()) {
    const Handle owner = hold(H5Oopen(file_, object.c_str(), H5P_DEFAULT));
    const Handle made = hold(H5Acreate2(owner, attribute.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
    if (data != nullptr) checked(H5Awrite(made, type, data));
    return;
  }
  const Handle creation = hold(H5Pcreate(H5P_DATASET_CREATE));
  H5Pset_obj_track_times(creation, false);
  const Handle made = hold(H5Dcreate2(file_, object.c_str(), type, space, H5P_DEFAULT, creation, H5P_DEFAULT));
  if (data != nullptr) checked(H5Dwrite(made, type, space_of(extents, row_stride), H5S_ALL, H5P_DEFAULT, data));
  checked(H5Dflush(made));  // closing would write the last of it, and hide a failure
}

void Hdf5File::write(const std::string& path, const Extents& extents, const double* numbers, std::size_t row_stride) {
  put(path, H5T_NATIVE_DOUBLE, extents, numbers, row_stride);
}

void Hdf5File::write(const std::string& path, const std::string& text) {
  if (split(path).second.empty()) return put(path, text_type(text.size() + 1), {}, text.c_str(), 0);
  const char* first = text.c_str();  // h5py gives an attribute as a string only if its length is variable
  put(path, text_type(H5T_VARIABLE), {}, &first, 0);
}

void Hdf5File::write_part(const std::string& path, std::size_t first, const std::vector<double>& numbers) {
  if (numbers.empty()) return;
  const Handle target = hold(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  const Handle space = hold(H5Dget_space(target));
  const hsize_t start = first;
  const hsize_t count = numbers.size();
  checked(H5Sselect_hyperslab(space, H5S_SELECT_SET, &start, nullptr, &count, nullptr));
  checked(H5Dwrite(target, H5T_NATIVE_DOUBLE, space_of({numbers.size()}), space, H5P_DEFAULT, numbers.data()));
  checked(H5Dflush(target));
}

void Hdf5File::attach_scale(const std::string& path, unsigned dimension, const std::string& scale) {
  const Handle coordinates = hold(H5Dopen2(file_, scale.c_str(), H5P_DEFAULT));
  if (checked(H5DSis_scale(coordinates)) == 0)
    checked(H5DSset_scale(coordinates, scale.substr(scale.rfind('/') + 1).c_str()));
  if (path != scale)
    checked(H5DSattach_scale(hold(H5Dopen2(file_, path.c_str(), H5P_DEFAULT)), coordinates, dimension));
}

std::vector<double> Hdf5File::numbers(const std::string& path) const {
  const auto [object, attribute] = split(path);
  const bool whole = attribute.empty();
  const Handle source =
      hold(whole ? H5Dopen2(file_, object.c_str(), H5P_DEFAULT)
                 : H5Aopen_by_name(file_, object.c_str(), attribute.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  std::vector<double> values(
      checked(H5Sget_simple_extent_npoints(hold(whole ? H5Dget_space(source) : H5Aget_space(source)))));
  if (values.empty()) return values;
  checked(whole ? H5Dread(source, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data())
                : H5Aread(source, H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

void Hdf5File::read(const std::string& path, const Extents& extents, double* numbers, std::size_t row_stride) const {
  const Handle source = hold(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  checked(H5Dread(source, H5T_NATIVE_DOUBLE, space_of(extents, row_stride), H5S_ALL, H5P_DEFAULT, numbers));
}

std::string Hdf5File::text(const std::string& path) const {
  const Handle source = hold(H5Dopen2(file_, path.c_str(), H5P_DEFAULT));
  std::string text(H5Tget_size(hold(H5Dget_type(source))), '\0');
  checked(H5Dread(source, text_type(text.size()), space_of({}), H5S_ALL, H5P_DEFAULT, text.data()));
  text.pop_back();
  return text;
}

}  // namespace vfsi::kernel
