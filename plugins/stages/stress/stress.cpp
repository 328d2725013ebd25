// The stresses of fluid and solids, as one continuum:
//
//   rho Dv/Dt = mu_f laplacian(v) + div sum H (sigma(F) + 2 (mu_s - mu_f) D) + ...,
//
// where H is 1 in each elastic body. Each part is explicit while the step is within its limit, and beyond that it is a
// term of the solve. The fluid's viscosity takes the compact Laplacian, which damps the shortest waves.
#include <optional>
#include <vector>
#include <vfsi/numerics/pace.hpp>
#include <vfsi/numerics/solid.hpp>
#include <vfsi/stage.hpp>

#include "density.hpp"
#include "entering.hpp"
#include "limits.hpp"
#include "resolution.hpp"
#include "solid_forces.hpp"
#include "solid_rows.hpp"
#include "viscosity.hpp"
#include "walls.hpp"

struct Stress : vfsi::SolidFields {
  enum class Timing { midpoint, start } timing = Timing::midpoint;
  std::optional<double> wave_cfl;

  vfsi::ScalarField vorticity, streamfunction;
  vfsi::VectorField velocity;
  vfsi::Field density;
  vfsi::Values<2> momentum;
  vfsi::Values<4> diffused_out;
  vfsi::Values<vfsi::Budget::size> budget;
  vfsi::FlowPace::Memory flow_pace;
  vfsi::PerBody<vfsi::VectorField> corner_map, inverse_map;
  vfsi::PerBody<vfsi::Values<1>> wave_modulus;
  vfsi::PerBody<BodyPace::Memory> body_pace;

  struct Track {
    vfsi::Field memory;
    SolidForces forces;
    SolidRows rows;
    Parts explicit_parts{};
    std::array<bool, 4> stuck{};  // to each side
    double muscle_power = 0, relaxed = 0;
    double* strain_energy = nullptr;
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Track> tracks;
  std::optional<Limits> limits;
  double own_viscosity = 0;  // the fluid's, unless another stage applies it
  Diffusion diffusion;
  DensityField blend;
  LayerWatch layer_watch;
  vfsi::Rows wall_rows;
  vfsi::AlongSides entering, side_force;  // only with an open side

  static void describe(vfsi::Description<Stress>& d) {
    d.stage("stress", "Adds viscous and elastic stresses to the flow, and the friction of walls.")
        .couples_elastic_bodies()
        .applies_viscosity()
        .knows_channels()
        .arithmetic_only();
    d.optional("wave-cfl", &Stress::wave_cfl,
               "Cells that a shear wave may cross in an explicit step; 1.4 times the CFL number by default, up to 0.7")
        .positive();
    d.choice("position", &Stress::timing, {"midpoint", "start"},
             "Has no effect: the stress acts at the end of each step");
    describe_solids(d);
    d.updates("vorticity", &Stress::vorticity);
    d.updates("momentum", &Stress::momentum).if_present();
    d.updates("energy_budget", &Stress::budget).if_present();
    d.reads("streamfunction", &Stress::streamfunction);
    d.reads("velocity", &Stress::velocity);
    d.reads("corner_map", &Stress::corner_map).for_elastic();
    d.reads("inverse_map", &Stress::inverse_map).for_elastic();
    d.keeps("density", &Stress::density, "Of the fluid and the elastic bodies, blended over a cell");
    d.keeps("wave_modulus", &Stress::wave_modulus, "Density times the square of the fastest shear wave's speed")
        .for_elastic();
    d.keeps("diffused_out", &Stress::diffused_out,
            "Sum of |vorticity| over the cells, that has diffused through each side");
    d.keeps("flow_pace", &Stress::flow_pace, "How the flow has changed of late, for the length of implicit steps");
    d.keeps("body_pace", &Stress::body_pace, "The same of the body").for_elastic();
    d.changed_fields({"diffused_out", "flow_pace", "body_pace", "wave_modulus", "wave_speed"});
  }

  void start(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies(VFSI_ELASTIC);
    tracks.resize(simulation.body_count());
    own_viscosity = simulation.other_stage_has(VFSI_APPLIES_VISCOSITY) ? 0 : simulation.fluid().viscosity;
    limits.emplace(simulation, own_viscosity, wave_cfl);
    for (const vfsi::Body& body : bodies) {
      Track& track = tracks[body.index()];
      track.strain_energy = simulation.add_column(body, "strain_energy");
      if (const int size = body.material().memory_size(); size > 0)
        track.memory = simulation.create_field(body, "memory", size, VFSI_CARRIED);
      for (int side = 0; side < 4; ++side)
        track.stuck[side] = touches(simulation.grid(), edges(simulation.grid())[side], body, level_set[body]);
      if (fit_radius[0] == 0) continue;  // `inverse-map` has yet to start
      wave_modulus[body][0] =
          track.forces.find(simulation, solid(simulation, body), cells_of(simulation, body), {true, false});
    }
    blend.lay(simulation, density, level_set);
    if (const vfsi::Grid grid = simulation.grid(); grid.has_open_side()) {
      entering = {simulation.create_values(vfsi::entering_name("vorticity"), vfsi::AlongSides::size(grid)), grid};
      side_force = {simulation.field("side_force"), grid};
    }
  }

  void limit(const vfsi::Simulation& simulation) const {
    if (!limits) return;
    limits->limit_viscosity(simulation, velocity, flow_pace);
    for (const vfsi::Body& body : vfsi::Present(bodies)) {
      // It may not have been found yet, as in a checkpoint of version 1.0.
      if (wave_modulus[body][0] == 0) wave_modulus[body][0] = body.material().rest_modulus(body.rest_centroid());
      limits->limit_waves(simulation, body, wave_modulus[body][0],
                          motion_of(simulation, body, velocity, level_set[body], inverse_map[body]), body_pace[body]);
    }
  }

  void step(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    const double fourier = own_viscosity / simulation.fluid().density * simulation.dt() / vfsi::square(grid.h);
    blend.lay(simulation, density, level_set);
    if (fourier > 0) count_diffused(simulation, vorticity, fourier, diffused_out);
    if (fourier > 0 && !viscosity_is_implicit(simulation)) diffuse(simulation, fourier);
    if (entering) find_entering_vorticity(simulation, streamfunction, vorticity, velocity, entering);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { relax_memory(simulation, body); });
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    hold_walls(simulation);
    terms.add(wall_rows, vfsi::Account::dissipated);
    if (simulation.dt() == 0) return;
    if (viscosity_is_implicit(simulation)) terms.add_viscosity(own_viscosity);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) { find_stress(simulation, body); });
    for (const vfsi::Body& body : vfsi::Present(bodies)) {
      const Track& track = tracks[body.index()];
      const auto [elastic, viscous] = track.explicit_parts;
      if (elastic || viscous) track.forces.hand_to(terms);
      terms.add(track.rows.elastic, vfsi::Account::stored);
      terms.add(track.rows.viscous, vfsi::Account::dissipated);
      account(simulation.dt() * (viscous ? track.forces.dissipation : 0) + track.relaxed,
              simulation.dt() * track.muscle_power);
    }
  }

  void find_stress(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    if (!limits) return;
    Track& track = tracks[body.index()];
    const vfsi::Solid material = solid(simulation, body);
    const StrainedCells cells = cells_of(simulation, body);
    const bool viscous = std::max(body->viscosity, simulation.fluid().viscosity) > 0;
    const Parts parts =
        track.explicit_parts = {!limits->elasticity_is_implicit(simulation, body, wave_modulus[body][0]),
                                viscous && !viscosity_is_implicit(simulation)};
    if (parts.viscous) track.forces.watch(simulation, body, streamfunction);
    track.rows.elastic.clear();
    track.rows.viscous.clear();
    double modulus = parts.elastic || parts.viscous ? track.forces.find(simulation, material, cells, parts) : 0;
    if (!parts.elastic) modulus = track.rows.find_elastic(simulation, material, cells, corner_velocity[body]);
    if (viscous && !parts.viscous) track.rows.find_viscous(simulation, material, cells);
    wave_modulus[body][0] = modulus;

    // A muscle's power is the rate at which it would change the strain energy of a body that was held still.
    const double moment = 1e-3 * simulation.dt();
    if (body.activation())
      track.muscle_power =
          (cells.energy(simulation.time() + moment) - cells.energy(simulation.time() - moment)) / (2 * moment);
  }

  void diffuse(const vfsi::Simulation& simulation, double fourier) {
    const double dt = simulation.dt();
    const Friction friction = set_wall_vorticity(simulation, streamfunction, vorticity, fourier, side_force);
    for (int axis = 0; momentum && axis < 2; ++axis) momentum[axis] += dt * friction.force[axis];
    account(dt * friction.dissipated, dt * friction.supplied);
    diffusion.apply(simulation, vorticity, fourier);
  }

  void hold_walls(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    wall_rows.clear();
    for (const vfsi::Edge& edge : vfsi::edges(grid)) {
      if (!is_no_slip(edge.side)) continue;
      const auto speeds = vfsi::wall_speeds(simulation, edge);
      if (own_viscosity > 0 && viscosity_is_implicit(simulation)) {
        hold_to_wall(grid, edge, speeds, edge.begin, edge.end, wall_rows);
        continue;
      }
      for (const vfsi::Body& body : vfsi::Present(bodies)) {
        if (!tracks[body.index()].stuck[2 * edge.axis + edge.which]) continue;
        int next = std::numeric_limits<int>::min();
        for_each_corner_in(edge, solid(simulation, body), [&](int n) {
          hold_to_wall(grid, edge, speeds, std::max(n, next), n + 2, wall_rows);
          next = n + 2;
        });
      }
    }
  }

  void relax_memory(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    Track& track = tracks[body.index()];
    if (!track.memory) return;
    const StrainedCells cells = cells_of(simulation, body);
    const auto relax = [&](const Strain& strain) {
      const vfsi::Deformation F = strain.at(simulation.time() + simulation.dt());
      const double before = cells.energy_of(strain, F);
      body.material().relax(F, simulation.dt());
      strain.store_memory();
      return before - cells.energy_of(strain, F);
    };
    track.relaxed = cells.reduce(relax, std::plus());
  }

  double energy(const vfsi::Simulation& simulation) {
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      *tracks[body.index()].strain_energy = cells_of(simulation, body).energy(simulation.time());
    });
    double total = 0;
    for (const vfsi::Body& body : vfsi::Present(bodies)) total += *tracks[body.index()].strain_energy;
    return total;
  }

  void measure(const vfsi::Simulation& simulation) {
    if (!simulation.other_stage_has(VFSI_SOLVES)) energy(simulation);
    warn_of_diffused(simulation, vorticity, diffused_out);
    if (simulation.fluid().viscosity > 0) layer_watch.look(simulation, velocity, level_set);
  }

  bool viscosity_is_implicit(const vfsi::Simulation& simulation) const {
    return limits && limits->viscosity_is_implicit(simulation);
  }

  void account(double dissipated, double supplied) const {
    if (!budget) return;
    budget[vfsi::Budget::dissipated] += dissipated;
    budget[vfsi::Budget::supplied] += supplied;
  }

  StrainedCells cells_of(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    return {simulation, solid(simulation, body), corner_map[body], tracks[body.index()].memory};
  }
};

VFSI_PLUGIN(Stress)
