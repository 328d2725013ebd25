// The mean of a field over a span of time, as the new field NAME_mean. Until the span ends it is the mean so far.
#include <algorithm>
#include <optional>
#include <string>
#include <vfsi/stage.hpp>

struct Average {
  std::string name, result_name;
  double from = 0;
  std::optional<double> to;
  vfsi::Field field, mean;

  static void describe(vfsi::Description<Average>& d) {
    d.stage("average", "Keeps the mean of a field over time. List it just after <record/>.")
        .knows_channels()
        .arithmetic_only();
    d.required("field", &Average::name, "A field of the grid");
    d.optional("from", &Average::from, "Time at which the span begins").non_negative();
    d.optional("to", &Average::to, "Time at which it ends; by default it never does").positive();
    d.optional("as", &Average::result_name, "Name of the result; by default the field's, followed by _mean");
    d.reads("{field}", &Average::field);
  }

  void prepare(const vfsi::Simulation& simulation) const {
    if (to && *to <= from) throw vfsi::Error("the span ends before it begins; make 'to' later than 'from'");
    if (from >= simulation.clock().end) simulation.warn("the run ends before the average of '" + name + "' begins");
  }

  void start(const vfsi::Simulation& simulation) {
    mean = simulation.create_field(result_name.empty() ? name + "_mean" : result_name, field.size());
  }

  void step(const vfsi::Simulation& simulation) const {
    const double begin = std::max(simulation.time(), from);
    const double end = std::min(simulation.time() + simulation.dt(), to.value_or(HUGE_VAL));
    if (end <= begin) return;
    const double share = (end - begin) / (end - from);
    for (int c = 0; c < field.size(); ++c) {
      simulation.for_each_cell(
          [=, f = field[c], sum = mean[c]](int i, int j) { sum(i, j) += share * (f(i, j) - sum(i, j)); });
    }
    simulation.fill_ghosts(mean);
  }
};

VFSI_PLUGIN(Average)
