// The table of predicates.
#pragma once

#include <initializer_list>
#include <map>
#include <string>
#include <string_view>

#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

class PredicateTable {
 public:
  using Names = std::initializer_list<std::string>;
  using Rows = std::map<std::string, Predicate, std::less<>>;

  /// One row under each of the names.
  void add(Names names, const Predicate& row);
  /// The same, and the forms NAME_reif and NAME_imp, which take a control Boolean too.
  void add_reifiable(Names names, const Predicate& row);
  /// A Boolean function. NAME takes its result as a last argument that defaults to true, and NAME_imp takes a
  /// control Boolean.
  void add_boolean_function(const std::string& name, const Predicate& row);
  /// One form that takes a control Boolean too.
  void add_controlled(const std::string& name, Mode mode, Predicate row, std::string_view control = "B");

  [[nodiscard]] const Rows& rows() const { return rows_; }

 private:
  Rows rows_;
};

// The families, each in the file of its name.
void add_comparisons(PredicateTable& table);
void add_logic(PredicateTable& table);
void add_arithmetic(PredicateTable& table);
void add_elements(PredicateTable& table);
void add_lookups(PredicateTable& table);
void add_scheduling(PredicateTable& table);
void add_machines(PredicateTable& table);
void add_setups_and_calendars(PredicateTable& table);
void add_optional(PredicateTable& table);
void add_counting(PredicateTable& table);
void add_ordering(PredicateTable& table);
void add_sets(PredicateTable& table);
void add_set_globals(PredicateTable& table);
void add_floats(PredicateTable& table);
void add_on_restart(PredicateTable& table);

const PredicateTable::Rows& all_predicates();

/// Null for an unknown predicate. The name has no "gecode_" or "fzn_" prefix.
const Predicate* find_predicate(std::string_view name);

}  // namespace utvpi::detail::flatzinc
