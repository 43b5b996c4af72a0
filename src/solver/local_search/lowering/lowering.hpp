// From the model's constraints to expressions. A kind that is not named here is evaluated by its check.
#pragma once

#include <map>

#include "solver/local_search/lowering/formulation.hpp"
#include "solver/model/kinds/arithmetic.hpp"
#include "solver/model/kinds/counting.hpp"
#include "solver/model/kinds/linear.hpp"
#include "solver/model/kinds/lookups.hpp"
#include "solver/model/kinds/ordering.hpp"
#include "solver/model/kinds/rectangles.hpp"
#include "solver/model/kinds/setups_and_calendars.hpp"

namespace utvpi::detail::solver::local {

/// Calls `visit` with the constraint if it is of one of the kinds, and returns whether it is.
template <class... Kinds, class Visit>
bool visit_kinds(const Model& model, std::uint32_t constraint, Visit visit) {
  bool is_visited = false;
  const auto note = [&](const auto& kind) {
    is_visited = true;
    visit(kind);
  };
  (model.visit_if<Kinds>(constraint, note), ...);
  return is_visited;
}

/// The kinds whose `result` is a function of their other variables.
template <class Visit>
bool visit_function(const Model& model, std::uint32_t constraint, Visit visit) {
  return visit_kinds<kinds::Product, kinds::Quotient, kinds::Modulo, kinds::Power, kinds::AbsoluteValue,
                     kinds::Maximum, kinds::Element>(model, constraint, visit);
}

class Lowering {
 public:
  Lowering(const Model& model, Formulation& out);

  /// The variables in these have their expressions.
  [[nodiscard]] Affine of(View view) const;
  [[nodiscard]] Affines of(const Views& views) const;
  Affine of(Literal literal);
  [[nodiscard]] Form form_of(const kinds::Linear& linear, std::uint32_t left_out = 0) const;
  /// The value that an optional operand has while it is present.
  [[nodiscard]] Affine given(Affine operand, Affine present) const;

  /// A Boolean that says whether the constraint is met, with its control.
  Affine holds(std::uint32_t constraint);
  void require(std::uint32_t constraint);
  void require(Affine boolean);
  void require_equal(Affine first, Affine second) { require(graph.equals_zero(Form(first, second))); }

  /// These also require what makes the function defined.
  Affine value_of(const kinds::Product& product);
  Affine value_of(const kinds::Quotient& quotient);
  Affine value_of(const kinds::Modulo& modulo);
  Affine value_of(const kinds::Power& power);
  Affine value_of(const kinds::AbsoluteValue& absolute);
  Affine value_of(const kinds::Maximum& maximum);
  Affine value_of(const kinds::Element& element);
  Affine duration_of(const kinds::Calendar& paused);
  Affines counts_of(const Views& items, const std::vector<Weight>& values, std::vector<Weight> weights = {});
  Affine count_of(const kinds::Count& count);
  Affines loads_of(const kinds::BinPacking& packing);
  /// Whether the items have few enough values between them for a tally, and so for the next two.
  [[nodiscard]] bool can_tally(const Views& items) const;
  Affine distinct_values(const Views& items) { return -repeats_in(items) + std::ssize(items); }
  void require_permutation(const Views& items);

  /// Lets elements use the array before its entries have their expressions.
  void declare_cyclic(const SharedArray<View>& items);
  void fill_cyclic_arrays();

  [[nodiscard]] ValueSet domain_of(std::uint32_t variable) const;
  /// A decision that is no variable of the model gets a variable's number, so that views can name it.
  View add_variable(Affine expression);
  Affine add_decision(ValueSet domain, std::function<Weight(const Assignment&)> read);
  /// One that has the variable's domain, and its value in a solution.
  Affine decision_for(std::uint32_t variable) {
    return add_decision(domain_of(variable),
                        [variable](const Assignment& values) { return values[variable]; });
  }
  /// Makes the view's variable such that the view equals the expression. Returns that variable.
  std::uint32_t bind(View view, Affine expression);
  /// Requires the variable's domain, as far as its definition does not keep it within `implied` anyway.
  void restrict_to_domain(std::uint32_t variable, std::pair<Wide, Wide> implied = {-kLargest, kLargest},
                          bool has_no_holes = false);

  const Model& model;
  Formulation& out;
  Graph& graph;
  Box declared;  // the bounds of all variables

 private:
  struct ArrayForm {
    SharedArray<View> items;
    std::uint32_t number;
    bool is_constant;
  };

  Affine truth_of(const kinds::Linear& linear);
  Affine truth_of(const kinds::Clause& clause);
  Affine truth_of(const kinds::Parity& parity);
  Affine truth_of(const kinds::Member& member);
  Affine truth_of(const kinds::Count& count);
  std::optional<Affine> tabulate(const kinds::Table& table);
  Affine check(std::uint32_t constraint);
  Affine nonzero(View divisor);
  Cell tally(const Views& items, std::vector<Weight> weights);
  Affine repeats_in(const Views& items);
  void require_within(Affine operand, Weight low, Weight high);

  // These return false where they leave the constraint to its check.
  bool post(const kinds::AllDifferent& distinct, Affine guard);
  bool post(const kinds::NValue& nvalue, Affine guard);
  bool post(const kinds::GlobalCardinality& cardinality, Affine guard);
  bool post(const kinds::BinPacking& packing, Affine guard);
  bool post(const kinds::Regular& regular, Affine guard);
  bool post(const kinds::ValuePrecede& precede, Affine guard);
  bool post(const kinds::SeqPrecedeChain& chain, Affine guard);
  bool post(const kinds::Diffn& diffn, Affine guard);
  bool post(const kinds::Cumulative& cumulative, Affine guard);
  bool post(const kinds::StrictDisjunctive& machine, Affine guard);
  bool post(const kinds::SetupMachine& machine, Affine guard);
  bool post(const kinds::Calendar& calendar, Affine guard);
  bool post(const kinds::Alternative& alternative, Affine guard);
  /// `least_duration` is required of a task that is present.
  TaskForm task_form(const kinds::Task& task, Affine guard, Weight least_duration);
  SharedArray<Interval> breaks_of(const kinds::Calendar& calendar);

  Grouped<Interval> holes_;
  std::map<const void*, ArrayForm> arrays_;
  std::map<const void*, SharedArray<Interval>> breaks_;
  std::map<std::pair<const void*, std::vector<Weight>>, std::uint32_t> tables_;  // lists, by cells and ranges
};

}  // namespace utvpi::detail::solver::local
