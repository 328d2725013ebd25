// Linked into each program of a sanitized build.

/// The runtimes of GCC 12 and clang 14 guess the size of a plugin's thread-local block from its address. If that is 16
/// bytes into a page they guess wrongly, and the leak check crashes. Without the guess it still scans those blocks.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] const char* __asan_default_options() { return "intercept_tls_get_addr=0"; }
