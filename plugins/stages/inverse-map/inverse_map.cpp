// Follows each elastic body by its inverse map xi, the point where the material now at x began:
//
//   dxi/dt + v . grad xi = 0,    phi = phi_0(xi),    |grad phi| = 1.
//
// The map is kept only in the solid, since the fluid would soon fold it, and is extended a few cells out at each step.
#include <vector>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/numerics/solid_filter.hpp>
#include <vfsi/numerics/stencils.hpp>
#include <vfsi/numerics/thickness.hpp>
#include <vfsi/numerics/windows.hpp>
#include <vfsi/stage.hpp>

#include "advection.hpp"
#include "extrapolation.hpp"
#include "moments.hpp"
#include "surface.hpp"

using vfsi::Vec2;

struct InverseMap {
  double width = 0;
  double fit_radius = 0;
  double relief = 0.25;

  vfsi::VectorField velocity;
  vfsi::Values<1> edge_width;
  vfsi::PerBody<vfsi::VectorField> inverse_map;
  vfsi::PerBody<vfsi::ScalarField> level_set, layer;

  struct Track {
    std::vector<vfsi::Field> carried;
    double* det_error = nullptr;
    double speed = 0;
    double wave_speed = 0;  // at rest
  };
  std::vector<vfsi::Body> bodies;
  std::vector<Track> tracks;
  int layers = 0;

  struct Workspace {
    vfsi::Buffer velocity, crowding;
    std::vector<Plane> planes;
    Advection advection;
    Extrapolation extrapolation;
    Surface surface;
  };

  static void describe(vfsi::Description<InverseMap>& d) {
    d.stage("inverse-map", "Moves and deforms elastic bodies with the flow.").moves_elastic_bodies().arithmetic_only();
    d.optional("width", &InverseMap::width, "Half-width of the edge over which solid and fluid are blended")
        .positive()
        .fallback("1.5 * h");
    d.optional("fit-radius", &InverseMap::fit_radius, "Radius, in cells, of the fit that extends the map")
        .at_least(2)
        .at_most(VFSI_WINDOW_MARGIN)
        .fallback("3");
    d.optional("relief", &InverseMap::relief, "Diffusivity of errors in det F, as a share of h times the wave speed")
        .non_negative()
        .at_most(0.4);
    d.reads("velocity", &InverseMap::velocity);
    d.updates("level_set", &InverseMap::level_set).for_elastic();
    d.keeps("inverse_map", &InverseMap::inverse_map, "Where the material in each cell began").for_elastic();
    d.keeps("map_layer", &InverseMap::layer, "0 in the solid, and n in the nth layer of the extended map")
        .for_elastic();
    d.keeps("edge_width", &InverseMap::edge_width, "Half-width of the elastic bodies' blended edge");
  }

  void prepare(const vfsi::Simulation& simulation) {
    const double h = simulation.grid().h;
    if (width > 20 * h) throw vfsi::Error("the edge's width is over 20 cells; write it as a few times h");
    bodies = simulation.bodies(VFSI_ELASTIC);
    layers = std::max(4, static_cast<int>(std::ceil(width / h + 1.5 - 1e-9)));
    for (const vfsi::Body& body : bodies) body.require_reach(width + 1.5 * h);
  }
  bool idle(const vfsi::Simulation& /*simulation*/) const { return bodies.empty(); }

  void start(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    edge_width[0] = width;
    tracks.resize(simulation.body_count());
    for (const vfsi::Body& body : bodies) {
      tracks[body.index()].det_error = simulation.add_column(body, "det_error");
      tracks[body.index()].wave_speed = std::sqrt(body.material().rest_modulus(body.rest_centroid()) / body->density);
      simulation.field(body, "map_layer").background() = unknown;
      warn_if_thin(simulation, body, level_set[body], 5);
      const vfsi::Box solid = cells_inside(level_set[body]);
      if (solid.empty()) throw vfsi::Error("body '" + body.name() + "' covers no cell's centre; refine the grid");
      simulation.for_each_cell(body.window(), [&, xi = inverse_map[body]](int i, int j) {
        xi.set(i, j, grid.position(i, j));
        layer[body](i, j) = level_set[body](i, j) < 0 ? 0 : unknown;
      });
      rebuild(simulation, body, solid, false);
    }
  }

  void step(const vfsi::Simulation& simulation) {
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      Workspace& work = workspace();
      const Band band = band_of(simulation, body);
      const vfsi::Region known = work.advection.prepare(band);
      find_shift(band, known);
      for (const Plane& plane : planes_of(simulation, body, true)) work.advection.advance(plane);
      rebuild(simulation, body, work.surface.find_solid(band, known, inverse_map[body], level_set[body]), true);
    });
  }

  /// How far the material moves in this step, in cells. Besides the flow, it drifts from where the grid's errors have
  /// crowded it, det(grad xi) > 1, towards where there is room. That keeps errors of area from adding up.
  void find_shift(const Band& band, const vfsi::Region& known) const {
    const vfsi::Simulation& simulation = band.simulation;
    const double h = band.grid.h;
    const double scale = simulation.dt() / h;
    const double mobility = relief * std::min(tracks[band.body.index()].wave_speed * scale, 1.0);
    const vfsi::VectorField v = velocity_around(simulation, band.body);

    const vfsi::ScalarField crowding = workspace().crowding.scalar(known.box().grown(1));
    for_each_cell(simulation, known.grown(1), [=, xi = inverse_map[band.body], depth = band.layer](int i, int j) {
      const double excess = cross(corner_gradient(xi.x, i, j, h), corner_gradient(xi.y, i, j, h)) - 1;
      crowding(i, j) = corner_value(depth, i, j) == 0 ? std::min(std::max(excess, -0.5), 0.5) : 0;
    });
    workspace().advection.set_shift([=](int i, int j) {
      return scale * solid_filter(v, i, j) - mobility * corner_gradient(crowding, i - 1, j - 1, 1);
    });
  }

  void limit(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      double& speed = tracks[body.index()].speed = 0;
      for_each_image(grid, body.cells(grid), grid.box, [&](const vfsi::Box& part, int di, int dj) {
        speed = std::max(speed, simulation.largest(part, [=, v = velocity, depth = layer[body]](int i, int j) {
          const double fastest = std::max(std::abs(v.x(i + di, j + dj)), std::abs(v.y(i + di, j + dj)));
          return depth(i, j) <= 1 ? fastest : 0;
        }));
      });
    });
    double speed = 0;
    for (const Track& track : tracks) speed = std::max(speed, track.speed);
    simulation.limit_rate("elastic body's speed", speed, std::min(simulation.clock().cfl, 1.0) * grid.h);
  }

  void measure(const vfsi::Simulation& simulation) {
    const vfsi::Grid grid = simulation.grid();
    simulation.for_each_body(bodies, [&](const vfsi::Body& body) {
      const vfsi::VectorField v = velocity_around(simulation, body);
      const vfsi::VectorField xi = inverse_map[body];
      const Vec2 momentum{integral(simulation, body, v.x), integral(simulation, body, v.y)};
      body.set_centroid(body.centroid(), momentum / body->area);
      *tracks[body.index()].det_error = std::sqrt(integral(simulation, body, [xi, h = grid.h](int i, int j) {
        const double inverse = cross(gradient(xi.x, i, j, h), gradient(xi.y, i, j, h));
        return vfsi::square(1 / std::max(inverse, 0.1) - 1);
      }));
    });
  }

  /// From the map in the solid cells to all else that is known of the body.
  void rebuild(const vfsi::Simulation& simulation, const vfsi::Body& body, const vfsi::Box& solid, bool under_way) {
    const vfsi::Grid grid = simulation.grid();
    if (solid.empty()) throw broken(body);
    require_in_domain(grid, body, solid);
    keep_in_window(simulation, body, solid.grown(std::max(layers - static_cast<int>(body->reach / grid.h + 1e-9), 0)));

    Workspace& work = workspace();
    const Band band = band_of(simulation, body);
    const double depth = std::max(width + 1.5 * grid.h, std::max(3 * grid.h, 0.5 * body->reach));
    const Shell shell = work.extrapolation.extend(band, planes_of(simulation, body, under_way), layers, fit_radius);
    Surface::find_distance(band, inverse_map[body], shell, level_set[body], depth, body->reach);

    const Moments moments = moments_of(band, level_set[body]);
    const double area = grid.h * grid.h * moments.count;
    if (under_way && !(area > 0.5 * body->rest_area && area < 2 * body->rest_area)) throw broken(body);
    body->area = area;
    const vfsi::Box window = body.window();
    body.set_centroid(grid.position(window.i0, window.j0) + grid.h / moments.count * moments.first, body.velocity());
  }

  static vfsi::Error broken(const vfsi::Body& body) {
    return vfsi::Error("the field 'inverse_map' of body '" + body.name() +
                       "' has broken down, and its area is off by " +
                       "a factor of 2; shorten the step, refine the grid, stiffen the material, or list 'contact'");
  }

  template <class Term>
  double integral(const vfsi::Simulation& simulation, const vfsi::Body& body, Term term) const {
    const double h = simulation.grid().h;
    return h * h * simulation.sum(band_of(simulation, body).cells(), [=, phi = level_set[body]](int i, int j) {
      return vfsi::solid_fraction(phi(i, j), h) * term(i, j);
    });
  }

  vfsi::VectorField velocity_around(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    return seen_from(simulation, velocity, body.window(), workspace().velocity);
  }

  /// The map, and then whatever other stages have the material carry, which is known once all have started.
  std::span<const Plane> planes_of(const vfsi::Simulation& simulation, const vfsi::Body& body, bool under_way) {
    std::vector<vfsi::Field>& fields = tracks[body.index()].carried;
    if (under_way && fields.empty()) fields = simulation.fields(body);
    const double h = simulation.grid().h;
    std::vector<Plane>& planes = workspace().planes;
    planes = {{inverse_map[body].x, h, {h, 0}}, {inverse_map[body].y, h, {0, h}}};
    for (const vfsi::Field& field : fields) {
      for (int c = 0; field.has_cells() && field.carried() && c < field.size(); ++c)
        planes.push_back({field[c], 1, {}});
    }
    return planes;
  }

  Band band_of(const vfsi::Simulation& simulation, const vfsi::Body& body) const {
    return {simulation, simulation.grid(), body, layer[body]};
  }

  static Workspace& workspace() {
    thread_local Workspace work;
    return work;
  }
};

VFSI_PLUGIN(InverseMap)
