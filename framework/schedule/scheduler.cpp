#include "schedule/scheduler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vfsi/grid.hpp>

#include "schedule/neglect.hpp"
#include "schedule/unaware.hpp"
#include "state/field_passes.hpp"
#include "state/presence.hpp"

namespace vfsi::kernel {
namespace {

constexpr int most_start_passes = 100;
constexpr const char* blow_up =
    "the run has blown up, so lower cfl and lcfl or the fixed step in <time>, or use more cells";

/// Calls visit(field, body) on the field of that name: the run's, or that of each body of these kinds (0 for all).
template <class Visit>
void for_each_named(const State& state, const std::string& name, bool of_bodies, unsigned kinds, Visit visit) {
  if (!of_bodies) {
    const bool applies = kinds == 0 || std::any_of(state.bodies.begin(), state.bodies.end(),
                                                   [&](const BodyState& body) { return (body.raw.kind & kinds) != 0; });
    if (vfsi_field* field = applies ? state.fields.find(name) : nullptr) visit(field, nullptr);
    return;
  }
  for (const BodyState& body : state.bodies) {
    if (kinds != 0 && (body.raw.kind & kinds) == 0) continue;
    if (vfsi_field* field = body.fields.find(name)) visit(field, &body.raw);
  }
}

void note(Problems& problems, const Participant& participant, vfsi_error error) {
  if (error != nullptr)
    problems.add(participant.instance().location, fmt::format("{}: {}", participant.label(), error));
}

}  // namespace

Scheduler::Scheduler(const Setup& setup, Log& log, int threads)
    : team_(threads),
      state_(setup),
      surroundings_{state_, team_, log, StepLimits(setup)},
      kernel_(nullptr, surroundings_) {
  for (const std::string& warning : setup.warnings) log.warn(warning);
  prepare(setup);

  std::vector<const Participant*> order;
  for (const Stage& stage : stages_) order.push_back(stage.participant);
  const auto record = std::count_if(stages_.begin(), stages_.end(), std::mem_fn(&Stage::before_record));
  order.insert(order.begin() + record, outputs_.begin(), outputs_.end());
  refuse_unaware(order, state_);
  const DataFlow flow = plan_data_flow(order, setup);

  state_.create_fields(flow.fields);
  start(flow);
  if (!setup.fragment) warn_of_neglect(order, setup, state_, log);
}

void Scheduler::prepare(const Setup& setup) {
  Problems problems;
  for (std::size_t n = 0; n < setup.stages.size(); ++n) {
    Participant& stage = participants_.emplace_back(setup.stages[n], surroundings_);
    int idle = 0;
    note(problems, stage, stage.call(&vfsi_stage::prepare, &idle));
    if (idle != 0) continue;
    stages_.push_back({&stage, n < setup.record, {}, {}});
    surroundings_.stages.push_back(&stage);
  }
  for (const Instance* output : setup.outputs) outputs_.push_back(&participants_.emplace_back(output, surroundings_));
  problems.raise();
}

void Scheduler::start(const DataFlow& flow) {
  Problems problems;
  surroundings_.starting = true;
  for (Stage& stage : stages_) {
    note(problems, *stage.participant, stage.participant->call(&vfsi_stage::start));
    problems.raise();  // later stages may rely on its first values
    list_changes(stage);
    fill_ghosts_after(stage);
  }
  for (Participant* output : outputs_) note(problems, *output, output->call(&vfsi_output::start));
  problems.raise();
  surroundings_.starting = false;

  for (Stage& stage : stages_) {
    list_changes(stage);  // again, with the fields that later stages have made
    for (const DataFlow::Sum& sum : flow.sums) {
      if (sum.first_adder != stage.participant) continue;
      for_each_named(state_, sum.name, sum.bodies != 0, sum.bodies,
                     [&](vfsi_field* field, const vfsi_body*) { stage.zeroed.push_back(field); });
    }
  }
}

void Scheduler::list_changes(Stage& stage) const {
  stage.changed.clear();
  for (const FieldUse& use : stage.participant->uses) {
    if (use.access.mode == VFSI_READS) continue;
    for_each_named(state_, use.name, belongs_to_body(use.access.place), use.access.bodies,
                   [&](vfsi_field* field, const vfsi_body* body) {
                     stage.changed.push_back({field, body, use.access.flags});
                   });
  }
  if (!stage.participant->has_role(VFSI_CARRIES)) return;
  for (const auto& store : state_.fields) {
    vfsi_field* field = &store->raw();
    const bool known =
        std::any_of(stage.changed.begin(), stage.changed.end(), [&](auto& t) { return t.field == field; });
    if ((field->flags & VFSI_CARRIED) != 0 && !known) stage.changed.push_back({field, nullptr, 0});
  }
}

void Scheduler::complete_state() {
  for (int pass = 1;; ++pass) {
    surroundings_.repeat_start = false;
    for (const Stage& stage : stages_) {
      if (stage.before_record) run(stage);
    }
    if (state_.clock.step > 0) {
      if (const vfsi_error error = detail::guarded([&] { update_presence(state_, surroundings_.log); }))
        throw failure(state_.clock, nullptr, error);
      return;
    }
    if (!surroundings_.repeat_start) return;
    if (pass > most_start_passes) {
      return surroundings_.log.warn(
          fmt::format("the first state had not settled after {} passes; the first steps may be rough", pass));
    }
  }
}

void Scheduler::measure() {
  for (const Stage& stage : stages_) call(stage, &vfsi_stage::measure);
}

const StepLimit& Scheduler::stable_limit(double last_limit) {
  surroundings_.limits.clear();
  for (const Stage& stage : stages_) call(stage, &vfsi_stage::limit);
  return surroundings_.limits.decide(last_limit);
}

void Scheduler::advance(const Step& step) {
  vfsi_clock& clock = state_.clock;
  clock.previous_dt = clock.dt;
  clock.dt = step.dt;
  clock.full_dt = step.full_dt;
  clock.implicit = step.implicit ? 1 : 0;
  for (const Stage& stage : stages_) {
    if (!stage.before_record) run(stage);
  }
  clock.time = step.arrival;
  ++clock.step;
  state_.follow();
  team_.note_step();
}

void Scheduler::run(const Stage& stage) {
  const Participant* participant = stage.participant;
  for (const vfsi_field* sum : stage.zeroed) clear(*sum, Threads(view()));
  team_.take_arithmetic_fault();
  call(stage, &vfsi_stage::step);
  if (team_.take_arithmetic_fault() || !participant->has_role(VFSI_ARITHMETIC_ONLY)) {
    for (const Stage::Target& target : stage.changed) require_finite(target, participant);
  }
  if (participant->has_role(VFSI_MOVES_RIGID | VFSI_MOVES_ELASTIC)) require_finite_bodies(participant);
  fill_ghosts_after(stage);
}

void Scheduler::call(const Stage& stage, vfsi_error (*vfsi_stage::*method)(void*, const vfsi_simulation*)) {
  if (const vfsi_error error = stage.participant->call(method)) throw failure(state_.clock, stage.participant, error);
}

void Scheduler::fill_ghosts_after(const Stage& stage) const {
  const Threads threads(view());
  for (const Stage::Target& target : stage.changed) {
    if (target.body != nullptr || (target.flags & VFSI_OWN_GHOSTS) != 0) continue;
    fill_ghosts(*target.field, state_.grid, (target.flags & VFSI_OWN_EDGES) != 0 || owns_edges(*target.field),
                &threads);
  }
}

void Scheduler::fill_all_ghosts() const {
  for (const auto& field : state_.fields) fill_ghosts(field->raw(), state_.grid, owns_edges(field->raw()));
}

void Scheduler::require_finite() const {
  for (const auto& field : state_.fields) require_finite({&field->raw(), nullptr, 0}, nullptr);
  for (const BodyState& body : state_.bodies) {
    for (const auto& field : body.fields) require_finite({&field->raw(), &body.raw, 0}, nullptr);
  }
  require_finite_bodies(nullptr);
}

void Scheduler::require_finite(const Stage::Target& target, const Participant* culprit) const {
  const std::optional<Cell> cell = find_non_finite(*target.field, Threads(view()));
  if (!cell) return;
  const Vec2 at = Grid(state_.grid).position(cell->i, cell->j);
  throw failure(
      state_.clock, culprit,
      fmt::format("the field '{}'{} is not finite{}; {}", target.field->name,
                  target.body != nullptr ? fmt::format(" of body '{}'", target.body->name) : "",
                  has_cells(*target.field) ? fmt::format(" at ({}, {})", to_text(at.x), to_text(at.y)) : "", blow_up));
}

void Scheduler::require_finite_bodies(const Participant* culprit) const {
  for (const BodyState& state : state_.bodies) {
    const vfsi_body& body = state.raw;
    if (std::isfinite(body.centroid[0] + body.centroid[1] + body.velocity[0] + body.velocity[1] + body.displacement[2] +
                      body.rate[2]))
      continue;
    throw failure(state_.clock, culprit,
                  fmt::format("the position or velocity of body '{}' is not finite; {}", body.name, blow_up));
  }
}

}  // namespace vfsi::kernel
