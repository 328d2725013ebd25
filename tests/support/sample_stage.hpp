// A stage with an attribute of every type, for trying the reader of pipeline files.
#pragma once

#include <optional>
#include <string>
#include <vector>
#include <vfsi/stage.hpp>

namespace vfsi::testing {

struct SampleStage {
  enum class Mood { calm, wild };

  struct Part {
    BodyName body;
    double weight = 1;

    static void describe(Parameters<Part>& d) {
      d.required("body", &Part::body, "A body");
      d.optional("weight", &Part::weight, "A number").at_most(10);
    }
  };

  double number = 0, width = 0;
  int count = 1;
  bool flag = false;
  Vec2 vector;
  std::string text;
  Mood mood = Mood::calm;
  InputFile file;
  Formula formula;
  VectorFormula flow;
  Shape region;
  std::vector<Part> parts;

  static void describe(Description<SampleStage>& d) {
    d.stage("sample", "Has an attribute of every type.");
    d.optional("number", &SampleStage::number, "A number");
    d.optional("width", &SampleStage::width, "A length").positive().fallback("2 * h");
    d.optional("count", &SampleStage::count, "A whole number").at_least(1);
    d.optional("flag", &SampleStage::flag, "A truth value");
    d.optional("vector", &SampleStage::vector, "A vector");
    d.optional("text", &SampleStage::text, "Some text");
    d.choice("mood", &SampleStage::mood, {"calm", "wild"}, "A choice");
    d.optional("file", &SampleStage::file, "A path");
    d.optional("formula", &SampleStage::formula, "A formula").of({"x", "t"});
    d.optional("flow", &SampleStage::flow, "A vector formula").of({"t"});
    d.optional("region", &SampleStage::region, "A shape");
    d.children("part", &SampleStage::parts, "Child elements");
  }

  /// The one that was made last. Its formulas and shapes last as long as its simulation.
  static SampleStage& latest() {
    static SampleStage stage;
    return stage;
  }
  void prepare() const { latest() = *this; }
};

}  // namespace vfsi::testing
