// The stage that finds the velocity, all but its two fast solves. It gathers the stages' terms, and solves
//
//   rho (omega - omega*) / span = mu laplacian(omega) + curl(f + the forces of rows and holds),
//   laplacian(psi) = -omega,    u = dpsi/dy + U,    v = -dpsi/dx + V.
//
// omega* is the vorticity that the other stages have left, plus `history` times what the terms changed it by in the
// last step: a backward difference of second order along the paths of the fluid. Vorticity cannot see the uniform flow
// (U, V). Where the fluid reaches to infinity that is the free stream. Along a periodic axis that is closed in, or
// between two outflows, it obeys the mean of the same equation.
#pragma once

#include <string>
#include <vfsi/frozen/accounts.hpp>
#include <vfsi/frozen/energy_audit.hpp>
#include <vfsi/frozen/flow_ghosts.hpp>
#include <vfsi/frozen/side_pressure.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

namespace vfsi {

/// A stage derives from it, calls describe() and start() from its own, and supplies invert() and diffuse().
class VelocitySolve {
 public:
  VelocitySolve() = default;
  VelocitySolve(const VelocitySolve&) = delete;
  VelocitySolve& operator=(const VelocitySolve&) = delete;
  virtual ~VelocitySolve() = default;

  /// Solves the five-point equation laplacian(psi) = -omega, with psi = 0 on walls. It fills the grid, and the first
  /// ghost cells beyond unbounded sides. With no side at all, the mean of omega is left out. If the stage
  /// knows channels, an inflow counts as a wall, and psi has no slope through an outflow. In all but a step's first
  /// call, omega is often 0 in most rows.
  virtual void invert(const Simulation& simulation, const ScalarField& omega, const ScalarField& psi) = 0;
  /// Solves (1 - fourier h^2 laplacian) result = source, with a result of 0 on all sides that are not periodic, but
  /// for no slope through an outflow. `result` has room for one layer of ghost cells.
  virtual void diffuse(const Simulation& simulation, double fourier, const ScalarField& source,
                       const ScalarField& result) = 0;

  template <class T>
  static void describe(Description<T>& d) {
    using Self = VelocitySolve;
    const auto own = as_member_of<T>;
    d.choice("mean-flow", own(&Self::mean_flow_), {"balanced", "held"},
             "Whether forces change the mean flow along a periodic axis, or it stays at the free stream");
    d.optional("tolerance", own(&Self::tolerance_), "Error at which iterations stop, as a share of the step's impulse")
        .positive()
        .at_most(0.1);
    d.updates("vorticity", own(&Self::vorticity_));
    d.reads("level_set", own(&Self::level_set_)).for_rigid();
    d.updates("term_force", own(&Self::term_force_)).if_present();
    d.writes("streamfunction", own(&Self::streamfunction_), "Of the whole flow, the uniform part included")
        .own_ghosts();
    d.writes("velocity", own(&Self::velocity_), "Of fluid and solids alike").own_edges();
    d.writes("hold_load", own(&Self::hold_load_),
             "Force and torque about the pivot, of the flow on what the body holds")
        .for_rigid();
    d.writes("mean_is_held", own(&Self::mean_is_held_),
             "1 for each axis along which a uniform gradient of pressure keeps up the mean flow");
    d.keeps("momentum", own(&Self::momentum_),
            "What stages have given the flow since the last solve, other than by terms");
    d.keeps("energy_budget", own(&Self::budget_),
            "Dissipated and supplied so far; held and residual at the last output");
    d.keeps("vorticity_change", own(&Self::change_), "What the terms added to the vorticity in the last step")
        .carried()
        .odd()
        .unlisted();
    d.keeps("reaction", own(&Self::last_reaction_),
            "The curl of the rows' and holds' forces, as the next solve's guess")
        .own_ghosts();
    d.keeps("mean_flow", own(&Self::mean_), "The uniform flow beyond the free stream");
    d.keeps("solve_memory", own(&Self::memory_), "The uniform flow's last change and reaction, and three flags");
    d.keeps("energy_memory", own(&Self::energy_memory_), "The last powers, and the first and greatest energy");
    d.changed_fields({"hold_load", "energy_budget", "vorticity_change", "reaction", "mean_flow", "mean_is_held",
                      "solve_memory", "energy_memory", "solved_flow"});
  }

  void start(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    free_stream(simulation);
    sides_.start(simulation, level_set_);
    if (sides_) side_pressure_.start(simulation);
    viscosity_ = simulation.other_stage_has(VFSI_APPLIES_VISCOSITY) ? simulation.fluid().viscosity : 0;
    if (!grid.periodic(0) || !grid.periodic(1)) return;
    const double net = simulation.sum(grid.box, vorticity_);
    if (std::abs(net) >
        1e-6 * simulation.sum(grid.box, [omega = vorticity_](int i, int j) { return std::abs(omega(i, j)); })) {
      simulation.warn("the vorticity has a net circulation of " + to_text(net * grid.h * grid.h) +
                      ", which no periodic flow can have, so its mean drives nothing; subtract the mean");
    }
  }

  void step(const Simulation& simulation) {
    const bool first = memory_[begun] == 0;
    if (first && simulation.clock().step > 0) adopt_mean_flow(simulation);
    // When the scheme changes, so does what the last change has in it.
    const double scheme = simulation.clock().implicit;
    terms_.gather(simulation, std::exchange(memory_[implicit], scheme) == scheme && !first);
    if (sides_) {
      sides_.update(simulation, level_set_, streamfunction_[0], velocity_);
      side_pressure_.begin(simulation, streamfunction_[0]);
    }
    predict(simulation);
    const Vec2 force = solve(simulation);
    find_velocity(simulation);
    report(simulation, force, first || simulation.clock().step == 1);
    if (first || simulation.clock().step == 0) audit().open(held_energy(simulation));
    memory_[begun] = 1;
  }

  void measure(const Simulation& simulation) const {
    if (memory_[begun] != 0) audit().close(simulation, held_energy(simulation));
  }

 private:
  enum class MeanFlow { balanced, held };
  enum Memory { flow_change = 0, flow_reaction = 2, begun = 4, changed, implicit, memory_size };

  detail::EnergyAudit audit() const { return {budget_, energy_memory_}; }
  double fluid_mass(const Simulation& simulation) const {
    return simulation.fluid().density * square(simulation.grid().h) * static_cast<double>(vorticity_.box().cells());
  }

  static Vec2 free_stream(const Simulation& simulation) {
    const Vec2 stream = simulation.fluid().free_stream(simulation.time());
    if (stream != Vec2{} && simulation.grid().has_open_side())
      throw Error("a domain with an open side has no free stream; remove it, and give the flow by an <inflow>");
    for (const Edge& edge : edges(simulation.grid())) {
      if (!is_wall(edge.side) || stream[edge.axis] == 0) continue;
      throw Error(std::string("the free stream runs into the ") + edge.name() +
                  " wall; give it no component normal to a wall");
    }
    return stream;
  }

  static bool closed_in(const Grid& grid, int axis) {
    if (grid.side(axis, 0) == Side::outflow && grid.side(axis, 1) == Side::outflow)
      return has_given_flux(grid.side(1 - axis, 0)) && has_given_flux(grid.side(1 - axis, 1));
    return grid.periodic(axis) && grid.side(1 - axis, 0) != Side::unbounded &&
           grid.side(1 - axis, 1) != Side::unbounded;
  }
  /// True along an axis whose mean flow answers to forces.
  bool balanced(const Grid& grid, int axis) const { return mean_flow_ == MeanFlow::balanced && closed_in(grid, axis); }
  Vec2 uniform_flow(const Simulation& simulation) const { return free_stream(simulation) + Vec2{mean_[0], mean_[1]}; }

  /// A checkpoint of version 1.0 has the uniform flow only in its stream function, and all momentum in `momentum`.
  void adopt_mean_flow(const Simulation& simulation) const {
    const Grid grid = simulation.grid();
    const Vec2 stream = simulation.fluid().free_stream(simulation.time() - simulation.dt());
    for (int axis = 0; axis < 2; ++axis) {
      momentum_[axis] = 0;
      if (!balanced(grid, axis)) continue;
      const auto velocity = [=, psi = streamfunction_[0]](int i, int j, int /*I*/, int /*J*/) {
        return face_velocity(psi, i, j, grid.h)[axis];
      };
      mean_[axis] =
          detail::integral_over_faces(simulation, grid.box, axis, velocity) / (grid.length(0) * grid.length(1)) -
          stream[axis];
    }
  }

  /// Makes omega* and adds the given forces to it, and likewise for the uniform flow.
  void predict(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    const double span = terms_.difference.span;
    const double history = terms_.difference.history;
    if (memory_[changed] != 0) {
      simulation.for_each_cell(
          [omega = vorticity_, change = change_, history](int i, int j) { omega(i, j) += change(i, j) *= history; });
    }
    pushed_ = {};
    for (const detail::GatheredTerms::Force& force : terms_.forces) {
      pushed_ += detail::net_force(simulation, force);
      for_each_image(grid, force.cells, grid.box, [&](const Box& part, int di, int dj) {
        simulation.for_each_cell(
            part, [f = force.on_faces, h = grid.h, scale = span / simulation.fluid().density,
                   omega = vorticity_.shifted(-di, -dj), change = change_.shifted(-di, -dj)](int i, int j) {
              const double added = scale * face_curl(f, i, j, h);
              omega(i, j) += added;
              change(i, j) += added;
            });
      });
      memory_[changed] = 1;
    }
    if (sides_) press_on_outflows(simulation);
    const Vec2 stream = free_stream(simulation);
    for (int axis = 0; axis < 2; ++axis) {
      const double impulse = std::exchange(momentum_[axis], 0);
      budget_[Budget::supplied] -= impulse * stream[axis];
      mean_is_held_[axis] = closed_in(grid, axis) && !balanced(grid, axis) ? 1 : 0;
      if (!balanced(grid, axis)) continue;
      memory_[flow_change + axis] =
          history * memory_[flow_change + axis] + span * pushed_[axis] / fluid_mass(simulation);
      mean_[axis] += memory_[flow_change + axis] + impulse / fluid_mass(simulation);
    }
  }

  /// Their pressures drive the uniform flow between two that face each other, and have a curl where two meet.
  void press_on_outflows(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    for (int axis = 0; axis < 2; ++axis) {
      if (balanced(grid, axis)) pushed_[axis] += detail::SidePressure::push(simulation, axis, streamfunction_[0]);
    }
    for (const Edge& edge : edges(grid)) {
      const Edge next = detail::next_side(grid, edge, 1);
      if (edge.side != Side::outflow || next.side != Side::outflow) continue;
      const double rise = grid.outflow_pressure(next.axis, next.which, simulation.time()) -
                          grid.outflow_pressure(edge.axis, edge.which, simulation.time());
      const double added = rise * terms_.difference.span / (simulation.fluid().density * square(grid.h));
      const int corner = edge.turn() > 0 ? edge.end - 1 : edge.begin;
      edge.at(vorticity_, corner, 0) += added;
      edge.at(change_, corner, 0) += added;
      memory_[changed] = 1;
    }
  }

  /// Leaves the new vorticity, and the stream function of all but the uniform flow. Returns the terms' net force.
  Vec2 solve(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    const double span = terms_.difference.span;
    const bool under_way = simulation.dt() > 0;
    fluid_ = {simulation.fluid().density / span, under_way ? terms_.viscosity / square(grid.h) : 0};
    local_ = !terms_.row_sets.empty() || !terms_.holds.empty();
    if (!local_) {
      solve_fast(simulation);
      if (fluid_.viscous > 0) keep_diffused(simulation);
      return pushed_;
    }

    reaction_.set_up(simulation, terms_, fluid_, sides_, {balanced(grid, 0), balanced(grid, 1)});
    take_guess(simulation);
    const detail::LocalCells& cells = reaction_.cells;
    base_.resize(cells.size());
    others_.resize(cells.size());
    for (int n = cells.first(); n < cells.size(); ++n) {
      base_[n] = vorticity_(cells[n].i, cells[n].j);
      others_[n] = change_(cells[n].i, cells[n].j) * fluid_.mass * square(grid.h);
    }
    OnGrid on_grid{*this, simulation};
    const auto [solves, converged] = reaction_.solve(simulation, terms_, tolerance_, others_, on_grid);
    if (!reaction_.is_given()) adopt_answer(simulation);
    simulation.count_iterations(solves);
    if (!converged) {
      simulation.warn(
          "the solve for the velocity did not converge, so results may be wrong; give <time> a shorter "
          "max-step, or scheme=\"explicit\"");
    }
    keep_reaction(simulation);
    if (fluid_.viscous > 0) keep_diffused(simulation);
    return pushed_ + Vec2{reaction_.source[0], reaction_.source[1]};
  }

  /// The vorticity that viscosity leaves of `omega`, if it is implicit.
  ScalarField after_viscosity(const Simulation& simulation, const ScalarField& omega) {
    if (fluid_.viscous == 0) return omega;
    diffused_ = with_ghosts(diffused_buffer_, omega.box());
    diffuse(simulation, fluid_.viscous / fluid_.mass, omega, diffused_);
    return diffused_;
  }

  static ScalarField with_ghosts(Buffer& buffer, const Box& box) {
    const ScalarField wider = buffer.scalar(box.grown(1));
    return {&wider(box.i0, box.j0), box, wider.stride()};
  }

  void solve_fast(const Simulation& simulation) {
    const ScalarField omega = after_viscosity(simulation, vorticity_);
    sides_.with_sources(omega, simulation.grid().h, [&] { invert(simulation, omega, streamfunction_[0]); });
  }

  void extend_streamfunction(const Grid& grid, int ghosts) const {
    if (sides_) return sides_.extend(streamfunction_[0], ghosts);
    detail::extend_streamfunction(grid, streamfunction_[0], ghosts);
  }

  /// The iterations' steps on the whole grid. The stream function has the answer so far.
  struct OnGrid {
    VelocitySolve& solver;
    const Simulation& simulation;
    const detail::LocalCells& cells = solver.reaction_.cells;
    Grid grid = simulation.grid();
    double vorticity_per_source = 1 / (solver.fluid_.mass * square(grid.h));
    ScalarField response = with_ghosts(solver.response_buffer_, grid.box);
    ScalarField direction = with_ghosts(solver.direction_buffer_, grid.box);

    void solve(const detail::LocalVector& source, detail::LocalVector& flow) const {
      for (int n = cells.first(); n < cells.size(); ++n)
        solver.vorticity_(cells[n].i, cells[n].j) = solver.base_[n] + vorticity_per_source * source[n];
      solver.solve_fast(simulation);
      read(solver.streamfunction_[0], solver.uniform_flow(simulation), source, flow);
      for (int body = 0; body < simulation.body_count(); ++body)
        std::copy_n(simulation.body(body)->rate, 3, &flow[detail::LocalCells::rate(body, 0)]);
      for (int rod = 0; rod < simulation.rod_count(); ++rod)
        std::copy_n(simulation.rod(rod)->rate, simulation.rod(rod).rates(), &flow[cells.rod_rate(rod, 0)]);
    }

    void respond(const detail::LocalVector& source, detail::LocalVector& flow) const {
      const ScalarField omega = solver.zero_buffer_.scalar(grid.box);
      for (int n = cells.first(); n < cells.size(); ++n)
        omega(cells[n].i, cells[n].j) = vorticity_per_source * source[n];
      solver.invert(simulation, solver.after_viscosity(simulation, omega), response);
      for (int n = cells.first(); n < cells.size(); ++n) omega(cells[n].i, cells[n].j) = 0;
      read(response, {}, source, flow);
    }

    void advance(double kept, double step) {
      const auto update = [&](auto each) { simulation.for_each_cell(grid.box.grown(1), each); };
      const ScalarField psi = solver.streamfunction_[0];
      if (kept == 0) {
        std::swap(response, direction);
        update([=, d = direction](int i, int j) { psi(i, j) += step * d(i, j); });
      } else {
        update([=, r = response, d = direction](int i, int j) {
          d(i, j) = r(i, j) + kept * d(i, j);
          psi(i, j) += step * d(i, j);
        });
      }
    }

    void read(const ScalarField& psi, Vec2 uniform, const detail::LocalVector& source,
              detail::LocalVector& flow) const {
      std::fill_n(flow.begin(), cells.first(), 0.0);
      for (int n = cells.first(); n < cells.size(); ++n) flow[n] = psi(cells[n].i, cells[n].j);
      const double mobility = solver.terms_.difference.span / solver.fluid_mass(simulation);
      for (int axis = 0; axis < 2; ++axis)
        flow[axis] = uniform[axis] + (solver.balanced(grid, axis) ? mobility * source[axis] : 0);
    }
  };

  /// Gives the local cells the answer, and the vorticity that goes with it.
  void adopt_answer(const Simulation& simulation) const {
    const Grid grid = simulation.grid();
    const detail::LocalCells& cells = reaction_.cells;
    const ScalarField psi = streamfunction_[0];
    for (int n = cells.first(); n < cells.size(); ++n) {
      psi(cells[n].i, cells[n].j) = reaction_.flow[n];
      vorticity_(cells[n].i, cells[n].j) = base_[n] + reaction_.taken[n] / (fluid_.mass * square(grid.h));
    }
    if (fluid_.viscous == 0) return;
    extend_streamfunction(grid, 1);
    simulation.for_each_cell(
        [psi, diffused = diffused_, h = grid.h](int i, int j) { diffused(i, j) = -laplacian(psi, i, j, h); });
  }

  /// The last step's reaction is the first guess, and is cleared.
  void take_guess(const Simulation& simulation) {
    const ScalarField last = last_reaction_;
    const bool wanted = !reaction_.is_given();
    guess_marks_.find<32>(simulation, last.box(), [last](int i, int j) { return last(i, j) != 0; })
        .for_each_run([&](const Box& run) {
          for (int i = run.i0; i < run.i1; ++i) {
            if (const double value = std::exchange(last(i, run.j0), 0); value != 0 && wanted)
              reaction_.guess(i, run.j0, value);
          }
        });
    for (int axis = 0; axis < 2; ++axis) reaction_.source[axis] = memory_[flow_reaction + axis];
  }

  void keep_reaction(const Simulation& simulation) {
    const Grid grid = simulation.grid();
    const detail::LocalCells& cells = reaction_.cells;
    const detail::LocalVector& source = reaction_.source;
    const detail::LocalVector& taken = reaction_.taken;
    const bool under_way = simulation.dt() > 0;
    for (int axis = 0; axis < 2; ++axis) {
      const double gained = balanced(grid, axis) ? terms_.difference.span * taken[axis] / fluid_mass(simulation) : 0;
      mean_[axis] += gained;
      memory_[flow_change + axis] += under_way ? gained : 0;
      memory_[flow_reaction + axis] = under_way ? source[axis] : 0;
    }
    for (int n = cells.first(); under_way && n < cells.size(); ++n) {
      change_(cells[n].i, cells[n].j) += taken[n] / (fluid_.mass * square(grid.h));
      last_reaction_(cells[n].i, cells[n].j) = source[n];
      memory_[changed] = 1;
    }
    for (int n = 0; n < simulation.body_count(); ++n) {
      const Body body = simulation.body(n);
      if (!body.rigid() || reaction_.is_given()) continue;
      std::copy_n(&reaction_.flow[detail::LocalCells::rate(n, 0)], 3, body->rate);
      body.follow_pose();
    }
    for (const int n : terms_.released_rods)
      std::copy_n(&reaction_.flow[cells.rod_rate(n, 0)], simulation.rod(n).rates(), simulation.rod(n)->rate);
  }

  void keep_diffused(const Simulation& simulation) const {
    simulation.for_each_cell([omega = vorticity_, change = change_, diffused = diffused_](int i, int j) {
      change(i, j) += diffused(i, j) - omega(i, j);
      omega(i, j) = diffused(i, j);
    });
    memory_[changed] = 1;
  }

  void find_velocity(const Simulation& simulation) const {
    const Grid grid = simulation.grid();
    const ScalarField psi = streamfunction_[0];
    const int ghosts = streamfunction_.ghosts();
    extend_streamfunction(grid, ghosts);
    if (const Vec2 uniform = uniform_flow(simulation); uniform != Vec2{}) {
      simulation.for_each_cell(grid.box.grown(ghosts),
                               [=](int i, int j) { psi(i, j) += cross(uniform, grid.position(i, j) - grid.origin); });
    }
    simulation.for_each_cell([psi, velocity = velocity_, h = grid.h](int i, int j) {
      velocity.set(i, j, -perpendicular(gradient(psi, i, j, h)));
    });
    detail::extend_velocity(simulation, psi, velocity_, ghosts);
  }

  /// Of the flow as it was last solved for.
  detail::Accounts accounts(const Simulation& simulation) const {
    return {simulation, terms_, local_ ? &reaction_ : nullptr, streamfunction_[0], vorticity_};
  }

  /// The loads on bodies, the work of this step, and the forces if some stage wants them.
  void report(const Simulation& simulation, Vec2 net_force, bool first) {
    if (term_force_) term_force_.fill({});
    if (sides_) {
      budget_[Budget::supplied] += side_pressure_.finish(
          simulation, {terms_, local_ ? &reaction_ : nullptr, sides_, streamfunction_[0], vorticity_, viscosity_});
    }
    if (simulation.dt() == 0) return;
    const detail::Accounts now = accounts(simulation);
    if (term_force_) now.spread(term_force_);
    detail::Power power = now.power(viscosity_, dot(net_force, free_stream(simulation)));
    if (local_) now.report_loads(hold_load_, loads_, power);
    audit().add(power, simulation.dt(), first);
  }

  double held_energy(const Simulation& simulation) const {
    const double in_mean_flow = 0.5 * fluid_mass(simulation) * (square(mean_[0]) + square(mean_[1]));
    const detail::Accounts now = accounts(simulation);
    if (sides_) return now.energy_of_stages() + now.energy_on_grid();
    return now.energy_of_stages() + now.energy_of_vorticity(uniform_flow(simulation)) + in_mean_flow;
  }

  MeanFlow mean_flow_ = MeanFlow::balanced;
  double tolerance_ = 5e-3;

  ScalarField vorticity_, change_, last_reaction_;
  Field streamfunction_;
  VectorField velocity_, term_force_;
  PerBody<ScalarField> level_set_;
  PerBody<Values<3>> hold_load_;
  Values<2> momentum_, mean_, mean_is_held_;
  Values<memory_size> memory_;
  Values<Budget::size> budget_;
  Values<detail::EnergyAudit::size> energy_memory_;

  double viscosity_ = 0;  // that some stage applies, in whatever way
  detail::SideConditions sides_;
  detail::SidePressure side_pressure_;
  detail::GatheredTerms terms_;
  detail::FluidMatrix fluid_;
  detail::Reaction reaction_;
  bool local_ = false;  // whether there are rows or holds
  Vec2 pushed_;         // the net force of those that are given on the faces
  detail::LocalVector base_, others_, loads_;
  Buffer diffused_buffer_, response_buffer_, direction_buffer_;
  Buffer zero_buffer_;  // but for the sources of a response, while it is solved for
  ScalarField diffused_;
  Marks guess_marks_;
};

}  // namespace vfsi
