#include "input/elements.hpp"

#include "input/limits.hpp"

namespace vfsi::kernel {
namespace {

template <class Body>
void describe_body(Parameters<Body>& d) {
  d.required("name", &Body::name, "Names its columns, and the body in other elements");
  d.optional("density", &Body::density, "Density; by default the fluid's").positive();
  d.optional("enters", &Body::enters, "Time at which it appears, where its shape was given").non_negative();
}

template <class Curve>
void describe_curve(Parameters<Curve>& d) {
  d.required("name", &Curve::name, "Names its columns, and itself in other elements");
  d.optional("mass", &Curve::mass,
             "Per unit length, or on an axis area, beyond that of the fluid that it displaces, at the arc length s")
      .of({"s"})
      .non_negative()
      .fallback("0")
      .raw()
      .flags |= was_a_number;
  d.optional("bending-stiffness", &Curve::bending_stiffness, "Moment per unit curvature, at the arc length s")
      .of({"s"})
      .non_negative()
      .fallback("0");
  d.optional("stretch-stiffness", &Curve::stretch_stiffness, "Tension per unit strain; without it, it is inextensible")
      .of({"s"})
      .non_negative();
  d.optional("tension", &Curve::tension, "At rest").non_negative();
  d.optional("curvature", &Curve::curvature, "At rest, positive to the left; by default that which it is given")
      .of({"s", "t"});
  d.optional("enters", &Curve::enters, "Time at which it appears, where it was given").non_negative();
}

template <class Element>
void describe_side(Parameters<Element>& d, const char* summary) {
  d.choice("side", &Element::side, {"left", "right", "bottom", "top"}, summary).fallback("").raw().flags |=
      VFSI_REQUIRED;
}

}  // namespace

void SimulationElement::describe(Parameters<SimulationElement>& d) {
  d.optional("format", &SimulationElement::format, "Version of the file format").at_least(1);
  d.optional("name", &SimulationElement::name, "Names the output folder; by default the file's name");
}

void ParameterElement::describe(Parameters<ParameterElement>& d) {
  d.required("name", &ParameterElement::name, "Letters, digits and _, beginning with a letter");
  d.required("value", &ParameterElement::value, "An expression of earlier parameters");
}

void ControlElement::describe(Parameters<ControlElement>& d) {
  d.required("name", &ControlElement::name, "Letters, digits and _, beginning with a letter");
  d.optional("value", &ControlElement::value, "Its value until a program changes it");
}

void TableElement::describe(Parameters<TableElement>& d) {
  d.required("name", &TableElement::name, "Of the function: letters, digits and _, beginning with a letter");
  d.required("file", &TableElement::file, "A CSV file, whose first column is the argument");
  d.optional("column", &TableElement::column,
             "Of the values: its heading, or its number from 1; by default the second");
  d.optional("periodic", &TableElement::periodic, "It repeats for ever");
  d.optional("period", &TableElement::period, "Of that, if it is longer than from the first row to the last")
      .positive();
  d.optional("smooth", &TableElement::smooth, "Joins the points by cubics in place of straight lines");
}

void RepeatElement::describe(Parameters<RepeatElement>& d) {
  d.optional("index", &RepeatElement::index, "The parameter that counts the turns, from 0");
  d.required("count", &RepeatElement::count, "Number of turns").non_negative().at_most(limits::repeat_count);
}

void PluginElement::describe(Parameters<PluginElement>& d) {
  d.required("path", &PluginElement::path, "The library, relative to this file");
}

void WallElement::describe(Parameters<WallElement>& d) {
  describe_side(d, "Which wall");
  d.required("velocity", &WallElement::velocity, "Speed along the wall, towards greater x or y").of({"x", "y", "t"});
}

void InflowElement::describe(Parameters<InflowElement>& d) {
  describe_side(d, "Which inflow");
  d.required("velocity", &InflowElement::velocity, "Of the fluid there, but where a body covers the side")
      .of({"x", "y", "t"});
}

void OutflowElement::describe(Parameters<OutflowElement>& d) {
  describe_side(d, "Which outflow");
  d.optional("pressure", &OutflowElement::pressure, "All along it, less the hydrostatic part").of({"t"}).fallback("0");
  d.optional("resistance", &OutflowElement::resistance, "Of a Windkessel: the pressure that a unit of flux adds")
      .non_negative();
  d.optional("compliance", &OutflowElement::compliance, "The volume that it stores for a unit of pressure")
      .non_negative();
  d.optional("distal-resistance", &OutflowElement::distal_resistance, "Through which that volume drains")
      .non_negative();
}

void DomainElement::describe(Parameters<DomainElement>& d) {
  d.optional("origin", &DomainElement::origin, "The lower left corner");
  d.required("size", &DomainElement::size, "Width and height").positive();
  d.required("cells", &DomainElement::cells, "Number of square cells along x and y, or along x alone")
      .at_least(4)
      .at_most(limits::cells)
      .raw()
      .flags |= second_is_optional;
  d.optional("x", &DomainElement::x,
             "Left and right: periodic, or one or two of unbounded, wall, slip-wall, inflow and outflow");
  d.optional("y", &DomainElement::y,
             "Bottom and top, likewise; the bottom may also be the axis of an axisymmetric run");
  d.optional("follow", &DomainElement::follow,
             "A body, rod or membrane that the grid moves with, along its unbounded axes");
  d.children("wall", &DomainElement::walls, "A wall that slides");
  d.children("inflow", &DomainElement::inflows, "The flow through a side that is an inflow");
  d.children("outflow", &DomainElement::outflows, "An outflow with a pressure other than 0, or a Windkessel");
}

void FluidElement::describe(Parameters<FluidElement>& d) {
  d.optional("density", &FluidElement::density, "Density").positive();
  d.optional("viscosity", &FluidElement::viscosity, "Dynamic viscosity; with a rheology, the whole of it at rest")
      .non_negative();
  d.optional("gravity", &FluidElement::gravity, "Acceleration of gravity");
  d.optional("free-stream", &FluidElement::free_stream, "Velocity far away").of({"t"}).fallback("0, 0");
  d.optional("vorticity", &FluidElement::vorticity, "dv/dx - du/dy at the start").of({"x", "y"}).fallback("0");
  d.optional("inertia", &FluidElement::inertia, "If false, the flow is Stokes flow: densities give only weights");
}

void TimeElement::describe(Parameters<TimeElement>& d) {
  d.required("end", &TimeElement::end, "Time at which the run ends").non_negative();
  d.optional("tolerance", &TimeElement::tolerance,
             "Error that the steps may add: to a position as a share of the path, to another column of its range")
      .at_least(1e-6)
      .at_most(0.1);
  d.optional("cfl", &TimeElement::cfl, "Bound on the cells that a body or a wave crosses in a step").positive();
  d.optional("lcfl", &TimeElement::lcfl, "Bound on the step times the velocity gradient").positive();
  d.optional("max-step", &TimeElement::max_step, "Longest step").positive();
  d.optional("step", &TimeElement::step, "A fixed step, in place of the stable one").positive();
  d.choice("scheme", &TimeElement::scheme, {"automatic", "explicit", "implicit"},
           "Whether steps may pass the limits of viscosity, stiffness and diffusion; by default when that is cheaper");
  d.optional("steady", &TimeElement::steady, "Only the final state matters, and the run ends when it is reached");
  d.optional("until", &TimeElement::until, "A formula of t and the series' columns; the run ends once it is true");
}

void PipelineElement::describe(Parameters<PipelineElement>& d) {
  d.optional("base", &PipelineElement::base,
             "An installed list of stages, such as standard, which the children only amend");
}

void TermsElement::describe(Parameters<TermsElement>& d) {
  d.required("of", &TermsElement::of, "The type of a stage that is listed elsewhere");
}

void RigidBodyElement::describe(Parameters<RigidBodyElement>& d) { describe_body(d); }

void CavityElement::describe(Parameters<CavityElement>& d) {
  d.required("name", &CavityElement::name, "Names its columns");
  d.required("at", &CavityElement::at, "A point in the hole");
  d.optional("pressure", &CavityElement::pressure, "Within it; that at unbounded sides is 0").of({"t"});
  d.optional("volume", &CavityElement::volume, "Or else its volume, which in the plane is an area")
      .of({"t"})
      .positive();
  d.optional("response-time", &CavityElement::response_time,
             "Time constant with which a jump in `volume` is followed; by default 1% of the run, or less if a control "
             "changes often")
      .positive();
}

void ElasticBodyElement::describe(Parameters<ElasticBodyElement>& d) {
  describe_body(d);
  d.optional("viscosity", &ElasticBodyElement::viscosity, "Dynamic viscosity; by default the fluid's").non_negative();
  d.children("cavity", &ElasticBodyElement::cavities, "A hole in it that is inflated");
}

void RodElement::describe(Parameters<RodElement>& d) {
  describe_curve(d);
  d.optional("from", &RodElement::from, "The start of a straight rod");
  d.optional("to", &RodElement::to, "Its end");
  d.optional("path", &RodElement::path, "Or else its centre line, as u goes from 0 to 1").of({"u"});
  d.optional("file", &RodElement::file, "Or else a list of points on it: CSV, TSV, or IB2d's .vertex");
  d.optional("fiber", &RodElement::fiber,
             "Of several in that file: its number from 1; all, for the rods NAME1, NAME2 and so on; or joined");
  d.optional("scale", &RodElement::scale, "Factor on the centre line, as for a file in other units").positive();
  d.optional("angle", &RodElement::angle, "Anticlockwise turn of the centre line about the origin");
  d.optional("position", &RodElement::position, "Where that origin goes");
  d.choice("start", &RodElement::start, {"free", "pinned", "clamped"}, "How its start is held");
  d.choice("end", &RodElement::end, {"free", "pinned", "clamped"}, "How its end is held");
  d.optional("start-body", &RodElement::start_body, "The body that holds its start, in place of the world");
  d.optional("end-body", &RodElement::end_body, "The body that holds its end");
  d.optional("endless", &RodElement::endless, "Its end joins the periodic image of its start");
}

void MembraneElement::describe(Parameters<MembraneElement>& d) {
  describe_curve(d);
  d.optional("viscosity", &MembraneElement::viscosity, "Dynamic viscosity of the fluid inside; by default the fluid's")
      .non_negative();
  d.optional("density", &MembraneElement::density, "Of the fluid inside; by default the fluid's").positive();
  d.optional("prestretch", &MembraneElement::prestretch,
             "Its size over that at which it is free of strain, as in an inflated capsule")
      .positive();
}

void ProbeElement::describe(Parameters<ProbeElement>& d) {
  d.required("name", &ProbeElement::name, "Names its columns");
  d.optional("at", &ProbeElement::at, "Position");
  d.optional("from", &ProbeElement::from, "Or else the start of a line, for the flux through it and its mean pressure");
  d.optional("to", &ProbeElement::to, "Its end");
  d.optional("body", &ProbeElement::body, "A body, rod or membrane whose material point it follows").raw().flags |=
      rod_would_do;
}

void OutputElement::describe(Parameters<OutputElement>& d) {
  d.optional("every", &OutputElement::every,
             "Simulated time between records, or 0 for every step; by default whenever another output writes")
      .non_negative();
}

const std::vector<CoreElement>& core_elements() {
  static const std::vector<CoreElement> elements{
      {"simulation",
       "The whole file.",
       declaration<SimulationElement>().raw(),
       {"plugin", "control", "table", "domain", "fluid", "time", "rigid-body", "elastic-body", "rod", "membrane",
        "probe", "pipeline", "output"}},
      {"parameter", "A number with a name, for expressions and --set.", declaration<ParameterElement>().raw(), {}},
      {"control",
       "A number for formulas, which a program may change between steps.",
       declaration<ControlElement>().raw(),
       {}},
      {"table", "A function for formulas, from a file of values.", declaration<TableElement>().raw(), {}},
      {"repeat", "Repeats its children; {i} in their attributes is the turn.", declaration<RepeatElement>().raw(), {}},
      {"plugin", "Loads a library, whose types replace any of the same name.", declaration<PluginElement>().raw(), {}},
      {"domain", "The grid and its sides.", declaration<DomainElement>().raw(), {}},
      {"fluid", "The fluid, and its flow at the start.", declaration<FluidElement>().raw(), {"rheology"}},
      {"time", "The end of the run, and the size of its steps.", declaration<TimeElement>().raw(), {}},
      {"rigid-body",
       "A body that keeps its shape. With no motion it is free.",
       declaration<RigidBodyElement>().raw(),
       {"shape", "motion"}},
      {"elastic-body",
       "A soft, incompressible body.",
       declaration<ElasticBodyElement>().raw(),
       {"shape", "material", "activation"}},
      {"rod",
       "A filament or sheet with no thickness, which bends and may stretch.",
       declaration<RodElement>().raw(),
       {"rod-law"}},
      {"membrane",
       "A closed rod along the outline of a shape, with fluid inside.",
       declaration<MembraneElement>().raw(),
       {"shape", "rod-law"}},
      {"probe", "Samples the flow at a point, or along a line.", declaration<ProbeElement>().raw(), {}},
      {"pipeline",
       "The stages of one step, in order.",
       declaration<PipelineElement>().raw(),
       {"stage", "terms", "record"}},
      {"terms",
       "Where a stage that is listed after the solve adds its terms to it.",
       declaration<TermsElement>().raw(),
       {}},
      {"record",
       "Where in the step the state is that of one instant. Outputs sample it, and the next step is chosen.",
       declaration<EmptyElement>().raw(),
       {}},
  };
  return elements;
}

const CoreElement* core_element(std::string_view name) {
  for (const CoreElement& element : core_elements()) {
    if (name == element.name) return &element;
  }
  return nullptr;
}

}  // namespace vfsi::kernel
