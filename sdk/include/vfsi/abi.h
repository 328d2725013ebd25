/* The boundary between the VFSI kernel and its plugins, in C. C++ authors include <vfsi/stage.hpp> or another
 * kind's header instead, and never meet this file.
 *
 * Growth    A struct that begins with `size` may gain members at its end: set `size` to its sizeof, and treat
 *           members beyond the other side's `size` as zero. Such structs are listed by pointer, in arrays that
 *           end with NULL. Other structs, and the values of constants, never change.
 * Lifetime  Whatever one side hands to the other lives until the object that it was meant for is destroyed,
 *           unless its comment says otherwise. Text is UTF-8.
 * Threads   A call comes from the stepping thread unless it is marked [any thread].
 * Failure   No exception crosses. A function that can fail returns a vfsi_error.
 */
#ifndef VFSI_ABI_H
#define VFSI_ABI_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define VFSI_ABI_VERSION 1

/* NULL on success, or else the reason. The callee owns the text, which lasts until that thread's next call. */
typedef const char* vfsi_error;

/* ---- Parameters: a type declares them, and the kernel reads, checks and documents them ---- */

enum {
  VFSI_NUMBER = 0,
  VFSI_INTEGER = 1,
  VFSI_BOOLEAN = 2,
  VFSI_VECTOR = 3, /* two numbers */
  VFSI_TEXT = 4,
  VFSI_CHOICE = 5,         /* one of `words`; its index is the number */
  VFSI_PATH = 6,           /* an input file, made absolute against the pipeline file's folder */
  VFSI_BODY = 7,           /* a body's name; its index is the number */
  VFSI_FORMULA = 8,        /* an expression of the variables in `words` */
  VFSI_VECTOR_FORMULA = 9, /* two of them */
  VFSI_SHAPES = 10,        /* child <shape> elements */
  VFSI_CHILDREN = 11,      /* child elements called `name`, whose attributes are `children` */
  /* Since 1.2. One child element of the kind `name`, such as "fast-solver", which comes in `shapes`. The fallback is
   * the name of a type. */
  VFSI_OBJECT = 12
};

enum {
  VFSI_REQUIRED = 1, /* for child elements: at least one */
  VFSI_SINGLE = 2,   /* for child elements: at most one */
  VFSI_ABOVE = 4,    /* every number must be > minimum */
  VFSI_AT_LEAST = 8, /* ... >= minimum */
  VFSI_AT_MOST = 16, /* ... <= maximum */
  VFSI_VARYING = 32, /* a number that may also be an expression of x and y; then `formula` is set */
  VFSI_IGNORED = 64, /* since 1.2: it is still accepted, and the log tells whoever sets it that it has no effect */
  /* Since 1.2. A text that names one or two surfaces, whose numbers are then in `number`. */
  VFSI_NAMES_SURFACES = 128,
  VFSI_JOINS = 256 /* ... and those two may overlap */
};

/* Since 1.2. The number of a surface is a body's index, or one of these less the number of a side or a rod's index. */
enum { VFSI_NO_SURFACE = -1, VFSI_FIRST_WALL = -2, VFSI_FIRST_ROD = -6 };

typedef struct vfsi_parameter {
  size_t size;
  const char* name;
  const char* summary;
  int type;
  unsigned flags;
  const char* fallback; /* read as if the user had written it when the attribute is absent; may be NULL */
  double minimum, maximum;
  const char* const* words;
  const struct vfsi_parameter* const* children;
} vfsi_parameter;

/* Since 1.1. Such a formula may give other values after each step. */
enum { VFSI_USES_CONTROL = 1 << 30 };

typedef struct vfsi_formula {
  size_t size;
  void* self;
  unsigned uses; /* bit n is set if the text mentions variable n, and VFSI_USES_CONTROL if it mentions a <control> */
  /* [any thread] results[c][k] is component c, with variable n at variables[n][k * strides[n]]. A result that
   * is not finite is an error. */
  vfsi_error (*evaluate)(void* self, int count, const double* const* variables, const int* strides,
                         double* const* results);
} vfsi_formula;

/* An instance of some plugin's type. The kernel owns it. */
typedef struct vfsi_object {
  size_t size;
  void* self;
  const struct vfsi_type* type;
  const void* methods; /* the interface of its kind: a vfsi_shape, a vfsi_material, ... */
  const char* label;   /* names the type and its library, for messages */
} vfsi_object;

typedef struct vfsi_value {
  size_t size;
  int present; /* written by the user, or taken from the fallback */
  double number[2];
  const char* text;
  const vfsi_formula* formula;
  const vfsi_object* const* shapes;
  const struct vfsi_value* const* const* children; /* children[element][parameter] */
} vfsi_value;

/* ---- Fields: all the state that there is. The kernel owns them and writes them to checkpoints ---- */

/* The cells begin[0] <= i < end[0], begin[1] <= j < end[1]. */
typedef struct vfsi_box {
  int begin[2], end[2];
} vfsi_box;

enum {
  VFSI_ON_GRID = 0,   /* a value in every cell of the grid */
  VFSI_IN_WINDOW = 1, /* for each body, a value in every cell of its window */
  VFSI_PER_BODY = 2,  /* for each body, `components` numbers at data[0], data[1], ... */
  VFSI_GLOBAL = 3     /* `components` numbers */
};

enum {
  VFSI_READS = 0,   /* needs an earlier stage to write it, or any stage to keep it */
  VFSI_WRITES = 1,  /* computes it afresh in every step */
  VFSI_UPDATES = 2, /* reads it, and changes it in place */
  VFSI_ADDS = 3,    /* adds to a sum, which a later stage must read; the kernel clears it after the last one */
  VFSI_KEEPS = 4,   /* gives it its first value, and evolves it from step to step */
  /* Since 1.2. A field of the grid that is no state, for outputs and programs. The stage's derive() fills it whenever
   * it is looked up by name, and before each record if that was done in start(). */
  VFSI_DERIVES = 5
};

enum {
  VFSI_OPTIONAL = 1, /* the stage does without if no other provides it, and accepts the last step's value */
  VFSI_CARRIED = 2,  /* moves with the flow if on the grid, and with the material if in an elastic window */
  /* After a stage changes a field on the grid, the kernel fills its ghost cells: with periodic images, mirror
   * images behind a wall or an open side, and `background` beyond an unbounded side. These leave that to the
   * writer: */
  VFSI_OWN_EDGES = 4,  /* on sides that are not periodic */
  VFSI_OWN_GHOSTS = 8, /* on all sides */
  VFSI_ODD = 16,       /* like vorticity, it changes sign when it is carried through a wall's mirror */
  VFSI_UNLISTED = 32,  /* of the method and not of the physics: outputs leave it out unless it is named */
  /* Since 1.2 */
  VFSI_PRIVATE = 64, /* the stage's own, and free to change: it is in no list, but can be read by its name */
  /* A field of the run with a number for each cell beside each side, whatever its `components`. It exists only on a
   * grid with an open side. */
  VFSI_ALONG_SIDES = 128
};

enum { VFSI_RIGID = 1, VFSI_ELASTIC = 2 };

/* One use of a field by a stage or an output. */
typedef struct vfsi_access {
  size_t size;
  const char* name; /* "{p}" stands for the text of parameter p */
  int place, mode;
  int components; /* 0 accepts any number, when not providing the field */
  unsigned flags;
  /* Kinds of body. A body's field exists for these kinds; any other access is void without such a body.
   * 0 means all kinds, and always. */
  unsigned bodies;
  const char* summary; /* may be NULL */
} vfsi_access;

/* Component c of cell (i, j) is
 *   data[c * component_stride + (j - box.begin[1]) * row_stride + (i - box.begin[0])],
 * for the cells of `box` and `ghosts` more on every side. The struct stays put, but `box`, the strides and
 * `data` change when a window or the grid moves. */
typedef struct vfsi_field {
  size_t size;
  const char* name;
  int place, components, ghosts;
  unsigned flags;
  vfsi_box box;
  ptrdiff_t row_stride, component_stride;
  double* data;
  double background; /* of cells that come into view; 0 unless the field's provider sets it in start() */
} vfsi_field;

/* ---- The simulation, as stages and outputs see it ---- */

enum {
  VFSI_PERIODIC = 0,
  VFSI_UNBOUNDED = 1,
  VFSI_WALL = 2,
  VFSI_SLIP_WALL = 3,
  /* Since 1.1: the open sides, which share a grid only with walls. A type without VFSI_KNOWS_CHANNELS sees them as
   * unbounded. */
  VFSI_INFLOW = 4,
  VFSI_OUTFLOW = 5
};

/* Since 1.2. An outflow's pressure rises by  resistance Q + q,  where Q is its flux and
 * compliance dq/dt = Q - q / distal_resistance.  All three are 0 if it has none. */
typedef struct vfsi_windkessel {
  double resistance, compliance, distal_resistance; /* the last may be infinite */
} vfsi_windkessel;

/* Cell (i, j) has its centre at origin + (i + 1/2, j + 1/2) h, for the whole run and for any i and j. */
typedef struct vfsi_grid {
  size_t size;
  double origin[2], h;
  vfsi_box box;                         /* moves by whole cells, between steps, when it follows a body */
  int sides[2][2];                      /* [axis][low, high] */
  const vfsi_formula* wall_speed[2][2]; /* along the wall, of x, y, t; NULL if at rest */

  /* Since 1.1 */
  const vfsi_formula* inflow_velocity[2][2];  /* a vector, of x, y, t */
  const vfsi_formula* outflow_pressure[2][2]; /* of t; NULL for 0 */

  /* Since 1.2 */
  vfsi_windkessel windkessel[2][2];
  /* The bottom side, which is listed as a slip wall, is the axis y = 0 of a flow with no swirl. Masses, forces,
   * energies and fluxes are then those of whole rings. Only types with VFSI_KNOWS_AXIS meet such a grid. */
  int axisymmetric;
} vfsi_grid;

typedef struct vfsi_fluid {
  size_t size;
  double density, viscosity, gravity[2];
  const vfsi_formula* free_stream; /* a vector, of t */

  /* Since 1.2. Stokes flow: nothing has inertia, and densities give only weights. */
  int stokes;
  /* NULL for a Newtonian fluid. Otherwise `viscosity` is that at rest, and the field `viscosity` has the local one. */
  const vfsi_object* rheology;
} vfsi_fluid;

/* The step is chosen at <record/>. Stages after it advance from `time` by `dt`. Stages before it complete the
 * state at `time`, and their `dt` is the step that led there, or 0 at the start. */
typedef struct vfsi_clock {
  size_t size;
  int64_t step;
  double time, dt, previous_dt, end, cfl, lcfl;
  double full_dt; /* what `dt` would be if it were not cut to end on a record; no more than records are apart */
  int implicit;   /* `full_dt` may exceed the limits of limit_explicit_step() */
  /* How often an earlier state has been put back, by a program or to take a step again. When it changes, whatever a
   * stage has worked out from the state and keeps outside the fields is stale. */
  int64_t restores;

  /* Since 1.2 */
  int advancing; /* the stages after <record/> are at work, so that the step ends at `time + dt` */
  int steady;    /* only the final state matters, so steps need not be accurate */
  /* The last step in which a formula of t or a control has jumped, or something has come or gone; 0 if none. */
  int64_t last_jump;
  double tolerance; /* of <time>, for a stage that limits the step by an error of its own */
} vfsi_clock;

/* Since 1.2. A hole in an elastic body that is fed with fluid. One of its two formulas of t is NULL. */
typedef struct vfsi_cavity {
  size_t size;
  const char* name;
  double at[2]; /* a point in it at the start */
  const vfsi_formula *pressure, *volume;
  double response_time; /* in which a jump in `volume` is made up; 0 if none is given */
} vfsi_cavity;

typedef struct vfsi_body {
  size_t size;
  const char* name;
  int index;
  unsigned kind;
  double density, viscosity;
  const vfsi_object *shape, *material, *activation, *motion; /* NULL where there is none */
  int embedded_in; /* of a rigid body, the first elastic one that it clamps; or else -1 */
  int endless[2];  /* the shape has no bounds along this axis; along a periodic one, it fills the period */

  /* The shape as it was given, within the grid along an endless axis. Its coordinates are "material". */
  double bounds[2][2]; /* [low, high][axis] */
  double rest_area, rest_centroid[2];
  double rest_moment; /* the integral of r^2 about the centroid */
  double rest_radius; /* no point is farther from the centroid */
  double pivot[2];    /* the point that `displacement` refers to: the centroid, unless the motion names one */

  /* How far outside the surface `level_set` must be a true distance; beyond, it is only known to be no less.
   * A stage may raise it in prepare(). */
  double reach;
  /* Covers the body, its reach and VFSI_WINDOW_MARGIN cells more. It is not wrapped or cut at the grid's
   * edge; along an endless axis it is the grid with that same border. */
  vfsi_box window;

  /* Kept current by the stage that moves the body. Positions are not wrapped. */
  double centroid[2], velocity[2], area;
  double displacement[3], rate[3]; /* of a rigid body: x, y and angle, and their time derivatives */

  /* Since 1.1. A body is absent until it enters, and once it has reached an open side. It then keeps its fields, and
   * takes no part. The kernel changes this between steps. */
  int absent;
  double enters;

  /* Since 1.2. The bodies of the other kind that it overlaps at the start, by their indices and ending with -1. The
   * rigid one of such a pair clamps the elastic one. */
  const int* clamped_to;
  const vfsi_cavity* const* cavities;
} vfsi_body;

enum { VFSI_WINDOW_MARGIN = 4 };

struct vfsi_rod; /* of <vfsi/abi_rods.h> */

typedef struct vfsi_probe {
  size_t size;
  const char* name;
  double at[2];
  int body; /* whose material point `at` is, or -1 */

  /* Since 1.1 */
  const struct vfsi_rod* rod; /* that it sits on, or NULL */
  double along;               /* where: 2.5 is halfway from node 2 to node 3 */

  /* Since 1.2. From the start of a line to its end; `at` is then its middle. Both are 0 for a point. */
  double line[2];
} vfsi_probe;

/* Since 1.2. Numbers that show a motion, such as a body's velocity, and that change smoothly if the steps follow it.
 * The kernel estimates the error of each step from them. The stage sets all but `count` in show_signals(). */
typedef struct vfsi_signal {
  size_t size;
  int count;
  double* values; /* a NaN is left out, for as long as it is one */
  int shown;      /* the values are current; the kernel clears this */
  double least;   /* their error is judged against their own size, or against this if it is greater */
  double noise;   /* an error of no more than about this over the step's length is noise; for a velocity, a distance */
} vfsi_signal;

enum { VFSI_LOG_INFO = 0, VFSI_LOG_WARNING = 1 };

typedef struct vfsi_simulation vfsi_simulation;
struct vfsi_terms; /* of <vfsi/abi_terms.h> */

typedef struct vfsi_host {
  size_t size;
  /* [any thread] A field of the grid or the whole run if `body` is NULL, or else of that body. NULL if there
   * is none, and always before start(). */
  vfsi_field* (*find_field)(const vfsi_simulation*, const vfsi_body* body, const char* name);
  /* [any thread] The same fields by number, from 0 until NULL. */
  vfsi_field* (*field_at)(const vfsi_simulation*, const vfsi_body* body, int index);
  /* In start(): makes a field of zeros that the caller keeps, when its layout is known only by then. */
  vfsi_error (*create_field)(const vfsi_simulation*, const vfsi_body* body, const vfsi_access*, vfsi_field**);
  /* Fills ghost cells now, for a stage that needs them between two of its own passes. */
  void (*fill_ghosts)(const vfsi_simulation*, vfsi_field*);
  /* [any thread, one for each body] Cells that stay in the window keep their values, in all of its fields. */
  vfsi_error (*move_window)(const vfsi_simulation*, vfsi_body*, vfsi_box window);

  /* [any thread] Runs task(context, k) for 0 <= k < count on all threads, or in turn if called from a task.
   * Returns the failure with the lowest k. */
  vfsi_error (*parallel)(const vfsi_simulation*, int count, vfsi_error (*task)(void* context, int k), void* context);
  /* In limit(): the next step must not exceed `dt`. The log shows `name`. */
  void (*limit_step)(const vfsi_simulation*, const char* name, double dt);
  /* At step 0, before <record/>: the first state is not settled, so run those stages once more (up to 100
   * times). */
  void (*repeat_start)(const vfsi_simulation*);
  /* In start(): adds a column to the series, called BODY.name if `body` is not NULL. The number is state. */
  vfsi_error (*add_column)(const vfsi_simulation*, const vfsi_body* body, const char* name, double** value);
  /* [any thread] A warning that repeats an earlier one to the letter is dropped. */
  void (*log)(const vfsi_simulation*, int level, const char* message);
  /* An optional service by name, such as VFSI_FILES, or NULL. */
  const void* (*service)(const vfsi_simulation*, const char* name);

  /* Since 1.1 */
  /* In limit(): a step longer than `dt` needs the stage's term to be implicit. It is then accurate up to `longest`,
   * which is infinite if a signal shows its error, and costs about `price` plain steps. The kernel takes the cheaper
   * way, unless <time> names a scheme. */
  void (*limit_explicit_step)(const vfsi_simulation*, const char* name, double dt, double longest, double price);
  /* For a stage that solves, and has no open_terms(): calls terms() on all stages. */
  vfsi_error (*gather_terms)(const vfsi_simulation*, const struct vfsi_terms*);
  /* The sum of energy() over all stages. */
  vfsi_error (*gather_energy)(const vfsi_simulation*, double* energy);
  /* From start() on: whether another stage that is not idle has any of these flags of vfsi_type. */
  int (*other_stage_has)(const vfsi_simulation*, unsigned flags);
  /* Adds to the count of iterations that the log gives for this stage. */
  void (*count_iterations)(const vfsi_simulation*, int count);

  /* Since 1.2. Adds to a count of this stage's work, such as "factorisations", whose total the log gives. */
  void (*count_work)(const vfsi_simulation*, const char* name, double amount);
  /* In start(). The log shows `name` when the signal decides a step. */
  vfsi_error (*add_signal)(const vfsi_simulation*, const char* name, int count, vfsi_signal**);
  /* In show_signals(): velocities have jumped in a way that no shorter step would smooth, as in an impact. The error
   * of this step is not judged. */
  void (*excuse_step)(const vfsi_simulation*);
  /* Like add_column(), for one that the stage has gained since some release. The earlier columns keep their places in
   * the series, a checkpoint may lack it, and its name may be taken already. */
  vfsi_error (*append_column)(const vfsi_simulation*, const vfsi_body* body, const char* name, double** value);
} vfsi_host;

/* Each stage and output has its own, by which the kernel knows who calls. */
struct vfsi_simulation {
  size_t size;
  void* kernel;
  const vfsi_host* host;
  const char* name;
  const vfsi_grid* grid;
  const vfsi_fluid* fluid;
  const vfsi_clock* clock;
  int threads, body_count, probe_count;
  vfsi_body* const* bodies;
  const vfsi_probe* const* probes;

  /* Since 1.1 */
  int rod_count;
  const struct vfsi_rod* const* rods; /* and membranes */

  /* Since 1.2. The pairs of surfaces that attributes with VFSI_JOINS name: two numbers for each. */
  int joined_count;
  const int* joined;
};

/* ---- Types, and the one symbol that a library exports ---- */

enum {
  VFSI_MOVES_RIGID = 1,
  VFSI_MOVES_ELASTIC = 2,
  VFSI_COUPLES_RIGID = 4, /* makes the flow feel such bodies */
  VFSI_COUPLES_ELASTIC = 8,
  VFSI_CARRIES = 16, /* moves the grid's carried fields */
  /* The stage stores only results of arithmetic, so that the processor flags any NaN or overflow, and the
   * kernel need not search its fields for them after every step. */
  VFSI_ARITHMETIC_ONLY = 32,
  VFSI_SOLVES = 64,             /* gathers the stages' terms, and finds the velocity that they give */
  VFSI_APPLIES_VISCOSITY = 128, /* the fluid's, and with it the walls' friction */
  VFSI_APPLIES_GRAVITY = 256,   /* to bodies */
  VFSI_APPLIES_INERTIA = 512,   /* of elastic bodies, where it differs from the fluid's */
  VFSI_FREES_RIGID = 1024,      /* lets forces move rigid bodies */
  /* An output that only shows what the others write. Every run has it, and it comes last. */
  VFSI_SUMMARIZES = 2048,
  /* An output that --check may make with set-up="true" and folder="set-up", to draw set-up.png. */
  VFSI_DRAWS_SET_UP = 4096,
  /* An output that writes each record by append_row(). A program that drives the run reads its columns from one. */
  VFSI_TABULATES = 8192,
  /* The stage or output knows of open sides and of absent bodies. One that does not is refused in a run that has them,
   * if its roles and fields show that it could be misled. */
  VFSI_KNOWS_CHANNELS = 16384,
  VFSI_MOVES_RODS = 32768, /* and makes the flow feel them */

  /* Since 1.2 */
  VFSI_GIVES_WAY = 1 << 16, /* the stage is idle if another has one of its roles */
  /* The stage only derives fields for others to read. Every run has it, unless another stage provides one of those. It
   * runs before outputs write, and in every step only if a stage or a program may read them. */
  VFSI_ON_DEMAND = 1 << 17,
  /* The stage knows of Stokes flow. One that does not is refused there, if its roles give anything inertia. */
  VFSI_KNOWS_STOKES = 1 << 18,
  VFSI_KEEPS_APART = 1 << 19, /* applies contact, to rods at least */
  VFSI_INFLATES = 1 << 20,    /* feeds the bodies' cavities */
  VFSI_APPLIES_WINDKESSEL = 1 << 21,
  /* A run gets the stage unlisted, just before <record/>, if an output reads or names a field that only it provides. */
  VFSI_ON_REQUEST = 1 << 22,
  VFSI_KNOWS_AXIS = 1 << 23, /* a type of any kind that lacks this is refused in an axisymmetric run */
  VFSI_APPLIES_RHEOLOGY = 1 << 24
};

typedef struct vfsi_type {
  size_t size;
  /* "stage", "output", "material", "activation", "shape", "motion", "rod-law", "fast-solver" or "rheology" */
  const char* kind;
  const char* name;
  const char* summary;
  unsigned flags;
  const vfsi_parameter* const* parameters; /* may be NULL */
  const vfsi_access* const* accesses;      /* may be NULL */
  /* `values` has one entry for each parameter. */
  vfsi_error (*create)(const vfsi_value* const* values, void** self);
  void (*destroy)(void* self);
  /* A table of functions by name, such as VFSI_STAGE, or NULL. <vfsi/abi_kinds.h> has those of the kinds. */
  const void* (*interface)(const char* name);
  /* Since 1.1. Fields that the type has gained or dropped since some release; may be NULL. A checkpoint may lack
   * them, and they then hold their background; or have them, and they are then passed over. */
  const char* const* changed_fields;
} vfsi_type;

typedef struct vfsi_plugin {
  uint32_t abi_version; /* comes first in every version */
  size_t size;
  vfsi_error error; /* why the library cannot be used; then `types` is not read */
  const vfsi_type* const* types;
} vfsi_plugin;

__attribute__((visibility("default"))) const vfsi_plugin* vfsi_plugin_entry(void);

#ifdef __cplusplus
}
#endif

#endif
