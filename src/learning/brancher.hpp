// Which literal to decide next: active variables first, with values from the best solution.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <random>
#include <vector>

#include "engine/heap.hpp"
#include "learning/analysis.hpp"

namespace utvpi::detail::learning {

class Brancher {
 public:
  Brancher(const Problem& problem, const Inference& inference, double decay, std::uint64_t seed);

  /// A literal on the most active variable, or nothing once only plain integers are left.
  std::optional<Literal> most_active();
  /// The integer to fix next, signed so that its lower bound is the value to try; or nothing.
  std::optional<Node> next_integer();
  /// A decision towards fixing that integer.
  [[nodiscard]] Literal narrow(Node node) const;

  /// Of the machines still open to the task that starts there, the one on which it would end first.
  [[nodiscard]] std::optional<Literal> earliest_machine(Node start) const;

  void learn(const Lesson& lesson);
  void undone(const State::Event& event) {
    const std::uint32_t variable = variable_of(event.node);
    Record& record = records_[variable];
    if (record.kind == Kind::Plain) return;
    if (record.kind == Kind::Boolean && !guided_)
      record.value = is_minus(event.node) ? -event.after : event.after;
    if (!queue_.contains(variable)) queue_.lower_to(variable, -record.activity);
  }
  void backtracked() { waiting_ready_ = false; }
  void guide(const Assignment& values);

  /// The integers that are left to `next_integer`.
  [[nodiscard]] const std::vector<Node>& integers() const { return integers_; }

 private:
  enum class Kind : std::uint8_t {
    Boolean,
    Split,  // an integer in a constraint that Booleans do not settle, so its bounds are decided too
    Plain,
  };

  static constexpr int kNoValue = std::numeric_limits<int>::min();

  struct Record {
    double activity = 0;
    int value = kNoValue;  // from the best solution, or else the last one taken
    int cut = kNoValue;    // variable <= cut is its latest literal in a conflict, or the negation is
    Kind kind = Kind::Plain;
  };

  struct Option {
    const Machine* machine;
    const Machine::Operation* operation;
  };

  void classify(const Problem& problem);
  void list_options(const Problem& problem);
  void bump(std::uint32_t variable);
  void bump_orderings_behind(Literal bound);
  [[nodiscard]] Literal choose_boolean(std::uint32_t variable) const;
  [[nodiscard]] Weight urgency(Node node) const;

  const Problem& problem_;
  const Inference& inference_;
  const State& state_;
  std::vector<Record> records_;
  Heap<double> queue_;  // keyed by minus the activity
  double increment_ = 1;
  double decay_;
  bool guided_ = false;
  std::vector<Node> integers_;
  Heap<Weight> waiting_;  // places in `integers_`
  bool waiting_ready_ = false;
  std::multimap<Node, Option> options_;  // the optional operations, by start
};

}  // namespace utvpi::detail::learning
