#include "command/schema.hpp"

#include <fmt/format.h>

#include <map>

#include "command/manual.hpp"
#include "input/document.hpp"
#include "input/elements.hpp"

namespace vfsi::command {
using namespace kernel;

namespace {

std::string documentation(const std::string& text) {
  return fmt::format("<xs:annotation><xs:documentation>{}</xs:documentation></xs:annotation>", xml_escaped(text));
}

struct AttributeRule {
  Words summaries;
  std::map<std::string, std::string> words;  // each with its summary
  bool any_text = false, required = false;

  std::string text(const std::string& name) const {
    std::string text = fmt::format("    <xs:attribute name=\"{}\"{}>\n      {}\n", name,
                                   required ? " use=\"required\"" : "", documentation(joined(summaries, "\n")));
    if (!any_text && !words.empty()) {
      text += "      <xs:simpleType><xs:restriction base=\"xs:token\">\n";
      for (const auto& [word, summary] : words) {
        text += fmt::format("        <xs:enumeration value=\"{}\">{}</xs:enumeration>\n", xml_escaped(word),
                            summary.empty() ? "" : documentation(summary));
      }
      text += "      </xs:restriction></xs:simpleType>\n";
    }
    return text + "    </xs:attribute>\n";
  }
};

struct ElementRule {
  std::string summary;
  std::map<std::string, AttributeRule> attributes;
  std::map<std::string, std::string> children;  // each with the name of its rule
};

class Schema {
 public:
  explicit Schema(const Catalog& catalog) {
    for (const CoreElement& element : core_elements()) {
      rules_[element.name].summary = element.summary;
      add(element.name, element.parameters, "");
      for (const std::string& child : element.children) rules_[element.name].children[child] = child;
    }
    add("output", declaration<OutputElement>().raw(), "");
    for (const char* place : {"before", "after"}) {
      rules_["terms"].attributes[place].summaries = rules_["stage"].attributes[place].summaries = {
          fmt::format("In a pipeline with a base: the type of the stage that it comes {}, or record", place)};
    }
    for (const char* kind : kinds) {
      AttributeRule& choice = rules_[kind].attributes["type"];
      choice.required = true;
      choice.summaries = {fmt::format("Which {}", kind)};
      for (const Type* type : catalog.types(kind)) {
        choice.words[type->raw->name] = type->raw->summary;
        add(kind, type->raw->parameters, type->raw->name);
      }
    }
  }

  std::string text() const {
    std::string text =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<xs:schema xmlns:xs=\"http://www.w3.org/2001/XMLSchema\">\n"
        "  <xs:element name=\"simulation\" type=\"simulation\"/>\n";
    for (const auto& [name, rule] : rules_) {
      if (name == "repeat") continue;
      text += complex_type(name, rule, rule.children.empty() ? "" : name);
      if (rule.children.empty()) continue;
      // A <repeat> holds what the element around it does.
      text += complex_type(name + ".repeat", rules_.at("repeat"), name);
      text += fmt::format("  <xs:group name=\"{}\"><xs:choice>\n", name);
      auto children = rule.children;
      children.insert({{"parameter", "parameter"}, {"repeat", name + ".repeat"}});
      for (const auto& [child, type] : children)
        text += fmt::format("    <xs:element name=\"{}\" type=\"{}\"/>\n", child, type);
      text += "  </xs:choice></xs:group>\n";
    }
    return text + "</xs:schema>\n";
  }

 private:
  /// `type` is empty for the kernel's own elements.
  void add(const std::string& name, const vfsi_parameter* const* parameters, const std::string& type) {
    ElementRule& rule = rules_[name];
    for (const vfsi_parameter* parameter : listed(parameters)) {
      if (parameter->type == VFSI_SHAPES || parameter->type == VFSI_OBJECT) {
        rule.children[element_name(*parameter)] = element_name(*parameter);
      } else if (parameter->type == VFSI_CHILDREN) {
        const std::string inner = rule.children[element_name(*parameter)] =
            fmt::format("{}.{}", name, element_name(*parameter));
        rules_[inner].summary = parameter->summary;
        add(inner, parameter->children, type);
      } else {
        AttributeRule& attribute = rule.attributes[parameter->name];
        attribute.summaries.push_back(
            fmt::format("{}{}{} ({})", type, type.empty() ? "" : ": ", parameter->summary, value_kind(*parameter)));
        attribute.required = type.empty() && (parameter->flags & VFSI_REQUIRED) != 0;
        attribute.any_text = attribute.any_text || parameter->type != VFSI_CHOICE;
        for (const std::string& word : words_of(parameter->words)) attribute.words[word];
      }
    }
  }

  static std::string complex_type(const std::string& name, const ElementRule& rule, const std::string& group) {
    std::string text = fmt::format("  <xs:complexType name=\"{}\">\n", name);
    if (!rule.summary.empty()) text += fmt::format("    {}\n", documentation(rule.summary));
    if (!group.empty())
      text += fmt::format("    <xs:group ref=\"{}\" minOccurs=\"0\" maxOccurs=\"unbounded\"/>\n", group);
    for (const auto& [attribute_name, attribute] : rule.attributes) text += attribute.text(attribute_name);
    return text + "  </xs:complexType>\n";
  }

  std::map<std::string, ElementRule> rules_;
};

}  // namespace

std::string schema(const Catalog& catalog) { return Schema(catalog).text(); }

}  // namespace vfsi::command
