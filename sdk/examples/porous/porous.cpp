// A porous body at rest, by Brinkman's law: f = -(mu / permeability) v. As a term of the solve it needs no short step.
#include <vfsi/numerics/faces.hpp>
#include <vfsi/numerics/mollifier.hpp>
#include <vfsi/stage.hpp>

struct Porous {
  double permeability;
  vfsi::Shape shape;
  vfsi::Rows drags;

  static void describe(vfsi::Description<Porous>& d) {
    d.stage("porous", "Fills a shape with a porous medium.");
    d.required("permeability", &Porous::permeability, "An area").positive();
    d.required("shape", &Porous::shape, "Where the medium is");
  }

  void terms(const vfsi::Simulation& simulation, const vfsi::Terms& terms) {
    const vfsi::Grid grid = simulation.grid();
    const double weight = simulation.fluid().viscosity / permeability * grid.h * grid.h;
    drags.clear();
    for (int axis = 0; axis < 2; ++axis) {
      for (int j = grid.box.j0; j < grid.box.j1; ++j) {
        for (int i = grid.box.i0; i < grid.box.i1; ++i) {
          const double share = vfsi::solid_fraction(shape.distance(face_position(grid, axis, i, j)), grid.h);
          if (share > 0) drags.face(axis, i, j).pull(share * weight);
        }
      }
    }
    terms.add(drags, vfsi::Account::dissipated);
  }
};

VFSI_PLUGIN(Porous)
