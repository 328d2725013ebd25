// Outputs. An output's struct has
//   void start(const vfsi::Simulation&);                           optional: checks the input, finds fields
//   void write(const vfsi::Simulation&, const vfsi::Record&);      at time 0, at each `every` and at the end
//   void finish(const vfsi::Simulation&, const vfsi::Record&);     optional: when the run ends, even in failure
// It writes through vfsi::Files, which keeps files whole and in step with checkpoints.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>
#include <vfsi/plugin.hpp>
#include <vfsi/simulation.hpp>

namespace vfsi {

class Record {
 public:
  explicit Record(const vfsi_record* raw) : raw_(raw) {}

  /// The number of this output's record, from 0 at time 0.
  int index() const { return raw_->count - 1; }
  /// Of all its records so far, this one included.
  std::span<const double> times() const { return {raw_->times, static_cast<std::size_t>(raw_->count)}; }
  /// What the stages publish.
  std::span<const vfsi_column* const> columns() const {
    std::size_t count = 0;
    while (raw_->columns[count] != nullptr) ++count;
    return {raw_->columns, count};
  }

 private:
  const vfsi_record* raw_;
};

/// The run's folder. Each call copies its arguments and leaves the work to the kernel's writer thread.
class Files {
 public:
  explicit Files(const Simulation& simulation)
      : simulation_(simulation.raw()),
        files_(static_cast<const vfsi_files*>(simulation_->host->service(simulation_, VFSI_FILES))) {}

  /// Replaces the file in one stroke.
  void write(const std::string& path, std::string_view bytes) const {
    detail::raise(files_->write(simulation_, path.c_str(), bytes.data(), bytes.size()));
  }

  /// The same for an HDF5 file.
  void write(const std::string& path, std::span<const vfsi_array> arrays) const {
    std::vector<const vfsi_array*> list;
    for (const vfsi_array& array : arrays) list.push_back(&array);
    list.push_back(nullptr);
    detail::raise(files_->write_arrays(simulation_, path.c_str(), list.data()));
  }

  void append(const std::string& path, std::string_view bytes) const {
    detail::raise(files_->append(simulation_, path.c_str(), bytes.data(), bytes.size()));
  }

  /// Appends to a CSV file, after a header of the names if it is new.
  void append_row(const std::string& path, std::span<const std::string> names, std::span<const double> values) const {
    std::vector<const char*> list;
    for (const std::string& name : names) list.push_back(name.c_str());
    detail::raise(
        files_->append_row(simulation_, path.c_str(), static_cast<int>(values.size()), list.data(), values.data()));
  }

  /// Runs job() on the writer thread. It must own its data, and may write through a copy of this object.
  template <class Job>
  void defer(Job job) const {
    const auto run = [](void* context) { return detail::guarded(*static_cast<Job*>(context)); };
    const auto release = [](void* context) { delete static_cast<Job*>(context); };
    detail::raise(files_->defer(simulation_, run, release, new Job(std::move(job))));
  }

  std::string folder() const { return files_->folder(simulation_); }

 private:
  const vfsi_simulation* simulation_;
  const vfsi_files* files_;
};

namespace detail {

template <class T>
struct OutputAdapter {
  static vfsi_error start(void* self, const vfsi_simulation* raw) {
    if (const vfsi_error error = guarded([&] { Description<T>::instance().bind(Instance<T>::of(self), raw); })) {
      return error;
    }
    Simulation simulation(raw);
    return call_bound<T>(self, [&](T& output) {
      if constexpr (requires { output.start(simulation); }) output.start(simulation);
    });
  }

  static vfsi_error write(void* self, const vfsi_simulation* raw, const vfsi_record* record) {
    Simulation simulation(raw);
    return call_bound<T>(self, [&](T& output) { output.write(simulation, Record(record)); });
  }

  static vfsi_error finish(void* self, const vfsi_simulation* raw, const vfsi_record* record) {
    Simulation simulation(raw);
    return call_bound<T>(self, [&](T& output) {
      if constexpr (requires { output.finish(simulation, Record(record)); }) output.finish(simulation, Record(record));
    });
  }

  static constexpr vfsi_output methods{sizeof(vfsi_output), start, write, finish};
};

}  // namespace detail
}  // namespace vfsi
