#include "run/snapshots.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <vfsi/field.hpp>

#include "run/inventory.hpp"

namespace vfsi::kernel {
namespace {

constexpr std::string_view release = "VFSI " VFSI_VERSION " state ";

/// A program may save and restore at every step, so this is far quicker than a CRC. Any change of one word shows.
std::uint64_t checksum(std::string_view bytes) {
  constexpr std::uint64_t odd = 0x9E3779B97F4A7C15U;
  std::array<std::uint64_t, 8> lanes{};
  const auto stir = [&](const char* block, std::size_t size) {
    std::array<std::uint64_t, 8> words{};
    std::memcpy(words.data(), block, size);
    for (std::size_t n = 0; n < lanes.size(); ++n) lanes[n] = std::rotl(lanes[n] ^ words[n], 29) * odd;
  };
  std::size_t done = 0;
  for (; done + sizeof(lanes) <= bytes.size(); done += sizeof(lanes)) stir(bytes.data() + done, sizeof(lanes));
  stir(bytes.data() + done, bytes.size() - done);
  std::uint64_t sum = bytes.size();
  for (const std::uint64_t lane : lanes) sum = std::rotl(sum ^ lane, 29) * odd;
  return sum;
}

struct Writer {
  std::string& bytes;

  template <class T>
  void operator()(const T* first, std::size_t count = 1) {
    bytes.append(reinterpret_cast<const char*>(first), count * sizeof(T));
  }
  void require(std::size_t /*bytes*/) const {}
};

struct Reader {
  std::string_view rest;

  template <class T>
  void operator()(T* first, std::size_t count = 1) {
    require(count * sizeof(T));
    if (count > 0) std::memcpy(first, rest.data(), count * sizeof(T));
    rest.remove_prefix(count * sizeof(T));
  }
  void require(std::size_t bytes) const {
    if (bytes > rest.size()) throw Error("the saved state is damaged");
  }
};

template <class Visit>
void each_row(const FieldSet& fields, Visit& visit) {
  for (const auto& store : fields) {
    vfsi_field& field = store->raw();
    const Box box = Box::of(field.box).grown(field.ghosts);
    visit(&field.background);
    for (int c = 0; c < field.components; ++c) {
      const ScalarField values(&field, c);
      for (int j = box.j0; j < box.j1; ++j) visit(&values(box.i0, j), box.nx());
    }
  }
}

template <class Visit>
void each_number(std::vector<double>& numbers, Visit& visit) {
  std::size_t count = numbers.size();
  visit(&count);
  visit.require(count);
  numbers.resize(count);
  visit(numbers.data(), count);
}

}  // namespace

Snapshots::Snapshots(State& state, Timeline& timeline, Recorder& recorder, std::vector<double>& rows)
    : state_(state), timeline_(timeline), recorder_(recorder), rows_(rows) {
  std::string parts = joined(inventory(state, recorder));
  for (const BodyState& body : state.bodies)
    parts += fmt::format("{:.6g} {:.6g}", body.raw.rest_area, body.raw.rest_moment);
  for (const double measure : rod_shapes(state)) parts += fmt::format(" {:.6g}", measure);
  // The fields lie in the order in which the stages make them.
  for (const auto& field : state.fields) parts += field->raw().name;
  heading_ = fmt::format("{}{:08x}", release, crc32_z(0, reinterpret_cast<const Bytef*>(parts.data()), parts.size()));
}

template <class Visit>
void Snapshots::each_part(Visit& visit) {
  vfsi_clock& clock = state_.clock;
  visit(&clock.step);
  visit(&clock.implicit);
  for (double* value :
       {&clock.time, &clock.dt, &clock.previous_dt, &clock.full_dt, &timeline_.last_limit, &timeline_.drive_limit})
    visit(value);
  std::array<int, 2> corner{state_.grid.box.begin[0], state_.grid.box.begin[1]};
  visit(&corner);
  const Box box = Box::of(state_.grid.box);
  if (corner != std::array{box.i0, box.j0}) state_.move_grid(box.shifted(corner[0] - box.i0, corner[1] - box.j0));
  for (Column& column : state_.columns) visit(&column.value);
  each_row(state_.fields, visit);

  for (BodyState& each : state_.bodies) {
    vfsi_body& body = each.raw;
    vfsi_box window = body.window;
    visit(&window);
    state_.move_window(body, Box::of(window));
    for (double* pair : {body.centroid, body.velocity}) visit(pair, 2);
    for (double* triple : {body.displacement, body.rate}) visit(triple, 3);
    for (double* value : {&body.area, &body.enters}) visit(value);
    visit(&body.absent);
    each_row(each.fields, visit);
  }
  for (Recorder::Output& output : recorder_.outputs()) each_number(output.times, visit);
  each_number(rows_, visit);
}

void Snapshots::save(std::string& bytes) {
  bytes = heading_;
  Writer writer{bytes};
  each_part(writer);
  const std::uint64_t sum = checksum(bytes);
  writer(&sum);
}

void Snapshots::require_suitable(std::string_view bytes) const {
  if (!bytes.starts_with(release)) {
    throw Error("that is no state that VFSI " VFSI_VERSION
                " has saved; to carry a run from one version to the next, give it an output folder and resume that");
  }
  if (!bytes.starts_with(heading_)) {
    throw Error(
        "the state was saved by a run with another grid, or other bodies, rods, stages, controls or outputs; restore "
        "it into a run of the same file");
  }
  std::uint64_t sum = 0;
  std::memcpy(&sum, bytes.data() + bytes.size() - sizeof(sum), sizeof(sum));
  if (sum != checksum(bytes.substr(0, bytes.size() - sizeof(sum))))
    throw Error("the saved state is cut short or damaged");
}

void Snapshots::restore(std::string_view bytes) {
  Reader reader{bytes.substr(heading_.size())};
  each_part(reader);
  state_.take_controls_from_columns();
  ++state_.clock.restores;
}

}  // namespace vfsi::kernel
