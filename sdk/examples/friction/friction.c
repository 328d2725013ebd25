// Friction with the bed of a shallow layer: d(omega)/dt = -r omega, solved exactly over each step.
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <vfsi/abi_kinds.h>

typedef struct {
  double rate;
} Friction;

static vfsi_error create(const vfsi_value* const* values, void** self) {
  Friction* friction = malloc(sizeof(Friction));
  if (friction == NULL) return "out of memory";
  friction->rate = values[0]->number[0];
  *self = friction;
  return NULL;
}

static vfsi_error step(void* self, const vfsi_simulation* simulation) {
  const Friction* friction = self;
  const vfsi_field* vorticity = simulation->host->find_field(simulation, NULL, "vorticity");
  const vfsi_box box = vorticity->box;
  const double decay = exp(-friction->rate * simulation->clock->dt);
  for (int j = 0; j < box.end[1] - box.begin[1]; ++j) {
    double* row = vorticity->data + j * vorticity->row_stride;
    for (int i = 0; i < box.end[0] - box.begin[0]; ++i) row[i] *= decay;
  }
  return NULL;
}

static const void* find_interface(const char* name) {
  static const vfsi_stage stage = {.size = sizeof(vfsi_stage), .step = step};
  return strcmp(name, VFSI_STAGE) == 0 ? &stage : NULL;
}

static const vfsi_parameter rate = {
    .size = sizeof(vfsi_parameter),
    .name = "rate",
    .summary = "Rate of decay r",
    .type = VFSI_NUMBER,
    .flags = VFSI_REQUIRED | VFSI_AT_LEAST,
    .minimum = 0,
};

static const vfsi_access vorticity = {
    .size = sizeof(vfsi_access),
    .name = "vorticity",
    .place = VFSI_ON_GRID,
    .mode = VFSI_UPDATES,
    .components = 1,
};

static const vfsi_type type = {
    .size = sizeof(vfsi_type),
    .kind = "stage",
    .name = "friction",
    .summary = "Slows the flow in proportion to its speed.",
    .parameters = (const vfsi_parameter* const[]){&rate, NULL},
    .accesses = (const vfsi_access* const[]){&vorticity, NULL},
    .create = create,
    .destroy = free,
    .interface = find_interface,
};

const vfsi_plugin* vfsi_plugin_entry(void) {
  static const vfsi_type* const types[] = {&type, NULL};
  static const vfsi_plugin plugin = {.abi_version = VFSI_ABI_VERSION, .size = sizeof(vfsi_plugin), .types = types};
  return &plugin;
}
