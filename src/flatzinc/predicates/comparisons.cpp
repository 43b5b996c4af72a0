// Comparisons of integers and of their weighted sums.
#include <functional>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The sign of the weighted sum less its right-hand side.
int sign_of_excess(const Evaluation& e) {
  const auto coefficients = e.items(0);
  const auto values = e.items(1);
  ExactSum sum;
  for (std::size_t i = 0; i < values.size(); ++i) sum.add(e.number(coefficients[i]), e.number(values[i]));
  sum.add(-1, e.number(2));
  return sum.sign();
}

template <class Compare>
void add_comparison(PredicateTable& table, const std::string& suffix, std::string_view of_pair,
                    std::string_view of_sum) {
  table.add_reifiable({"int_" + suffix},
                      {.called = of_pair, .signature = "I I", .meaning = [](const Evaluation& e) {
                         return Compare()(e.number(0), e.number(1));
                       }});
  Predicate sum{.called = of_sum, .signature = "i= B= I", .meaning = [](const Evaluation& e) {
                  return Compare()(sign_of_excess(e), 0);
                }};
  table.add_reifiable({"bool_lin_" + suffix}, sum);
  sum.signature = "i= N= i";
  table.add_reifiable({"int_lin_" + suffix}, sum);
}

const char* check_signs(const Arguments& a) {
  const bool unit = a.constants_within(0, -1, 1) && a.constants_within(2, -1, 1);
  return unit ? nullptr : "a coefficient is outside the range -1..1";
}

bool holds_unit_inequality(const Evaluation& e) {
  return e.number(0) * e.number(1) + e.number(2) * e.number(3) <= e.number(4);
}

bool hold_unit_inequalities(const Evaluation& e) {
  for (int i = 0; i < e.size(0); ++i) {
    if (e.number(0, i) * e.number(1, i) + e.number(2, i) * e.number(3, i) > e.number(4, i)) return false;
  }
  return true;
}

}  // namespace

void add_comparisons(PredicateTable& table) {
  add_comparison<std::equal_to<>>(table, "eq", "an equation", "a linear equation");
  add_comparison<std::not_equal_to<>>(table, "ne", "a disequality", "a linear disequality");
  add_comparison<std::less_equal<>>(table, "le", "an inequality", "a linear inequality");
  add_comparison<std::less<>>(table, "lt", "an inequality", "a linear inequality");
  add_comparison<std::greater_equal<>>(table, "ge", "an inequality", "a linear inequality");
  add_comparison<std::greater<>>(table, "gt", "an inequality", "a linear inequality");
  table.add_reifiable({"utvpi_le"}, {.called = "a linear inequality",
                                     .signature = "i I i I i",
                                     .check = check_signs,
                                     .meaning = holds_unit_inequality});
  table.add({"utvpi_le_all"}, {.called = "an array of inequalities",
                               .signature = "i= I= i= I= i=",
                               .check = check_signs,
                               .meaning = hold_unit_inequalities});
  table.add({"int_plus"}, {.called = "a sum", .signature = "I I I", .meaning = [](const Evaluation& e) {
                             return e.number(0) + e.number(1) == e.number(2);
                           }});
  table.add({"int_minus"},
            {.called = "a difference", .signature = "I I I", .meaning = [](const Evaluation& e) {
               return e.number(0) - e.number(1) == e.number(2);
             }});
  table.add({"int_negate"}, {.called = "a negation", .signature = "I I", .meaning = [](const Evaluation& e) {
                               return -e.number(0) == e.number(1);
                             }});
}

}  // namespace utvpi::detail::flatzinc
