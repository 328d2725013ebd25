#include "loader/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <vfsi/error.hpp>

#include "input/words.hpp"

namespace vfsi::kernel {
namespace {

void require(bool holds, const std::string& otherwise) {
  if (!holds) throw Error(otherwise);
}

/// No struct has been smaller than it is now.
template <class T>
void require_size(const T& declared, const char* name) {
  require(declared.size >= sizeof(T), fmt::format("a {0} has size {1}; set it to sizeof({0})", name, declared.size));
}

bool is_keyword(const char* text) {
  const std::string word = lower_case(text != nullptr ? text : "");
  return !word.empty() && word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") == std::string::npos;
}

void check_parameters(const vfsi_parameter* const* parameters, std::set<std::string> taken, int depth) {
  require(depth < 16, "its child elements nest without end; declare them as a tree");
  for (const vfsi_parameter* parameter : listed(parameters)) {
    require_size(*parameter, "vfsi_parameter");
    require(is_keyword(parameter->name), "an attribute's name is missing or odd; use letters, digits and hyphens");
    const auto fault = [&](const char* what) { return fmt::format("the attribute '{}' {}", parameter->name, what); };
    require(parameter->type >= VFSI_NUMBER && parameter->type <= VFSI_CHILDREN,
            fault("has an unknown type; use one of <vfsi/abi.h>"));
    require(parameter->summary != nullptr, fault("has no summary; give it one"));
    require(
        taken.insert(is_element(*parameter) ? fmt::format("<{}", element_name(*parameter)) : parameter->name).second,
        fault("is declared twice, or is the kernel's own; rename it"));
    const std::size_t words = words_of(parameter->words).size();
    require(parameter->type != VFSI_CHOICE || words > 0, fault("is a choice of no words; list them"));
    require(parameter->type == VFSI_CHOICE || words <= 32, fault("has more than 32 variables; use fewer"));
    if (parameter->type == VFSI_CHILDREN) check_parameters(parameter->children, {"<repeat", "<parameter"}, depth + 1);
  }
}

void check_accesses(const vfsi_type& type) {
  for (const vfsi_access* access : listed(type.accesses)) {
    require_size(*access, "vfsi_access");
    require(access->name != nullptr && *access->name != '\0', "a field has no name; give it one");
    const auto fault = [&](const char* what) { return fmt::format("the field '{}' {}", access->name, what); };
    require(access->place >= VFSI_ON_GRID && access->place <= VFSI_GLOBAL && access->mode >= VFSI_READS &&
                access->mode <= VFSI_KEEPS,
            fault("has an unknown place or mode; use those of <vfsi/abi.h>"));
    const bool provides = access->mode == VFSI_WRITES || access->mode == VFSI_KEEPS;
    require(access->components >= (provides ? 1 : 0), fault("has no components; say how many"));
  }
}

template <class Methods, class... Required>
const void* methods_of(const vfsi_type& type, const char* interface, Required... required) {
  const auto* methods = static_cast<const Methods*>(type.interface(interface));
  require(methods != nullptr, fmt::format("it lacks the interface {}; return it from interface()", interface));
  require_size(*methods, fmt::format("vfsi_{}", type.kind).c_str());
  require(((methods->*required != nullptr) && ...), fmt::format("a function of {} is NULL; provide it", interface));
  return methods;
}

const void* methods_of_kind(const vfsi_type& type) {
  const std::string_view kind = type.kind;
  if (kind == "stage") return methods_of<vfsi_stage>(type, VFSI_STAGE);
  if (kind == "output") return methods_of<vfsi_output>(type, VFSI_OUTPUT);
  if (kind == "activation") return methods_of<vfsi_activation>(type, VFSI_ACTIVATION, &vfsi_activation::stretch);
  if (kind == "shape") return methods_of<vfsi_shape>(type, VFSI_SHAPE, &vfsi_shape::distance, &vfsi_shape::bounds);
  if (kind == "motion") return methods_of<vfsi_motion>(type, VFSI_MOTION, &vfsi_motion::guide);
  return methods_of<vfsi_material>(type, VFSI_MATERIAL, &vfsi_material::stress, &vfsi_material::energy,
                                   &vfsi_material::modulus);
}

}  // namespace

bool is_kind(std::string_view name) { return std::find(kinds.begin(), kinds.end(), name) != kinds.end(); }

std::string element_name(const vfsi_parameter& parameter) {
  return parameter.type == VFSI_SHAPES ? "shape" : lower_case(parameter.name);
}

const void* check_declaration(const vfsi_type& type) {
  require_size(type, "vfsi_type");
  require(is_keyword(type.name), "a type's name is missing or odd; use letters, digits and hyphens");
  try {
    require(type.kind != nullptr && is_kind(type.kind),
            "its kind is unknown; use " + alternatives({kinds.begin(), kinds.end()}));
    require(type.summary != nullptr, "it has no summary; give it one");
    require(type.create != nullptr && type.interface != nullptr, "create or interface is NULL; provide both");
    std::set<std::string> taken{"type", "<repeat", "<parameter"};
    if (std::string_view(type.kind) == "output") taken.insert("every");
    check_parameters(type.parameters, taken, 0);
    check_accesses(type);
    return methods_of_kind(type);
  } catch (const Error& error) {
    throw Error(fmt::format("type '{}': {}", type.name, error.what()));
  }
}

}  // namespace vfsi::kernel
