// Solids and fluid as one continuum, blended by each elastic body's mollified step H:
//
//   rho = rho_f + sum H (rho_s - rho_f),
//   rho domega/dt = mu_f laplacian(omega) + curl div sum H (sigma(F) + 2 (mu_s - mu_f) D).
//
// The fluid's viscosity takes the compact Laplacian, which damps the shortest waves. The solids' stress sits at the
// cells' corners, where its divergence is the exact counterpart of the gradient in F, so that it does no false work.
#include <optional>
#include <vector>
#include <vfsi/numerics/rigid.hpp>
#include <vfsi/numerics/solid_filter.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/stage.hpp>

#include "strain.hpp"
#include "uneven_rows.hpp"
#include "viscosity.hpp"

using vfsi::Vec2;

struct Stress {
  enum class Timing { midpoint, start } timing = Timing::midpoint;
  std::optional<double> wave_cfl;

  vfsi::ScalarField vorticity, streamfunction;
  vfsi::VectorField velocity, stress_impulse;
  vfsi::Field density;
  vfsi::Values<1> edge_width, diffused_viscosity;
  vfsi::Values<2> penalty, momentum;
  vfsi::PerBody<vfsi::VectorField> inverse_map;
  vfsi::PerBody<vfsi::ScalarField> level_set;
  vfsi::PerBody<vfsi::Values<1>> mixture_density, wave_speed;

  struct Solid {
    vfsi::Field memory;
    vfsi::Buffer source_buffer, force_buffer;
    vfsi::Marks marks;
    vfsi::Region blended, pushed;  // the cells that its density and its stress reach, each for a while
    vfsi::ScalarField source;
    vfsi::VectorField force;  // kept only for `pressure`
    double* strain_energy = nullptr;
  };
  std::vector<vfsi::Body> bodies, denser;
  std::vector<Solid> solids;
  bool weighted = false;  // whether a force is divided by the local density
  Diffusion diffusion;
  UnevenRows uneven_rows;

  static void describe(vfsi::Description<Stress>& d) {
    d.stage("stress", "Adds viscous and elastic stresses to the flow, and blends the density.")
        .couples_elastic_bodies()
        .arithmetic_only();
    d.optional("wave-cfl", &Stress::wave_cfl,
               "Cells that a shear wave may cross in a step; twice the CFL number by default, up to 1")
        .positive();
    d.choice("position", &Stress::timing, {"midpoint", "start"},
             "Where on its path a particle feels the solids' stress");
    d.updates("vorticity", &Stress::vorticity);
    d.updates("momentum", &Stress::momentum).if_present();
    d.updates("stress_impulse", &Stress::stress_impulse).if_present();
    d.reads("streamfunction", &Stress::streamfunction);
    d.reads("velocity", &Stress::velocity);
    d.reads("inverse_map", &Stress::inverse_map).for_elastic();
    d.reads("edge_width", &Stress::edge_width).for_elastic();
    d.reads("level_set", &Stress::level_set);
    d.reads("penalty", &Stress::penalty).if_present();
    d.reads("mixture_density", &Stress::mixture_density).if_present().for_rigid();
    d.reads("diffused_viscosity", &Stress::diffused_viscosity).if_present();
    d.keeps("density", &Stress::density, "Of the blend of fluid and solids");
    d.keeps("wave_speed", &Stress::wave_speed, "Of the body's fastest shear wave").for_elastic();
  }

  void start(const vfsi::Simulation& simulation) {
    bodies = simulation.bodies(VFSI_ELASTIC);
    solids.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      Solid& solid = solids[body.index()];
      solid.strain_energy = simulation.add_column(body, "strain_energy");
      if (const int size = body.material().memory_size(); size > 0) {
        solid.memory = simulation.create_field(body, "memory", size, VFSI_CARRIED);
      }
      if (edge_width[0] == 0) throw vfsi::Error("the body has not moved yet; list 'stress' after 'inverse-map'");
      find_force(simulation, body, 0);
    }

    denser = simulation.bodies();
    std::erase_if(denser,
                  [&](const vfsi::Body& body) { return excess_density(simulation, body, mixture_density[body]) == 0; });
    weighted = !denser.empty() && !simulation.field(vfsi::solved_flow_name);
    density.background() = simulation.fluid().density;
    density[0].fill(density.background());
    blend_density(simulation);
  }

  void step(const vfsi::Simulation& simulation) {
    const double dt = simulation.dt();
    blend_density(simulation);
    diffuse(simulation);
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      relax_memory(simulation, body);
      find_force(simulation, body, dt);
    });

    if (!weighted) {
      add_sources(simulation, [lightness = 1 / density.background()](int /*I*/, int /*J*/) { return lightness; });
    } else {
      add_sources(simulation, [rho = density[0]](int I, int J) { return 1 / rho(I, J); });
    }
    if (!stress_impulse) return;
    scatter(
        simulation, bodies, [&](const vfsi::Body& body) { return solids[body.index()].pushed; },
        [&](const vfsi::Body& body) {
          return [dt, f = solids[body.index()].force, sum = stress_impulse](int i, int j, int I, int J) {
            sum.add(I, J, dt * f(i, j));
          };
        });
  }

  /// The map runs half a step ahead of the flow, so each particle takes the source from halfway along its coming path.
  /// Taken from where the particle is, it would amplify the waves in a moving body.
  template <class Lightness>
  void add_sources(const vfsi::Simulation& simulation, Lightness lightness) const {
    const double dt = simulation.dt();
    const double ahead = timing == Timing::midpoint ? 0.25 * dt / simulation.grid().h : 0;
    const auto cells = [&](const vfsi::Body& body) { return solids[body.index()].pushed; };
    scatter(simulation, bodies, cells, [&](const vfsi::Body& body) {
      return [=, source = solids[body.index()].source, omega = vorticity, v = velocity](int i, int j, int I, int J) {
        const auto s = [&](int di, int dj) { return source(i + di, j + dj) * lightness(I + di, J + dj); };
        const double along =
            (v.x(I + 1, J) * s(1, 0) - v.x(I - 1, J) * s(-1, 0)) + (v.y(I, J + 1) * s(0, 1) - v.y(I, J - 1) * s(0, -1));
        omega(I, J) += dt * (s(0, 0) + ahead * along);
      };
    });
  }

  void limit(const vfsi::Simulation& simulation) const {
    const vfsi::Fluid fluid = simulation.fluid();
    const double h = simulation.grid().h;
    double lightest = fluid.density;
    double in_solids = 0;
    double speed = 0;
    for (const vfsi::Body& body : denser) {
      lightest = std::min(lightest, density_in_mixture(simulation, body, mixture_density[body]));
    }
    for (const vfsi::Body& body : bodies) {
      const double viscosity = diffused_viscosity ? std::abs(body->viscosity - fluid.viscosity) : body->viscosity;
      in_solids = std::max(in_solids, viscosity / body->density);
      speed = std::max(speed, wave_speed[body][0]);
    }
    simulation.limit_rate("viscosity", std::max(explicit_viscosity(simulation) / lightest, in_solids), 0.9 * h * h / 4);
    // The scheme is stable up to 1.27 cells, less what the viscosity takes, and less at the rim of a heavy body.
    const double most = weighted || denser.empty() ? 1 : 0.7;
    simulation.limit_rate("shear waves", speed, wave_cfl.value_or(std::min(2 * simulation.clock().cfl, most)) * h);
  }

  void measure(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      const auto inside = [phi = level_set[body], h = grid.h](int i, int j) {
        return vfsi::solid_fraction(corner_value(phi, i, j), h);
      };
      const vfsi::Region strained = strained_cells(simulation, body);
      const auto energy_of = [&](const vfsi::Box& strip) {
        double total = 0;
        for_each_span(simulation, body, strained.within(strip), simulation.time(),
                      [&](const Strain& strain, const vfsi::Box& span) {
                        body.material().energy(strain.at_corners([=](int i, int j) { return inside(i, j) > 0; }),
                                               strain.data(0));
                        total += simulation.sum(
                            span, [=, energy = strain.line(0)](int i, int j) { return inside(i, j) * energy(i, j); });
                      });
        return total;
      };
      *solids[body.index()].strain_energy =
          grid.h * grid.h * simulation.reduce(body.cells(grid, 1), 0.0, energy_of, std::plus());
    });
  }

  double explicit_viscosity(const vfsi::Simulation& simulation) const {
    return diffused_viscosity ? 0 : simulation.fluid().viscosity;
  }

  void blend_density(const vfsi::Simulation& simulation) {
    if (denser.empty()) return;
    const vfsi::Grid grid = simulation.grid();
    const vfsi::ScalarField rho = density[0];
    uneven_rows.clear_for(simulation, rho, denser);
    simulation.for_each_body(denser, [&](const vfsi::Body& body) {
      const double width = blend_width(simulation, body, edge_width, penalty);
      solids[body.index()].blended = cells_below(simulation, body, width).within(body.cells(grid, 1));
    });
    scatter(
        simulation, denser, [&](const vfsi::Body& body) { return solids[body.index()].blended; },
        [&](const vfsi::Body& body) {
          return [rho, phi = level_set[body], excess = excess_density(simulation, body, mixture_density[body]),
                  width = blend_width(simulation, body, edge_width, penalty)](int i, int j, int I, int J) {
            rho(I, J) += excess * vfsi::mollified_step(phi(i, j), width);
          };
        });
    simulation.fill_ghosts(density);
  }

  void diffuse(const vfsi::Simulation& simulation) {
    const double viscosity = explicit_viscosity(simulation);
    if (viscosity == 0) return;
    const vfsi::Grid grid = simulation.grid();
    const double dt = simulation.dt();
    set_wall_vorticity(simulation, streamfunction, vorticity,
                       viscosity / density.background() * dt / (grid.h * grid.h));
    const Vec2 friction = wall_friction(grid, vorticity, viscosity);
    for (int axis = 0; momentum && axis < 2; ++axis) momentum[axis] += dt * friction[axis];

    const double spread = dt * viscosity / (grid.h * grid.h);
    diffusion.apply(simulation, vorticity, [&](int j, auto update) {
      if (weighted && uneven_rows.contains(j))
        return update([spread, rho = density[0]](int i, int row) { return spread / rho(i, row); });
      update([fourier = spread / density.background()](int /*i*/, int /*j*/) { return fourier; });
    });
  }

  /// Where the level set is below `level`. It replaces the body's earlier regions.
  vfsi::Region cells_below(const vfsi::Simulation& simulation, const vfsi::Body& body, double level) {
    return solids[body.index()].marks.find(simulation, body.window().grown(-1),
                                           [level, phi = level_set[body]](int i, int j) { return phi(i, j) < level; });
  }

  vfsi::Region strained_cells(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    const double h = simulation.grid().h;
    return cells_below(simulation, body, std::max(edge_width[0], h) + h);
  }

  /// Calls visit(strain, span) for the runs of a region.
  template <class Visit>
  void for_each_span(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::Region& cells, double time,
                     Visit visit) const {
    cells.for_each_run([&, h = simulation.grid().h](const vfsi::Box& span) {
      visit(Strain(body, inverse_map[body], solids[body.index()].memory, span, h, time), span);
    });
  }

  void relax_memory(const vfsi::Simulation& simulation, const vfsi::Body& body) {
    const vfsi::Field memory = solids[body.index()].memory;
    if (!memory) return;
    const vfsi::Grid grid = simulation.grid();
    const auto known = [phi = level_set[body], near = edge_width[0] + grid.h](int i, int j) {
      return phi(i, j) < near;
    };
    const vfsi::Region strained = strained_cells(simulation, body);
    simulation.for_each_strip(body.cells(grid, 1), [&](const vfsi::Box& strip) {
      for_each_span(simulation, body, strained.within(strip), simulation.time() + simulation.dt(),
                    [&](const Strain& strain, const vfsi::Box& /*span*/) {
                      body.material().relax(strain.at_centres(known), simulation.dt());
                      strain.store_memory();
                    });
    });
    for (int c = 0; c < memory.size(); ++c) repeat_along_endless_axes(grid, body, memory[c]);
  }

  /// The divergence of the body's share of the stress, `dt` from now; and its wave speed.
  void find_force(const vfsi::Simulation& simulation, const vfsi::Body& body, double dt) {
    thread_local vfsi::Buffer stress_buffer;
    thread_local vfsi::Buffer vector_buffer;
    const vfsi::Grid grid = simulation.grid();
    const double h = grid.h;
    Solid& solid = solids[body.index()];
    const vfsi::Region strained = strained_cells(simulation, body);
    // The divergence, the filter, the curl and the step along the path together reach five cells.
    const vfsi::Region cells = solid.pushed = strained.grown(5).within(body.cells(grid, 1));
    const vfsi::Region corners = cells.grown(5);

    // The deviator has two parts: x is (xx - yy) / 2, and y is xy.
    const vfsi::VectorField sigma = stress_buffer.vector(corners.box());
    const double twice_viscosity = 2 * (body->viscosity - simulation.fluid().viscosity);
    const vfsi::VectorField v =
        twice_viscosity != 0 ? seen_from(simulation, velocity, body.window(), vector_buffer) : velocity;

    const auto stress_of = [&](const vfsi::Box& strip) {
      double stiffest = 0;
      for_each_cell(simulation, corners.within(strip), [sigma](int i, int j) { sigma.set(i, j, {}); });
      for_each_span(
          simulation, body, strained.within(strip), simulation.time() + dt,
          [&](const Strain& strain, const vfsi::Box& span) {
            const vfsi::ScalarField H = strain.line(3);
            vfsi::sweep(span, [H, phi = level_set[body], width = edge_width[0]](int i, int j) {
              H(i, j) = vfsi::mollified_step(corner_value(phi, i, j), width);
            });
            const vfsi::Deformation F = strain.at_corners([H](int i, int j) { return H(i, j) > 0; });

            body.material().stress(F, {strain.data(0), strain.data(1), strain.data(2)});
            vfsi::sweep(span, [=, xx = strain.line(0), xy = strain.line(1), yy = strain.line(2)](int i, int j) {
              sigma.set(i, j, H(i, j) * Vec2{0.5 * (xx(i, j) - yy(i, j)), xy(i, j)});
            });
            if (twice_viscosity != 0) {
              vfsi::sweep(span, [=](int i, int j) {
                const Vec2 du = corner_gradient(v.x, i, j, h);
                const Vec2 dv = corner_gradient(v.y, i, j, h);
                sigma.add(i, j, 0.5 * twice_viscosity * H(i, j) * Vec2{du.x - dv.y, du.y + dv.x});
              });
            }
            body.material().modulus(F, strain.data(0));
            stiffest = std::max(stiffest, simulation.largest(span, [H, modulus = strain.line(0)](int i, int j) {
              return H(i, j) * modulus(i, j);
            }));
          });
      return stiffest;
    };
    const double modulus =
        simulation.reduce(corners.box(), 0.0, stress_of, [](double a, double b) { return std::max(a, b); });
    wave_speed[body][0] = std::sqrt(modulus / body->density);

    const vfsi::VectorField force = vector_buffer.vector(cells.box().grown(4));
    for_each_cell(simulation, cells.grown(4), [=](int i, int j) {
      const Vec2 normal = corner_gradient(sigma.x, i - 1, j - 1, h);
      const Vec2 shear = corner_gradient(sigma.y, i - 1, j - 1, h);
      force.set(i, j, {normal.x + shear.y, shear.x - normal.y});
    });
    solid.force = (stress_impulse ? solid.force_buffer : stress_buffer).vector(cells.box().grown(2));
    for_each_cell(simulation, cells.grown(2),
                  [=, filtered = solid.force](int i, int j) { filtered.set(i, j, solid_filter(force, i, j)); });
    solid.source = solid.source_buffer.scalar(cells.box().grown(1));
    for_each_cell(simulation, cells.grown(1),
                  [h, source = solid.source, f = solid.force](int i, int j) { source(i, j) = curl(f, i, j, h); });
    if (!std::isfinite(sum(simulation, cells, solid.source)))
      throw vfsi::Error("the stress of body '" + body.name() +
                        "' is not finite; lower cfl in <time>, use more cells, or check its material");
  }
};

VFSI_PLUGIN(Stress)
