// The Gecode variables that stand for a Model's variables.
#pragma once

#include <gecode/float.hh>
#include <gecode/int.hh>
#include <gecode/set.hh>
#include <unordered_map>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/predicates/gecode/float_refuter.hpp"

namespace utvpi::detail::flatzinc {

/// The part of a set that Gecode's integers can reach.
Gecode::IntSet to_int_set(const Ranges& ranges);
/// Clamps the infinite ends of a constant set to the limit on the members of set variables.
Ranges as_members(Ranges set);

/// Variables that the model sets equal share one, as they do in fzn-gecode.
class GecodeVariables {
 public:
  GecodeVariables(Gecode::Space& space, const Model& model, const std::vector<bool>& omitted);

  Gecode::IntVar int_var(Value value);
  Gecode::BoolVar bool_var(Value value);
  Gecode::SetVar set_var(Value value);
  Gecode::FloatVar float_var(Value value);
  /// Constraints on one named set share it.
  const Gecode::IntSet& int_set(Value set);

  /// The Boolean that a variable is, or that `bool2int` ties it to. Its `varimp()` is null if there is none.
  [[nodiscard]] Gecode::BoolVar as_boolean(Value variable) const;

  /// A variable's index in `ints`, `bools`, `sets` or `floats`.
  [[nodiscard]] int position(Value variable) const;

  Gecode::IntVarArgs ints;
  Gecode::BoolVarArgs bools;
  Gecode::SetVarArgs sets;
  Gecode::FloatVarArgs floats;
  /// What the posters have said of the floats, for the refuter that is posted after them.
  std::vector<FloatClause> float_clauses;

 private:
  int create(const Variable& variable);
  void find_boolean_twins();

  Gecode::Space& space_;
  const Model& model_;
  std::vector<int> positions_;
  std::vector<int> boolean_twins_;  // by index in `ints`, the one in `bools` that `bool2int` ties it to
  std::unordered_map<int, Gecode::IntVar> integer_twins_;  // by index in `bools`, made on demand
  std::unordered_map<int, Gecode::IntSet> int_sets_;
};

}  // namespace utvpi::detail::flatzinc
