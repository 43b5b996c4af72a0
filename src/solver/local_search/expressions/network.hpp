// The present value of each cell that matters, with the objective and the penalty. A change of decisions
// costs in proportion to the cells that it reaches, and can be undone.
#pragma once

#include "solver/local_search/expressions/cell_queue.hpp"
#include "solver/local_search/expressions/evaluation.hpp"
#include "solver/local_search/expressions/trail.hpp"
#include "solver/support/grouped.hpp"

namespace utvpi::detail::solver::local {

/// A constraint that may be broken at a price: the cell is absent, or has one of the values.
struct SoftConstraint {
  Cell cell;
  Interval range;
  ValueSet values = {};  // empty if it has the whole range
  double unit = 1;       // the distance from the range that doubles the price
  double weight = 1;

  /// 0 if it holds, and else at least 1.
  [[nodiscard]] double violation(Weight value) const {
    if (value == kAbsent) return 0;
    const Weight distance = std::max(range.min - value, value - range.max);
    if (distance > 0) return 1 + static_cast<double>(distance - 1) / unit;
    return values.parts.empty() || values.contains(value) ? 0 : 1;
  }
};

class Network {
 public:
  /// All that is undone without the trail.
  struct Mark {
    std::size_t trail;
    std::size_t broken;
    std::size_t decided;
    Weight objective;
    double weighted_violation;
    std::int64_t violations;
  };
  /// How a change of a cell reaches a function of it.
  struct Reader {
    Cell cell;
    Op op;
    Weight
        detail;  // a total's coefficient, the value that Is asks for, or the place among a tally's operands
  };

  /// Every decision is absent at first. The `observed` cells are kept up to date too, and their changes
  /// listed.
  Network(const Graph& graph, const Form& objective, std::vector<SoftConstraint> constraints,
          const std::vector<Cell>& observed);

  [[nodiscard]] Weight value(Cell cell) const { return values_[cell]; }
  [[nodiscard]] Weight value(const Affine& operand) const { return value_in(values_, operand); }
  [[nodiscard]] const CellValues& values() const { return values_; }
  [[nodiscard]] bool matters(Cell cell) const { return matters_[cell]; }
  /// How many of its tally's operands a bin has.
  [[nodiscard]] Weight count(Cell bin) const { return counts_[bin]; }
  /// Whether a change of the decision would now have any effect.
  [[nodiscard]] bool is_read(Cell cell) const {
    return !readers_[cell].empty() || selections_.first(cell) != TrailedLists::kNone ||
           uses_[cell].is_observed || uses_[cell].coefficient != 0;
  }

  /// An absent term counts with its cell's `rest`.
  [[nodiscard]] Weight objective() const { return objective_; }
  [[nodiscard]] double penalty() const { return violations_ == 0 ? 0 : price * penalty_; }
  [[nodiscard]] double cost() const { return static_cast<double>(objective_) + penalty(); }
  [[nodiscard]] std::int64_t violations() const { return violations_; }
  [[nodiscard]] Weight coefficient(Cell cell) const { return uses_[cell].coefficient; }

  void set(Cell decision, Weight value) {
    if (values_[decision] == value) return;
    decided_.push_back(decision);
    write(decision, value);
  }
  /// Brings the functions up to date. Returns false if a cycle of definitions does not settle.
  bool update() { return queue_.empty() || propagate(); }

  [[nodiscard]] Mark mark() const {
    return {trail.size(), broken_.size(), decided_.size(), objective_, penalty_, violations_};
  }
  /// The mark was taken when all was up to date.
  void undo(const Mark& mark);
  /// Forgets all marks.
  void commit();

  [[nodiscard]] const std::vector<SoftConstraint>& constraints() const { return constraints_; }
  [[nodiscard]] bool is_broken(std::uint32_t constraint) const {
    return constraints_[constraint].violation(values_[constraints_[constraint].cell]) > 0;
  }
  /// Those that were broken at the last commit, and then each that has broken since, though it may hold
  /// again.
  [[nodiscard]] const std::vector<std::uint32_t>& broken() const { return broken_; }
  /// A commit must follow.
  void set_weight(std::uint32_t constraint, double weight) { constraints_[constraint].weight = weight; }
  /// The decisions that have been set since the last commit.
  [[nodiscard]] const std::vector<Cell>& decided() const { return decided_; }

  [[nodiscard]] std::span<const Reader> readers(Cell cell) const { return readers_[cell]; }
  /// Calls `visit` with each element that selects the cell now.
  template <class Visit>
  void for_each_selector(Cell cell, Visit visit) const {
    for (Weight each = selections_.first(cell); each != TrailedLists::kNone; each = selections_.next(each))
      visit(elements_[each]);
  }

  const Graph& graph;
  Trail trail;
  std::vector<Cell> observed_changes;  // whoever reads it empties it
  double price = 1;                    // of a violation of weight 1
  std::int64_t work = 0;

 private:
  static constexpr std::uint32_t kNoConstraint = UINT32_MAX;
  struct Use {
    Weight coefficient = 0;  // in the objective
    std::uint32_t constraint = kNoConstraint;
    bool is_observed = false;
  };

  void find_what_matters(std::vector<Cell> roots);
  void connect();
  void write(Cell cell, Weight value);
  void charge(std::uint32_t constraint, Weight before, Weight after);
  void retally(const Reader& reader, Weight before, Weight after);
  Weight select(Cell element);
  bool propagate();

  CellValues values_;
  std::vector<Weight> tallied_;  // what a total, tally or bin will become; an element's place in `elements_`
  std::vector<Weight> counts_;   // by bin, how many operands it has
  std::vector<Use> uses_;
  std::vector<bool> matters_;
  Grouped<Reader> readers_;
  std::vector<Cell> elements_;
  TrailedLists selections_;  // by cell, the elements that select it
  CellQueue queue_;

  std::vector<SoftConstraint> constraints_;
  std::vector<std::uint32_t> broken_;
  std::vector<Cell> decided_;
  Weight objective_;
  double penalty_ = 0;
  std::int64_t violations_ = 0;
};

}  // namespace utvpi::detail::solver::local
