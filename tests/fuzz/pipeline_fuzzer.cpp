// Any bytes give a set-up or an InputError, and a set-up's own text reads back unchanged. What follows a form feed
// is a --set. The types are all in this file, so no input can make it load a library or open a file.
#include <cstdint>
#include <cstdlib>

#include "harness.hpp"
#include "input/setup.hpp"
#include "sample_stage.hpp"

namespace {

using namespace vfsi;

struct Nest {
  std::vector<Shape> parts;

  static void describe(Description<Nest>& d) {
    d.shape("nest", "Holds shapes.");
    d.optional("shape", &Nest::parts, "Its parts");
  }
  static double distance(Vec2 point) { return norm(point) - 1; }
  static Bounds bounds() { return {{-1, -1}, {1, 1}}; }
};

struct Free {
  static void describe(Description<Free>& d) { d.motion("free", "Is not guided."); }
  static Guides guide(double /*time*/, double /*dt*/) { return {}; }
};

std::string resolved(const std::string& bytes, const kernel::Words& settings) {
  const kernel::Document document(bytes, "/fuzz.xml");
  if (document.text().find("<plugin") != std::string::npos) return {};
  kernel::ReadOptions options;
  options.settings = settings;
  options.own_types = {testing::type_of<testing::SampleStage>(), testing::type_of<Nest>(), testing::type_of<Free>()};
  return kernel::read_setup(document, options)->text;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string bytes(data, data + size);
  const std::size_t feed = bytes.find('\f');
  std::string text;
  try {
    text = resolved(bytes.substr(0, feed),
                    feed != std::string::npos ? kernel::Words{bytes.substr(feed + 1)} : kernel::Words());
  } catch (const kernel::InputError&) {
  }
  if (!text.empty() && resolved(text, {}) != text) std::abort();
  return 0;
}
