// The space that the Gecode search explores. A clone copies only the variables that are still open.
#pragma once

#include <atomic>
#include <gecode/flatzinc.hh>
#include <memory>
#include <optional>
#include <span>

#include "flatzinc/backends/gecode/builder.hpp"
#include "flatzinc/backends/gecode/search/branching_order.hpp"
#include "flatzinc/backends/gecode/search/fixed_values.hpp"
#include "flatzinc/solution.hpp"
#include "propagators/inspection.hpp"

namespace utvpi::detail::flatzinc {

/// A Gecode variable of any type, with its position in the branching order.
struct Slot {
  void* variable;  // Gecode's implementation of it
  int position;
  Variable::Type type;

  [[nodiscard]] Gecode::Int::IntView integer() const {
    return static_cast<Gecode::Int::IntVarImp*>(variable);
  }
  [[nodiscard]] Gecode::Int::BoolView boolean() const {
    return static_cast<Gecode::Int::BoolVarImp*>(variable);
  }
  [[nodiscard]] Gecode::Set::SetView set() const { return static_cast<Gecode::Set::SetVarImp*>(variable); }
  [[nodiscard]] Gecode::Float::FloatView real() const {
    return static_cast<Gecode::Float::FloatVarImp*>(variable);
  }

  /// Calls `function` on the view of the right type.
  template <class Function>
  [[nodiscard]] auto visit(Function function) const {
    if (type == Variable::Type::Int) [[likely]]
      return function(integer());
    if (type == Variable::Type::Bool) [[likely]]
      return function(boolean());
    return type == Variable::Type::Set ? function(set()) : function(real());
  }

  [[nodiscard]] bool assigned() const {
    return visit([](auto view) { return view.assigned(); });
  }
};

/// An assigned float is an interval of at most two doubles. This is the one with fewer digits.
double float_value(Gecode::Float::FloatView view);
/// The members that it is known to have.
Ranges set_value(Gecode::Set::SetView view);

/// A branching constraint on the variable at one position.
struct Decision {
  /// Each is next to its negation. On a set, Equal and Unequal include and exclude the value. On a float,
  /// Greater is >=.
  enum class Relation : std::uint8_t { Equal, Unequal, AtMost, Greater };

  int position;
  Relation relation;
  double value;

  [[nodiscard]] Decision opposite() const {
    return {position, static_cast<Relation>(static_cast<int>(relation) ^ 1), value};
  }
  [[nodiscard]] bool allows(double x) const {
    const bool holds = relation < Relation::AtMost ? x == value : x <= value;
    return holds == (relation == Relation::Equal || relation == Relation::AtMost);
  }
};

class SearchSpace final : public Gecode::FlatZinc::FlatZincSpace {
 public:
  SearchSpace(const Model& model, double float_step, Gecode::Rnd& random);

  /// Takes the variables of `order` from the builder, and frees all that only posting needed.
  void adopt(const BranchingOrder& order, SpaceBuilder& builder);

  /// Sorted by position. Cloning drops the assigned integers and Booleans, from the original too.
  [[nodiscard]] std::span<const Slot> slots() const { return {slots_, static_cast<std::size_t>(size_)}; }
  /// `slots()` from the first unassigned one on.
  [[nodiscard]] std::span<const Slot> open_slots() const {
    while (first_open_ < size_ && slots_[first_open_].assigned()) ++first_open_;
    return slots().subspan(first_open_);
  }
  /// The first slot at or after `position`, or the end.
  [[nodiscard]] const Slot* lower_bound(int position) const;
  /// Null if the variable has been dropped.
  [[nodiscard]] const Slot* find(int position) const;
  /// The value of a dropped variable.
  [[nodiscard]] int fixed_value(int position) const;

  /// Returns false if that fails at once, and the space is then failed.
  bool impose(Decision decision);
  bool impose(const Slot& slot, Decision decision);
  /// Fixes a set.
  void impose_members(int position, const Ranges& members);

  /// A cost is the objective as `as_cost` gives it.
  [[nodiscard]] double least_cost() const;
  void require_cost_at_most(double cost) { impose(objective_, cost_at_most(cost)); }
  void require_cost_above(double cost) { impose(objective_, cost_at_most(cost).opposite()); }
  /// The worst cost that would improve on this solution.
  [[nodiscard]] double next_cost() const;

  [[nodiscard]] Solution solution(const BranchingOrder& order) const;

  Gecode::Space* copy() override { return new SearchSpace(*this); }
  void constrain(const Gecode::Space& best) override;

  /// Empty if nothing is routed.
  GraphHandle graph;
  /// Whether this run branches by failure counts and ignores the stages.
  bool free = false;
  /// In an enumeration, all spaces that agree on the printed variables share this flag. It is set when one of
  /// them is printed, and the others then fail.
  std::shared_ptr<std::atomic<bool>> printed;

 private:
  SearchSpace(SearchSpace& original);
  [[nodiscard]] Decision cost_at_most(double cost) const;

  const Model& model_;
  Slot* slots_ = nullptr;
  int size_ = 0;
  mutable int first_open_ = 0;
  Slot objective_{nullptr, -1, Variable::Type::Int};
  FixedValues fixed_;
};

}  // namespace utvpi::detail::flatzinc
