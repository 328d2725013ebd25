// A simulation within a unit test: the real kernel and plugins, from XML text, with no output folder.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>
#include <vfsi/plugin.hpp>
#include <vfsi/simulation.hpp>

namespace vfsi::testing {

/// A struct of the test's own, as a type that its XML can name.
template <class T>
const vfsi_type* type_of() {
  return Description<T>::instance().type();
}

struct Options {
  std::vector<std::string> set{};  // as for --set
  int threads = 1;
  std::vector<const vfsi_type*> types{};
  /// Unless strict, <time>, <pipeline> and <record/> may be left out, a field that is read but that no stage provides
  /// is made of zeros, and a sum needs no reader.
  bool strict = false;
};

/// Bad input and failures throw std::runtime_error with the host's message. Outputs start, but never write.
class Harness {
 public:
  struct Limit {
    std::string name;
    double dt;
  };

  /// Goes as far as the stages' start().
  explicit Harness(const std::string& xml, const Options& options = {});
  Harness(Harness&& other) noexcept;
  ~Harness();

  const Simulation& simulation() const;
  /// Fields of the grid. A view must be taken anew if the grid moves.
  ScalarField scalar(const std::string& name) const;
  VectorField vector(const std::string& name) const;

  void set_time(double time, double dt);
  /// Fills the ghost cells that are the kernel's to fill, and runs the steps of the stages of that type. A solve comes
  /// with its terms.
  void run(const std::string& type);
  /// Runs the stages before the record.
  void settle();
  /// Whole steps, from record to record. They pay no heed to the file's end time.
  void step(int count = 1);
  void run_until(double time);

  Limit limit();
  /// "ball.fx", after the stages' measure().
  double column(const std::string& name);
  std::vector<std::string> warnings() const;
  bool idle(const std::string& type) const;
  /// Spent so far, in each type of stage.
  std::map<std::string, double> seconds() const;

 private:
  struct Kernel;
  std::unique_ptr<Kernel> kernel_;
};

}  // namespace vfsi::testing
