// The element constraints on integers and Booleans: from 1, from any offset, and in two dimensions.
#include <algorithm>

#include "flatzinc/predicates/access.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/narrowing.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Axis = Access::Axis;

/// (index, array, result)
Access access_from_one(const Arguments& a) { return {1, {a[0], 1, a.size(1)}}; }

/// (index, first index, array, result)
Access access_from_offset(const Arguments& a) { return {2, {a[0], a.constant(1), a.size(2)}}; }

Wide size_of_index_set(const Ranges& set) { return set.empty() ? 0 : Wide{set[0].max} - set[0].min + 1; }

/// (row, column, array, rows, columns, result)
Access access_to_matrix(const Arguments& a) {
  if (a.size(2) == 0) return {2, {a[1], 1, 0}, Axis{a[0], 1, 0}};
  const auto axis = [&](Value index, const Ranges& set) {
    return Axis{index, set[0].min, static_cast<Integer>(size_of_index_set(set))};
  };
  return {2, axis(a[1], a.constant_set(4)), axis(a[0], a.constant_set(3))};
}

const char* check_matrix(const Arguments& a) {
  const Ranges& rows = a.constant_set(3);
  const Ranges& columns = a.constant_set(4);
  if (rows.size() > 1 || columns.size() > 1) return "an index set is not a range";
  const bool fits = size_of_index_set(rows) * size_of_index_set(columns) == a.size(2);
  return fits ? nullptr : "the size of the array is not rows times columns";
}

// Stating it on the solution's values would copy the whole array.
bool is_element(const Evaluation& e, const Access& access) {
  const auto& [array, column, row] = access;
  Wide position = Wide{e.number(column.index)} - column.first + 1;
  if (row && (position < 1 || position > column.size)) return false;
  if (row) position += (Wide{e.number(row->index)} - row->first) * column.size;
  return kinds::Element::selects(position, e.items(array), e.number(e.all().back()),
                                 [&](Value item) { return e.number(item); });
}

/// The positions, counted from 0, that an index can take. It is empty if min > max.
Range reachable_positions(const Narrowing& n, const Axis& axis) {
  const Range index = n.of(axis.index);
  return {static_cast<Integer>(std::clamp<Wide>(Wide{index.min} - axis.first, 0, axis.size)),
          static_cast<Integer>(std::clamp<Wide>(Wide{index.max} - axis.first, -1, axis.size - 1))};
}

void narrow_element(const Narrowing& n, const Access& access) {
  const auto& [array, column, row] = access;
  const Value result = n.all().back();
  const Range wanted = n.of(result);
  const Range rows = row ? reachable_positions(n, *row) : Range{0, 0};
  const Range columns = reachable_positions(n, column);
  // The hulls of the rows, columns and values of the cells that the result can equal.
  Range fitting_rows{kEndless, -kEndless};
  Range fitting_columns = fitting_rows;
  Range values = fitting_rows;
  const auto widen = [](Range& hull, Range by) {
    hull = {std::min(hull.min, by.min), std::max(hull.max, by.max)};
  };
  for (Integer i = rows.min; i <= rows.max; ++i) {
    for (Integer j = columns.min; j <= columns.max; ++j) {
      const Range cell = n.of(n.items(array)[i * column.size + j]);
      if (cell.min > wanted.max || cell.max < wanted.min) continue;
      widen(fitting_rows, {i, i});
      widen(fitting_columns, {j, j});
      widen(values, cell);
    }
  }
  if (fitting_columns.min > fitting_columns.max) return n.fail();
  const auto restrict_index = [&](const Axis& axis, Range positions) {
    n.restrict(axis.index, Wide{axis.first} + positions.min, Wide{axis.first} + positions.max);
  };
  restrict_index(column, fitting_columns);
  if (row) restrict_index(*row, fitting_rows);
  n.restrict(result, values.min, values.max);
}

bool stays_in_array(const Narrowing& n, const Access& access) {
  const auto stays_on = [&](const Axis& axis) {
    return n.of(axis.index).min >= axis.first && n.of(axis.index).max <= axis.last();
  };
  return stays_on(access.column) && (!access.row || stays_on(*access.row));
}

void state_access(const Modelling& m, const Access& access) {
  const auto& [array, column, row] = access;
  View position = m.view(column.index) + (1 - Wide{column.first});
  if (row) {
    const View rows_before = m.view(row->index) + -Wide{row->first};
    m.confine(position, 1, column.size);
    m.confine(rows_before, 0, row->size - 1);
    if (m.domains().infeasible) return;
    // By this equation, the encoding knows the two dimensions.
    const View cell = m.new_integer(1, m.size(array));
    m.linear({{column.size, rows_before}, {1, position}, {-1, cell}}, solver::Relation::Equal, 0);
    m.define(cell);
    position = cell;
  }
  m.add(kinds::Element{position, m.shared_views(array), m.view(m.all().back())});
}

template <AccessReader kRead>
Predicate element_row(const char* signature, bool boolean, const char* (*check)(const Arguments&) = nullptr) {
  return {.called = "an array access",
          .signature = signature,
          .check = check,
          .meaning = [](const Evaluation& e) { return is_element(e, kRead(e)); },
          .only_compares = true,
          .bounds = [](const Narrowing& n) { narrow_element(n, kRead(n)); },
          .is_total = [](const Narrowing& n) { return stays_in_array(n, kRead(n)); },
          .gecode = element_poster(kRead, boolean),
          .determines = Determines::Last,
          .solver = [](const Modelling& m) { state_access(m, kRead(m)); }};
}

}  // namespace

void add_elements(PredicateTable& table) {
  for (const bool boolean : {false, true}) {
    const std::string name = boolean ? "bool_element" : "int_element";
    table.add({"array_" + name, "array_var_" + name},
              element_row<access_from_one>(boolean ? "I B* B" : "I I* I", boolean));
    table.add({name, "var_" + name},
              element_row<access_from_offset>(boolean ? "I i B* B" : "I i I* I", boolean));
    table.add({name + "2d"}, element_row<access_to_matrix>(boolean ? "I I B* s s B" : "I I I* s s I", boolean,
                                                           check_matrix));
  }
}

}  // namespace utvpi::detail::flatzinc
