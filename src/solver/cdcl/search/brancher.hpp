// Chooses decisions by VSIDS (Moskewicz et al., 2001). Values come from the incumbent or else from phase
// saving (Pipatsrisawat and Darwiche, 2007).
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "engine/heap.hpp"
#include "solver/cdcl/analysis.hpp"

namespace utvpi::detail::solver {

class Brancher {
 public:
  /// In an assignment passed to `guide`, this leaves the choice of a value to the brancher.
  static constexpr Weight kNoValue = std::numeric_limits<Weight>::min();

  Brancher(const Problem& problem, const Inference& inference, double decay, std::uint64_t seed);

  /// A literal on the most active variable, or nothing once only plain integers are left.
  std::optional<Literal> most_active();
  /// A decision towards fixing the next integer, or nothing if all are fixed.
  std::optional<Literal> towards_a_value();
  /// The next integer other than the objective, signed so that its lower bound is the value to try.
  std::optional<Node> next_integer();

  /// Whether nothing but differences constrains the integer that `towards_a_value` would take.
  bool next_is_plain();
  /// Fixes all such integers at their lower bounds.
  [[nodiscard]] Literals plain_lower_bounds() const;

  /// At level 0, the best literals for cube splitting, on variables that every worker has.
  [[nodiscard]] Literals splits(std::size_t count) const;

  void learn(const Nogood& nogood);
  void undone(const State::Event& event) {
    const std::uint32_t variable = variable_of(event.node);
    Record& record = records_[variable];
    if (record.kind == Kind::Boolean) {
      if (!guided_ || saves_phases) record.value = is_minus(event.node) ? -event.after : event.after;
    } else if (record.waits && (!guided_ || !waiting_.contains(variable))) {
      wait(variable);
    }
    if (record.kind != Kind::Plain && !queue_.contains(variable)) queue_.lower_to(variable, -record.activity);
  }
  /// From now on these values are tried first.
  void guide(const Assignment& values);
  /// Forgets the guide and all saved phases.
  void forget_values();
  /// Sets the saved phases to the values that the literals give.
  void prefer(const Literals& literals);
  /// Registers an integer that the search has added.
  void add(Node node);
  /// Registers a Boolean that the search has added, which says whether the inequality holds.
  void add_comparison(const Inequality& inequality);
  /// Stops branching on the variable's bounds by activity, since ordering Booleans now do that job.
  void stop_splitting(std::uint32_t variable);
  /// The Boolean is decided only after the integers.
  void defer(std::uint32_t variable);
  /// Rebuilds the queue from the open variables, for a search that does not call `undone`.
  void gather_open();

  bool takes_least_values = false;  // an integer takes its least value, whatever the guide says
  bool saves_phases = false;        // Booleans use phase saving, whatever the guide says

 private:
  enum class Kind : std::uint8_t {
    Boolean,
    Split,  // an integer in a constraint that Booleans do not settle, so its bounds are decided too
    Plain,  // an integer that is fixed only after all Booleans
  };

  struct Record {
    double activity = 0;
    Weight value = kNoValue;  // from the incumbent, or else the saved phase
    Weight cut = kNoValue;    // its latest literal in a conflict was variable <= cut, or the negation
    Node node = 0;            // signed so that, among differences, all can take their lower bounds
    Kind kind = Kind::Plain;
    Role role = Role::Implied;  // the strongest role in its connected component of the graph
    bool waits = false;         // `next_integer` may return it
    bool added = false;         // by the search, so it follows from the others
  };

  void classify();
  void spread_roles();
  void bump(std::uint32_t variable);
  void bump_orderings_behind(Literal bound);
  [[nodiscard]] Literal choose_boolean(std::uint32_t variable) const;
  [[nodiscard]] bool is_ordering(std::uint32_t variable) const;
  [[nodiscard]] double tightness(std::uint32_t variable) const;
  std::uint32_t tightest_of_most_active();
  [[nodiscard]] bool follows_best(const Record& record) const;
  [[nodiscard]] Literal narrow(Node node) const;
  [[nodiscard]] bool is_plain(const Record& record) const;
  [[nodiscard]] bool objective_goes_first() const;
  [[nodiscard]] Weight urgency(const Record& record) const;
  void wait(std::uint32_t variable);

  const Problem& problem_;
  const Edges& edges_;
  const State& state_;
  const ValueLinks& values_;
  std::vector<Record> records_;
  std::vector<std::pair<std::uint32_t, Inequality>> comparisons_;  // with their variables
  Heap<double> queue_;                                             // keyed by minus the activity
  std::vector<std::uint32_t> candidates_;
  std::int64_t conflicts_ = 0;
  double increment_ = 1;
  double decay_;
  bool guided_ = false;
  std::vector<std::uint32_t> integers_;  // the variables whose record `waits`
  Heap<Weight> waiting_;                 // at least the open ones of those, each with a key <= its `urgency`
};

}  // namespace utvpi::detail::solver
