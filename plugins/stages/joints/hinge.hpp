// A hinge makes two points move as one, and exerts on its second link the torque
//
//   torque(t) - stiffness (theta - angle(t)) - damping dtheta/dt,
//
// where theta is that link's turn against the first. With an `angle` and no stiffness, theta follows that angle. Its
// limits are stops, as in `contact`.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>
#include <vfsi/numerics/row_value.hpp>
#include <vfsi/numerics/servo.hpp>

#include "link.hpp"

struct JointFields : vfsi::BodyPoints {
  vfsi::ScalarField streamfunction;
};

class Hinge {
 public:
  struct Memory {
    std::array<Link::Frame, 2> frames;
    std::array<double, 5> exerted;  // by each of the rows with bounds
    double first_angle;
    double ahead;  // what the spin was yet to gain by the backward difference, a step ago
    vfsi::Servo servo;
    double closing, calming;  // the rate at which it nears a limit, and the steps left of an impact there
  };

  std::string name;
  vfsi::Between between;

  static void describe(vfsi::Parameters<Hinge>& d) {
    d.required("name", &Hinge::name, "Names its columns");
    d.required("between", &Hinge::between,
               "Two bodies or rods, which may overlap; or one, which is hinged to the world")
        .joins();
    d.required("at", &Hinge::at_, "Position of the pin at the start");
    d.optional("stiffness", &Hinge::stiffness_, "Torque per radian, towards `angle` or else 0").non_negative();
    d.optional("damping", &Hinge::damping_, "Torque per unit rate of turning").non_negative();
    d.optional("torque", &Hinge::torque_, "On the last that is named, anticlockwise").of({"t"});
    d.optional("angle", &Hinge::angle_,
               "That the last one follows, against the first; as given they are at its first value")
        .of({"t"});
    d.optional("response-time", &Hinge::response_time_,
               "Time constant with which a jump in `angle` is followed; by default 1% of the run, or less if a control "
               "changes often")
        .positive();
    d.optional("limits", &Hinge::limits_, "The least angle and the greatest");
  }

  void start(const vfsi::Simulation& simulation, const JointFields& fields, Memory& memory) {
    memory_ = &memory;
    const auto [first, second] = between.second ? between : vfsi::Between{{}, between.first};
    if (first.is_wall() || second.is_wall())
      throw vfsi::Error("it names a wall; name one body, to hinge that to the world");
    if (first == second) throw vfsi::Error("it names one link twice; name two");
    links_ = {Link(simulation, fields, first, at_, memory.frames[0]),
              Link(simulation, fields, second, at_, memory.frames[1])};
    if (!links_[0].yields(simulation) && !links_[1].yields(simulation))
      throw vfsi::Error("forces can move neither of its links; give one a <motion type=\"free\"/>");
    if (is_prescribed() && (torque_ || damping_ > 0))
      throw vfsi::Error("it follows its angle whatever the torque; remove one, or add a stiffness");
    memory.first_angle = memory.servo.aim = angle_ ? angle_(0) : 0;
    if (limits_ && !(limits_->x <= memory.first_angle && memory.first_angle <= limits_->y && limits_->x < limits_->y))
      throw vfsi::Error("it starts at the angle " + vfsi::to_text(memory.first_angle) +
                        ", which is not within its limits; widen them");
    columns_ = {simulation.add_column(name + ".angle"), simulation.add_column(name + ".torque"),
                simulation.add_column(name + ".power")};
  }

  bool present(const vfsi::Simulation& simulation) const {
    return links_[0].present(simulation) && links_[1].present(simulation);
  }
  double impedance(const vfsi::Simulation& simulation, double span) const {
    return std::max(links_[0].impedance(simulation, span), links_[1].impedance(simulation, span));
  }

  /// Its constraints get `weight`.
  void hand_over(const vfsi::Simulation& simulation, const JointFields& fields, const vfsi::Terms& terms,
                 double weight) {
    for (const Link& link : links_) link.follow(simulation, fields);
    for (vfsi::Rows* rows : {&turn_, &firm_, &driving_, &damper_}) rows->clear();
    bounds_.clear();
    add_turn(turn_, simulation, fields, 1).push(0);
    last_spin_ = value_of(simulation, fields.streamfunction, turn_.entries());
    const double lever = std::max(links_[0].lever(simulation), links_[1].lever(simulation));
    add_pin(simulation, fields, weight, lever);
    if (is_prescribed())
      add_firm(add_turn(firm_, simulation, fields, 1), weight * lever * lever, rate_to_follow(simulation), -HUGE_VAL);
    if (simulation.dt() > 0) {
      if (limits_ && !is_prescribed()) add_stops(simulation, fields, weight * lever * lever);
      add_torques(simulation, fields);
    }
    if (!terms.add(firm_, bounds_, vfsi::Account::stored))
      throw vfsi::Error("the stage that solves is of release 1.1, and cannot take hinges; list 'poisson'");
    terms.add(driving_, vfsi::Account::supplied);
    terms.add(damper_, vfsi::Account::dissipated);
  }

  /// Once the solve is done. Returns the work that it has dissipated and supplied by its constraints.
  std::array<double, 2> settle(const vfsi::Simulation& simulation, const JointFields& fields) {
    const vfsi_clock& clock = simulation.clock();
    const double spin = value_of(simulation, fields.streamfunction, turn_.entries());
    for (std::size_t n = 0; n < bounds_.size(); ++n) memory_->exerted[n] = clock.dt > 0 ? bounds_[n].exerted : 0;
    for (const Link& link : links_) link.follow(simulation, fields);
    const bool stops = bounds_.size() == 4;
    const double stopping = stops ? memory_->exerted[2] - memory_->exerted[3] : 0;
    const double following = is_prescribed() ? memory_->exerted[2] : 0;
    const double given = torque_ ? torque_(simulation.time()) : 0;
    const double sprung = -stiffness_ * (theta() - aim(simulation.time()));
    *columns_[0] = theta();
    *columns_[1] = following + stopping + given + sprung - damping_ * spin;
    const double power = (following + given + (angle_ ? sprung : 0)) * spin;
    const double last_power = std::exchange(*columns_[2], power);

    const double ahead = 0.5 * (spin - last_spin_);
    const double mean_spin = 0.5 * (spin + ahead + last_spin_ + std::exchange(memory_->ahead, ahead));
    const double turning = spin + vfsi::lead_of(clock) * (spin - last_spin_);
    const double room = limits_ ? std::max(turning > 0 ? limits_->y - theta() : theta() - limits_->x, 0.0) : HUGE_VAL;
    memory_->closing = is_prescribed() ? 0 : std::abs(turning) / (room + overshoot);
    memory_->calming = std::max(memory_->calming - 1,
                                stopping * last_spin_ * clock.dt < -0.1 * overshoot * std::abs(stopping) ? 5.0 : 0);
    // The backward difference spreads an impact over some steps. If those grew, it would overshoot.
    if (memory_->calming > 2) memory_->closing = std::max(memory_->closing, 1 / clock.full_dt);
    return {-stopping * clock.dt * mean_spin, is_prescribed() ? 0.5 * clock.dt * (power + last_power) : 0};
  }

  const Memory& memory() const { return *memory_; }

 private:
  static constexpr double overshoot = 2e-3;  // radians, past a limit

  bool is_prescribed() const { return angle_ && stiffness_ == 0; }
  double theta() const { return memory_->first_angle + links_[1].angle() - links_[0].angle(); }
  double aim(double time) const {
    const double angle = angle_ ? angle_(time) : 0;
    return limits_ ? std::clamp(angle, limits_->x, limits_->y) : angle;
  }

  vfsi::Rows& add_turn(vfsi::Rows& rows, const vfsi::Simulation& simulation, const JointFields& fields,
                       double sign) const {
    links_[1].add_spin(rows, simulation, fields, sign);
    links_[0].add_spin(rows, simulation, fields, -sign);
    return rows;
  }

  /// It starts from the force of a step ago, and so does not give under a steady load.
  void add_firm(vfsi::Rows& rows, double weight, double target, double low) {
    const double last = memory_->exerted[bounds_.size()];
    rows.pull(weight, target, last);
    bounds_.push_back({low, HUGE_VAL, -1, last});
  }

  /// What the links have drifted apart by is taken back, but no faster than a share of the motion that parts them.
  void add_pin(const vfsi::Simulation& simulation, const JointFields& fields, double weight, double lever) {
    const vfsi::Grid grid = simulation.grid();
    Vec2 gap = links_[1].pin() - links_[0].pin();
    for (int axis = 0; axis < 2; ++axis)
      gap[axis] = grid.periodic(axis) ? std::remainder(gap[axis], grid.length(axis)) : gap[axis];
    double speed = 0;
    for (const Link& link : links_) {
      scratch_.clear();
      link.add_spin(scratch_, simulation, fields, lever);
      scratch_.push(0);
      for (const Vec2 axis : {Vec2{1, 0}, Vec2{0, 1}}) {
        link.add_velocity(scratch_, simulation, fields, axis);
        scratch_.push(0);
      }
      for (int n = 0; n < 3; ++n)
        speed = std::max(speed, std::abs(value_of(simulation, fields.streamfunction, scratch_.entries(n))));
    }
    const double rate =
        simulation.dt() > 0 && gap != Vec2{} ? std::min(0.5 / simulation.clock().full_dt, 0.1 * speed / norm(gap)) : 0;
    for (const Vec2 axis : {Vec2{1, 0}, Vec2{0, 1}}) {
      links_[1].add_velocity(firm_, simulation, fields, axis);
      links_[0].add_velocity(firm_, simulation, fields, -axis);
      add_firm(firm_, weight, -rate * dot(gap, axis), -HUGE_VAL);
    }
  }

  double rate_to_follow(const vfsi::Simulation& simulation) const {
    return memory_->servo.rate(
        simulation.clock(), [this](double time) { return aim(time); }, theta(), response_time_.value_or(0));
  }

  void add_stops(const vfsi::Simulation& simulation, const JointFields& fields, double weight) {
    for (const double sign : {1, -1}) {
      const double room = std::max(sign * (theta() - limits_.value_or(Vec2{})[sign > 0 ? 0 : 1]), 0.0);
      add_firm(add_turn(firm_, simulation, fields, sign), weight,
               vfsi::velocity_for(-room, sign * last_spin_, simulation.clock()), 0);
    }
  }

  void add_torques(const vfsi::Simulation& simulation, const JointFields& fields) {
    if (torque_ || stiffness_ > 0) {
      const double given = torque_ ? torque_(simulation.time()) : 0;
      add_turn(driving_, simulation, fields, 1)
          .pull(vfsi::spring_weight(stiffness_, simulation.clock()), last_spin_,
                given - stiffness_ * (theta() - aim(simulation.time())));
    }
    if (damping_ > 0) add_turn(damper_, simulation, fields, 1).pull(damping_);
  }

  Vec2 at_;
  double stiffness_ = 0, damping_ = 0;
  vfsi::Formula torque_, angle_;
  std::optional<double> response_time_;
  std::optional<Vec2> limits_;

  Memory* memory_ = nullptr;
  std::array<Link, 2> links_;
  std::array<double*, 3> columns_{};
  vfsi::Rows turn_, firm_, driving_, damper_, scratch_;
  std::vector<vfsi_bounds> bounds_;
  double last_spin_ = 0;
};
