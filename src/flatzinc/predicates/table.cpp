#include "flatzinc/predicates/table.hpp"

#include <stdexcept>

#include "flatzinc/predicates/modelling.hpp"

namespace utvpi::detail::flatzinc {

void PredicateTable::add(Names names, const Predicate& row) {
  for (const std::string& name : names) {
    const auto [entry, is_new] = rows_.emplace(name, row);
    if (!is_new) throw std::logic_error("internal error: the predicate " + name + " has two rows");
    entry->second.name = name;
    if (!row.meaning) entry->second.meaning = Modelling::holds_on_values;
  }
}

void PredicateTable::add_controlled(const std::string& name, Mode mode, Predicate row,
                                    std::string_view control) {
  row.signature.append(" ").append(control);
  row.mode = mode;
  if (row.determines != Determines::Nothing)
    row.determines = mode == Mode::Equivalent ? Determines::Last : Determines::Nothing;
  row.tie = Tie::None;
  add({name}, row);
}

void PredicateTable::add_reifiable(Names names, const Predicate& row) {
  add(names, row);
  for (const std::string& name : names) {
    add_controlled(name + "_reif", Mode::Equivalent, row);
    add_controlled(name + "_imp", Mode::Implied, row);
  }
}

void PredicateTable::add_boolean_function(const std::string& name, const Predicate& row) {
  add_controlled(name, Mode::Equivalent, row, "B?");
  add_controlled(name + "_imp", Mode::Implied, row);
}

const PredicateTable::Rows& all_predicates() {
  // It is never destroyed, since a thread may still be searching when the process ends.
  static const PredicateTable* const table = [] {
    auto* rows = new PredicateTable;
    for (const auto add_family :
         {add_comparisons, add_logic, add_arithmetic, add_elements, add_lookups, add_scheduling, add_machines,
          add_setups_and_calendars, add_optional, add_counting, add_ordering, add_sets, add_set_globals,
          add_floats, add_on_restart}) {
      add_family(*rows);
    }
    return rows;
  }();
  return table->rows();
}

const Predicate* find_predicate(std::string_view name) {
  const auto found = all_predicates().find(name);
  return found == all_predicates().end() ? nullptr : &found->second;
}

}  // namespace utvpi::detail::flatzinc
