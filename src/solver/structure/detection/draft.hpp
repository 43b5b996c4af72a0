// A scheduling instance under construction, and what the detector knows of the problem's variables so far.
#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "solver/cdcl/prober.hpp"
#include "solver/structure/detection/row_index.hpp"
#include "solver/structure/scheduling_instance.hpp"
#include "solver/support/garbage.hpp"
#include "solver/support/parameters.hpp"

namespace utvpi::detail::solver {

/// Ends one stage of the detector.
struct Unreadable {
  const char* reason;
};

/// A sum over variables that are not times. One that no selector fixes counts at its lower bound.
struct Amount {
  std::vector<Summand> sum = {};
  Wide constant = 0;

  void add(const Amount& other, bool negated = false) {
    interruption_point(other.sum.size());
    for (const auto [coefficient, node] : other.sum)
      sum.push_back({coefficient, negated ? opposite(node) : node});
    constant += negated ? -other.constant : other.constant;
  }
};

/// A time, written as another time (its *anchor*) plus an offset.
struct AnchoredTime {
  std::uint32_t anchor;
  Amount offset = {};
};

/// Between anchors: earlier + lag <= later.
struct Precedence {
  std::uint32_t earlier;
  std::uint32_t later;
  Amount lag;
};

struct Draft {
  static constexpr std::uint32_t kNone = SchedulingInstance::kNone;

  struct Variable {
    bool is_time = false;
    bool is_stand_in = false;         // it equals its anchor only while its task is present
    bool orders = false;              // it only says in which order tasks run
    std::uint32_t selector = kNone;   // one that fixes it
    std::uint32_t activity = kNone;   // of an anchor, or of an elastic duration
    std::uint32_t successor = kNone;  // the variable of a circuit that fixes it
    std::vector<Weight> values = {};  // by the option of `successor` or `selector`
    std::uint32_t chooser = kNone;    // the selector by which it is another time, as in start[job[1]]
    std::vector<View> choices = {};   // by the option of `chooser`
    std::optional<AnchoredTime> anchored = {};  // unless it is an anchor
  };

  Draft(const Problem& problem, const Parameters& parameters)
      : problem(problem), parameters(parameters), row_index(problem) {
    variables.reserve(problem.variable_count());
    while (variables.size() < problem.variable_count()) {
      interruption_point();
      variables.emplace_back();
    }
  }

  [[nodiscard]] const Variable& of(Node node) const { return variables[variable_of(node)]; }
  [[nodiscard]] bool is_selected(Node node) const {
    return of(node).selector != kNone || problem.fixed(node);
  }
  /// These three evaluate under the options in `picks`.
  [[nodiscard]] Weight value(Node node) const {
    const Variable& variable = of(node);
    if (variable.selector == kNone) return problem.lower(node);
    const Weight own = variable.values[picks[variable.selector]];
    return is_minus(node) ? -own : own;
  }
  [[nodiscard]] bool holds(Literal literal) const { return value(literal.node) <= literal.value; }
  /// Throws Unreadable if it is larger than `limit`.
  [[nodiscard]] Weight value(const Amount& amount, Weight limit = SchedulingInstance::kLongest) const;

  [[nodiscard]] AnchoredTime anchored(std::uint32_t time) const {
    return variables[time].anchored.value_or(AnchoredTime{time});
  }
  [[nodiscard]] std::uint32_t anchor(std::uint32_t time) const {
    return variables[time].anchored ? variables[time].anchored->anchor : time;
  }
  /// kNone unless the node is a time of an activity.
  [[nodiscard]] std::uint32_t activity_at(Node node) const {
    return of(node).is_time ? variables[anchor(variable_of(node))].activity : kNone;
  }
  /// The row as a precedence, if it has a difference of two times with different anchors.
  [[nodiscard]] std::optional<Precedence> precedence(const IndexedRow& row) const;

  std::uint32_t add_activity(std::uint32_t anchor);
  /// Makes the activity's modes depend on the node's selector, if it has one.
  void depend(std::uint32_t activity, Node node);
  void depend(std::uint32_t activity, const Amount& amount) {
    for (const Summand& each : amount.sum) depend(activity, each.node);
  }
  /// Calls `visit(mode, number)` for each mode, with `picks` set to it. The modes must have been made.
  template <class Visit>
  void each_mode(std::uint32_t activity, Visit visit) {
    std::vector<SchedulingInstance::Mode>& modes = instance.activities[activity].modes;
    for (std::uint32_t mode = 0; mode < modes.size(); ++mode) {
      interruption_point();
      instance.pick_mode(activity, mode, picks);
      visit(modes[mode], mode);
    }
  }
  /// The constraints that are functions, by the variable of their result.
  [[nodiscard]] std::unordered_map<std::uint32_t, Function> functions() const;
  /// A loaded prober on the part of the problem that passes the filter. Throws Unreadable if that has no
  /// solution.
  [[nodiscard]] Disposable<Prober> make_prober(const Problem::NodeFilter& keeps) const;

  /// Runs a stage with a fresh allowance of work. If it fails, its resources and covered marks are taken
  /// back, `part` is noted as left out, and this returns false.
  bool attempt(const char* part, const std::function<void()>& stage);
  void omit(const std::string& part, const char* reason) { omissions.push_back(part + ", since " + reason); }
  /// Throws Unreadable once the stage has cost too much for the problem's size.
  void spend(std::int64_t work);

  const Problem& problem;
  const Parameters& parameters;
  RowIndex row_index;
  std::vector<Variable> variables;
  std::vector<std::uint32_t> picks;  // by selector
  SchedulingInstance instance;
  std::vector<std::pair<SchedulingInstance::Mode*, Interval>> closures;  // starts that a fixed task forbids
  std::vector<bool> lacks_choices;  // by activity: some of its selectors would give too many modes
  std::vector<std::string> omissions;
  std::int64_t spent = 0;
  std::int64_t extra_allowance = 0;
};

/// One kind of structure, found in two steps. Its constructor calls `Draft::depend`, which decides the modes.
class Stage {
 public:
  virtual ~Stage() = default;
  /// Called once the modes have been made.
  virtual void add_to_instance() = 0;
};
using StageMaker = std::unique_ptr<Stage>(Draft&);

// In the order in which they run.

/// Returns false if tasks neither compete nor stand in a permutation, so that there is no schedule.
bool find_selectors(Draft& draft);
void find_lookups(Draft& draft);
void find_anchors(Draft& draft);
StageMaker find_resources;
StageMaker read_stated_machines;
StageMaker find_disjunctions;
StageMaker find_sequences;
StageMaker find_time_lags;
StageMaker find_calendars;
void simplify_resources(SchedulingInstance& instance);
void compile_formula(Draft& draft);

}  // namespace utvpi::detail::solver
