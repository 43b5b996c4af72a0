// The expression graph: decisions, and the functions of them that the model defines or constrains. These are
// the "invariants" of Van Hentenryck and Michel, Constraint-Based Local Search (2005).
#pragma once

#include <span>

#include "solver/local_search/expressions/value_set.hpp"
#include "solver/model/model.hpp"

namespace utvpi::detail::solver::local {

/// A function is absent if one of its operands is, unless its comment says otherwise.
enum class Op : std::uint8_t {
  Zero,
  Decision,  // its parameter numbers its domain
  Sum,
  Total,    // a long sum, in which an absent term counts with its cell's `rest`
  AtMost,   // sum + parameter <= 0
  Equal,    // sum + parameter = 0
  Is,       // operand = parameter, which is false of an absent one
  Member,   // its parameter numbers a set
  Any,      // true as soon as one operand is
  Max,      // of those that are present, and of the least values of the others
  Lookup,   // its parameter numbers a list of constants, and its operand is an index from 0
  Element,  // the same for an array of operands, of which only the selected one counts
  Product,
  Quotient,  // these three give 0 where they are undefined
  Modulo,
  Power,
  Paused,  // how long a start and an amount of work take, with the breaks that its parameter numbers
  Tally,   // how many present operands repeat a value. Its parameter numbers a list of their weights.
  Bin,     // the weight of those operands of a tally that equal its parameter
  Check,   // whether the model's constraint of that number is met by the operands, which are its variables
};

struct Function {
  Op op;
  std::uint32_t first;  // of its operands
  std::uint32_t count;
  Weight parameter;
  Interval range;
};

/// Operands come before their functions, except for the entries of an array that is part of a cycle.
/// The builders fold constants, and return an equal function if there is one. They throw TooLarge.
class Graph {
 public:
  /// Longer sums are totals. Longer maxima and disjunctions are trees, so that a change costs a logarithm.
  static constexpr std::size_t kMostSummed = 4;
  static constexpr std::size_t kMostCompared = 8;

  struct Array {
    Affines entries;
    Interval range;
    bool is_on_cycle = false;  // it was added with a range alone, and filled once its entries existed
  };

  explicit Graph(const Model& model) : model(&model) {}

  [[nodiscard]] Cell size() const { return static_cast<Cell>(functions_.size()); }
  const Function& operator[](Cell cell) const { return functions_[cell]; }
  [[nodiscard]] std::span<const Affine> operands(Cell cell) const {
    return {operands_.data() + functions_[cell].first, functions_[cell].count};
  }
  [[nodiscard]] Interval range(Affine operand) const;
  [[nodiscard]] std::pair<Wide, Wide> range(const Form& form) const;
  /// What an absent cell counts as in a total: its value nearest to 0.
  [[nodiscard]] Weight rest(Cell cell) const {
    return std::clamp<Weight>(0, functions_[cell].range.min, functions_[cell].range.max);
  }
  /// The sum that a Sum or a Total is, or that AtMost, Equal or Is compares with 0.
  [[nodiscard]] Form form_of(Cell cell) const;
  /// With the terms of short sums in place of those.
  [[nodiscard]] Form inlined(Form form) const;
  [[nodiscard]] const ValueSet& domain(Cell decision) const { return sets[functions_[decision].parameter]; }
  /// Of a tally, which has one for each value in the range of its operands.
  [[nodiscard]] Cell bin(Cell tally, Weight value) const {
    return tally + 1 + static_cast<Cell>(value - functions_[tally + 1].parameter);
  }
  /// 0 where the tally has no such bin.
  [[nodiscard]] Affine bin_or_zero(Cell tally, Weight value) const;

  Affine decision(ValueSet domain);
  void narrow(Cell decision, ValueSet domain);

  Affine sum(Form form);
  Affine at_most_zero(Form form);
  Affine equals_zero(Form form);
  Affine is(Affine operand, Wide value);
  Affine member(Affine operand, const ValueSet& set);
  Affine any(Affines booleans);
  Affine all(Affines booleans);
  Affine max(Affines operands);
  Affine min(Affines operands);
  /// For Product, Quotient, Modulo and Power.
  Affine arithmetic(Op op, Affine x, Affine y);
  Affine paused(Affine start, Affine work, const SharedArray<Interval>& breaks);
  /// Its operands have few values between them.
  Cell tally(const Affines& operands, std::vector<Weight> weights);
  Affine check(std::uint32_t constraint, const Affines& variables);

  /// These return the number by which lookups and elements name it.
  std::uint32_t add_list(std::vector<Weight> constants);
  std::uint32_t add_array(Affines entries);
  /// An index beyond the ends counts as the nearest one.
  Affine lookup(Affine index, std::uint32_t list);
  Affine element(Affine index, std::uint32_t array);
  Affine choose(Affine condition, Affine if_true, Affine if_false);

  const Model* model;
  std::vector<ValueSet> sets;
  std::vector<std::vector<Weight>> lists;
  std::vector<Array> arrays;
  std::vector<SharedArray<Interval>> calendars;  // each break begins at its `min`, and is over at its `max`
  mutable Assignment scratch;                    // for the model's checks

 private:
  Affine append(Op op, std::span<const Affine> operands, Weight parameter, Interval range);
  Affine intern(Op op, std::span<const Affine> operands, Weight parameter, Interval range);
  [[nodiscard]] std::size_t find_slot(Op op, std::span<const Affine> operands, Weight parameter) const;
  Affine compare(Op op, Form form);
  Affine make_tree(Op op, Affines operands);
  void prevent_overflow(Form& form);

  std::vector<Function> functions_{{Op::Zero, 0, 0, 0, {0, 0}}};
  Affines operands_;
  std::vector<Interval> list_ranges_;
  std::vector<Cell> slots_ = std::vector<Cell>(16);  // a hash table of the functions, with linear probing
};

}  // namespace utvpi::detail::solver::local
