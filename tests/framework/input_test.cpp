// Expressions, attributes, <repeat> and --set.
#include <cmath>
#include <numbers>
#include <random>

#include "harness.hpp"
#include "input/document.hpp"
#include "input/formula.hpp"
#include "refusal.hpp"
#include "sample_stage.hpp"

namespace vfsi::testing {
namespace {

double value(const std::string& text) {
  kernel::Scope scope;
  scope.define("a", -2);
  scope.define("µ", 0.25);
  return kernel::evaluate(text, scope);
}

Harness read(const std::string& elements, const std::vector<std::string>& settings = {}) {
  return Harness(
      "<simulation><parameter name='n' value='8'/><domain size='1, 1' cells='n'/>\n" + elements + "</simulation>",
      {.set = settings, .types = {type_of<SampleStage>()}});
}

std::string sample(const std::string& attributes, const std::string& children = "") {
  return "<pipeline><stage type='sample' " + attributes + ">" + children + "</stage></pipeline>";
}

const std::string disc = "<shape type='circle' center='0.5, 0.5' radius='0.1'/>";

TEST(Expression, FollowsTheRulesOfArithmetic) {
  const std::vector<std::pair<std::string, double>> cases{{"1 + 2 * 3", 7},
                                                          {"-2^2", -4},
                                                          {"a^2", 4},
                                                          {"2^3^2", 512},
                                                          {"2^-1", 0.5},
                                                          {"1 - a", 3},
                                                          {"2 * -a", 4},
                                                          {"1E-3", 0.001},
                                                          {".5", 0.5},
                                                          {"+1", 1},
                                                          {"5.", 5},
                                                          {"\u22121.5e\u22121", -0.15},
                                                          {"2 \u00D7 µ", 0.5},
                                                          {"pi", std::numbers::pi},
                                                          {"log(exp(2))", 2},
                                                          {"mod(-1, 3)", 2},
                                                          {"floor(-0.5) + ceil(0.5)", 0},
                                                          {"hypot(3, 4)", 5},
                                                          {"clamp(7, 0, 1)", 1},
                                                          {"atan2(1, 0)", std::numbers::pi / 2},
                                                          {"a < 0 ? 1 : 2", 1},
                                                          {"0.5 && 1", 1},
                                                          {"MAX(0, 5, 3)", 5}};
  for (const auto& [text, expected] : cases) EXPECT_DOUBLE_EQ(value(text), expected) << text;
}

TEST(Expression, KeepsFullPrecisionAtTheEndsOfAFunctionsRange) {
  // Far out, asinh x and acosh x are ln 2x; near 0, asinh x and atanh x are x.
  EXPECT_DOUBLE_EQ(value("asinh(-1e8)"), -std::log(2e8));
  EXPECT_DOUBLE_EQ(value("acosh(1e200)"), std::log(2e200));
  EXPECT_DOUBLE_EQ(value("asinh(1e-20)"), 1e-20);
  EXPECT_DOUBLE_EQ(value("atanh(1e-20)"), 1e-20);
  for (int n = -60; n <= 60; ++n) EXPECT_EQ(value("log2(2^" + std::to_string(n) + ")"), n);
  for (int n = 0; n <= 22; ++n) EXPECT_EQ(value("log10(1e" + std::to_string(n) + ")"), n);
}

TEST(Expression, NamesTheCauseOfEachMistake) {
  const std::vector<std::pair<std::string, std::string>> cases{{"0,5", "decimal comma"},
                                                               {"0,5*a", "decimal comma"},
                                                               {"2*(0,5)", "decimal comma"},
                                                               {"sin(0,5)", "too many"},
                                                               {"5 mm", "units"},
                                                               {"30°", "units"},
                                                               {"a=5", "assign"},
                                                               {"2**3", "^"},
                                                               {"1/0", "not a finite"},
                                                               {"sqrt(a)", "NaN"},
                                                               {"nan", "not a finite"},
                                                               {"1e999", "out of range"},
                                                               {"sqr(4)", "'sqrt'"},
                                                               {"(1", "bracket"},
                                                               {"1 +", "operator"},
                                                               {"", "missing"},
                                                               {"x", "cannot depend on x"}};
  for (const auto& mistake : cases)
    EXPECT_TRUE(refuses([&] { value(mistake.first); }, {mistake.second})) << mistake.first;
}

TEST(Expression, ReadsBackEveryNumberToTheBit) {
  std::mt19937_64 random(1);
  for (int n = 0; n < 200; ++n) {
    const double number =
        std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), static_cast<int>(random() % 600) - 300);
    EXPECT_EQ(value(to_text(number, 0)), number);
  }
}

TEST(Expression, RandomIsUniformAndRepeatable) {
  constexpr int count = 2000;
  double sum = 0;
  double squares = 0;
  for (int k = 0; k < count; ++k) {
    const double number = value("random(" + std::to_string(k) + ")");
    ASSERT_TRUE(number >= 0 && number < 1);
    sum += number;
    squares += number * number;
  }
  EXPECT_NEAR(sum / count, 1.0 / 2, 0.02);  // three standard errors
  EXPECT_NEAR(squares / count, 1.0 / 3, 0.02);
  EXPECT_EQ(value("random(0)"), std::ldexp(0xE220A8397B1DCDAFU >> 11, -53));  // SplitMix64's first number from seed 0
  EXPECT_NE(value("random(1, 2)"), value("random(2, 1)"));
}

TEST(Attributes, AVectorMayBeWrittenInSeveralWays) {
  for (const std::string text :
       {"0.5, -0.7", "0.5 -0.7", " (0.5, -0.7) ", "[0.5 -0.7]", "(1) / 2, -(0.7)", "max(0, 0.5) \u22120.7"}) {
    read(sample("vector='" + text + "'"));
    EXPECT_EQ(SampleStage::latest().vector, (Vec2{0.5, -0.7})) << text;
  }
  EXPECT_TRUE(refuses([] { read(sample("vector='0.5 - 0.7'")); }, {"2 numbers, not 1"}));
  EXPECT_TRUE(refuses([] { read(sample("vector='1, 2, 3'")); }, {"2 numbers, not 3"}));
  EXPECT_TRUE(refuses([] { read(sample("vector='0,5, 0,7'")); }, {"decimal comma"}));
}

TEST(Attributes, EachTypeReachesThePlugin) {
  const Harness run =
      read(sample("count='n / 2' FLAG='Yes' mood='WILD' text=' a b ' file='in.txt' formula='x * t + n' flow='t, 2'",
                  disc + "<part body='later' weight='3'/>") +
           "<rigid-body name='later'>" + disc + "</rigid-body>");
  const SampleStage& stage = SampleStage::latest();
  EXPECT_EQ(stage.count, 4);
  EXPECT_TRUE(stage.flag);
  EXPECT_EQ(stage.mood, SampleStage::Mood::wild);
  EXPECT_EQ(stage.text, "a b");
  EXPECT_EQ(stage.file.path, std::filesystem::current_path() / "in.txt");
  EXPECT_EQ(stage.width, 0.25);
  EXPECT_EQ(stage.formula(2, 3), 14);
  EXPECT_EQ(stage.flow(7), (Vec2{7, 2}));
  EXPECT_DOUBLE_EQ(stage.region.distance({0.5, 0.5}), -0.1);
  ASSERT_EQ(stage.parts.size(), 1U);
  EXPECT_EQ(stage.parts[0].body.index, 0);
}

TEST(Attributes, AllMistakesAreReportedAtOnceWithTheirLines) {
  EXPECT_TRUE(refuses(
      [] {
        read("<fluid viscosty='1'/>\n<rigid-body name='ball'\n density='0'>" + disc + "</rigid-body>\n" +
             sample("mood='mild' count='1.5'", "\n<part body='bal'/>") + "\n<prob/>");
      },
      {"test.xml:2: <fluid> has no attribute 'viscosty'; did you mean 'viscosity'?", "test.xml:4: density=\"0\"",
       "test.xml:5: mood", "test.xml:5: count", "test.xml:6: body=\"bal\": unknown body 'bal'; did you mean 'ball'?",
       "test.xml:7: <simulation> has no element <prob>; did you mean 'probe'?"}));
}

TEST(Attributes, OneMistakeGivesOneMessage) {
  for (const char* elements :
       {"<parameter name='p' value='1,5'/><parameter name='q' value='2 * p'/><fluid density='q'/>",
        "<repeat count='99'><probe name='p{i}' at='0, 0' body='b{i}'/></repeat>"}) {
    const vfsi_error message = detail::guarded([&] { read(elements); });
    ASSERT_NE(message, nullptr);
    EXPECT_EQ(std::string(message).find('\n'), std::string::npos) << message;
  }
}

TEST(Attributes, AVaryingNumberIsHeldToItsBoundsWhereItIsUsed) {
  const Harness run =
      read("<elastic-body name='b'>" + disc + "<material type='neo-hookean' shear-modulus='x - 0.25'/></elastic-body>");
  const Material material = run.simulation().body(0).material();
  EXPECT_NEAR(material.rest_modulus({0.75, 0}), 0.5, 1e-6);
  EXPECT_TRUE(refuses([&] { material.rest_modulus({0.125, 0}); }, {"test.xml:2", "x = 0.125", "above 0"}));
}

TEST(Parameters, TheCellSizeIsKnownAfterTheDomain) {
  read("<parameter name='w' value='3 * h'/>" + sample("number='w'"));
  EXPECT_EQ(SampleStage::latest().number, 0.375);
  EXPECT_TRUE(refuses(
      [] { Harness("<simulation><parameter name='w' value='h'/><domain size='1, 1' cells='8'/></simulation>"); },
      {"only after <domain>"}));
}

TEST(Repeat, NestsWithParametersOfItsOwn) {
  const Harness run =
      read(R"(<repeat count="2"><repeat index="j" count="i + 2"><parameter name="at" value="0.2 + 0.2 * j"/>
      <probe name="p{i}-{j + 1}" at="at, i"/></repeat></repeat>)");
  const auto probes = run.simulation().probes();
  ASSERT_EQ(probes.size(), 5U);
  EXPECT_STREQ(probes[4]->name, "p1-3");
  EXPECT_DOUBLE_EQ(probes[4]->at[0], 0.6);
  EXPECT_TRUE(
      refuses([] { read("<repeat count='2'><probe name='p' at='0, 0'/></repeat>"); }, {"duplicate name 'p'", "{i}"}));
}

TEST(Set, ReachesParametersAndAttributesByPath) {
  const Harness run =
      read("<rigid-body name='a.b'>" + disc +
               "</rigid-body><pipeline><stage type='sample' number='1'/><stage type='sample' number='2' "
               "count='5'/></pipeline>",
           {"n=16", "time.end=3", "a.b.density=7", "a.b.motion.type=fixed", "sample.flag=on", "sample[2].count="});
  EXPECT_EQ(run.simulation().grid().box.ny(), 16);
  EXPECT_EQ(run.simulation().clock().end, 3);
  EXPECT_EQ(run.simulation().body(0)->density, 7);
  EXPECT_STREQ(run.simulation().body(0).motion().type(), "fixed");
  EXPECT_TRUE(SampleStage::latest().flag);
  EXPECT_EQ(SampleStage::latest().count, 1);
  EXPECT_TRUE(refuses([] { read("", {"m=3"}); }, {"--set m=3", "no parameter 'm'"}));
  EXPECT_TRUE(refuses([] { read("", {"domian.size=1, 1"}); }, {"did you mean 'domain'?"}));
  EXPECT_TRUE(refuses([] { read("", {"domain.sise=1, 1"}); }, {"--set domain.sise", "did you mean 'size'?"}));
}

TEST(Set, AnotherTypeKeepsTheSharedAttributesAndDropsTheRest) {
  const Harness run = read(
      "<elastic-body name='b'>" + disc + "<material type='gent' shear-modulus='3' stretch-limit='5'/></elastic-body>",
      {"b.material.type=neo-hookean"});
  EXPECT_STREQ(run.simulation().body(0).material().type(), "neo-hookean");
  EXPECT_NEAR(run.simulation().body(0).material().rest_modulus({}), 3, 1e-6);
}

TEST(Document, AnyValueSurvivesWritingAndReading) {
  std::mt19937 random(2);
  const std::vector<std::string> pieces{"a", " ", "<", ">", "&", "\"", "'", "\n", "\t", "é", "&amp;", "]]>", "\u2212"};
  for (int n = 0; n < 100; ++n) {
    std::string text = "(";
    for (int k = 0; k < 8; ++k) text += pieces[random() % pieces.size()];
    text += ")";
    const kernel::Document first("<a v=\"" + kernel::xml_escaped(text) + "\"><!-- c --><b/></a>", "test.xml");
    const kernel::Document second(first.text(), "test.xml");
    EXPECT_EQ(second.outermost().value("v"), text);
    EXPECT_EQ(second.text(), first.text());
  }
}

}  // namespace
}  // namespace vfsi::testing
