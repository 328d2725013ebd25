/* A stage that does nothing, with the one flaw that a macro chooses. TWIN only has a built-in stage's name, and
 * LATER_SDK a table of functions that has grown. */
#include <vfsi/abi_kinds.h>

#ifdef MISSING_SYMBOL
void function_of_another_library(void);
#endif

#ifdef NO_ENTRY
#define vfsi_plugin_entry some_other_function
#endif

static vfsi_error create(const vfsi_value* const* values, void** self) {
  (void)values;
  *self = NULL;
#ifdef MISSING_SYMBOL
  function_of_another_library();
#endif
  return NULL;
}

static const void* interface(const char* name) {
#if defined(LATER_SDK)
  static const struct {
    vfsi_stage known;
    const char* unknown[4];
  } stage = {{.size = sizeof(stage)}, {"a", "b", "c", "d"}};
#elif defined(TOO_SMALL)
  static const vfsi_stage stage = {.size = offsetof(vfsi_stage, measure)};
#else
  static const vfsi_stage stage = {.size = sizeof(vfsi_stage)};
#endif
  (void)name;
#ifdef NO_INTERFACE
  (void)stage;
  return NULL;
#else
  return &stage;
#endif
}

const vfsi_plugin* vfsi_plugin_entry(void) {
  static const vfsi_type type = {.size = sizeof(vfsi_type),
                                 .kind = "stage",
                                 .name = "remeshing",
                                 .summary = "Does nothing.",
                                 .flags = VFSI_CARRIES,
                                 .create = create,
                                 .interface = interface};
  static const vfsi_type* const types[] = {&type, NULL};
  static vfsi_plugin plugin = {VFSI_ABI_VERSION, sizeof(vfsi_plugin), NULL, types};
#ifdef LATER_ABI
  plugin.abi_version = VFSI_ABI_VERSION + 1;
#endif
  return &plugin;
}
