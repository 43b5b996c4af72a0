// Comparisons of integers and of their weighted sums.
#include <functional>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/table.hpp"
#include "solver/model/kinds/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The sign of the weighted sum less its right-hand side.
int sign_of_excess(const Evaluation& e) {
  const auto coefficients = e.items(0);
  const auto values = e.items(1);
  solver::ExactSum sum;
  for (std::size_t i = 0; i < values.size(); ++i) sum.add(e.number(coefficients[i]), e.number(values[i]));
  sum.add(-1, e.number(2));
  return sum.sign();
}

void append_weighted_sum(const Arguments& a, int /*which*/, WrittenSum& sum) {
  const auto coefficients = a.items(0);
  const auto values = a.items(1);
  for (std::size_t i = 0; i < values.size(); ++i)
    sum.emplace_back(a.model.integer(coefficients[i]), values[i]);
  sum.emplace_back(-1, a[2]);
}

/// Appends the first arguments with these coefficients: <1, -1> gives a[0] - a[1].
template <int... kSigns>
void append_signed(const Arguments& a, int /*which*/, WrittenSum& sum) {
  int position = 0;
  (sum.emplace_back(kSigns, a[position++]), ...);
}

template <class Compare>
void add_comparison(PredicateTable& table, const std::string& suffix, Comparison comparison) {
  const bool equates = comparison == Comparison::Equal;
  const bool separates = comparison == Comparison::Unequal;
  table.add_reifiable({"int_" + suffix},
                      {.called = equates     ? "an equation"
                                 : separates ? "a disequality"
                                             : "an inequality",
                       .signature = "I I",
                       .meaning = [](const Evaluation& e) { return Compare()(e.number(0), e.number(1)); },
                       .linear = {comparison, append_signed<1, -1>},
                       .tie = equates ? Tie::Same : Tie::None,
                       .gecode = post_through_registry,
                       .determines = Determines::OnlyControl});
  Predicate sum{.called = equates     ? "a linear equation"
                          : separates ? "a linear disequality"
                                      : "a linear inequality",
                .signature = "i= B= I",
                .meaning = [](const Evaluation& e) { return Compare()(sign_of_excess(e), 0); },
                .linear = {comparison, append_weighted_sum},
                .determines = Determines::OnlyControl};
  table.add_reifiable({"bool_lin_" + suffix}, sum);
  sum.signature = "i= N= i";
  if (equates) sum.determines = Determines::AnyTerm;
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

// Appends a * x + b * y - d. For `utvpi_le_all` each argument is an array, and `which` is the index.
void append_unit_sum(const Arguments& a, int which, WrittenSum& sum) {
  const auto cell = [&](int i) { return a[i].kind == Value::Kind::Array ? a.items(i)[which] : a[i]; };
  sum.emplace_back(cell(0).number, cell(1));
  sum.emplace_back(cell(2).number, cell(3));
  sum.emplace_back(-1, cell(4));
}

}  // namespace

void add_comparisons(PredicateTable& table) {
  add_comparison<std::equal_to<>>(table, "eq", Comparison::Equal);
  add_comparison<std::not_equal_to<>>(table, "ne", Comparison::Unequal);
  add_comparison<std::less_equal<>>(table, "le", Comparison::AtMost);
  add_comparison<std::less<>>(table, "lt", Comparison::Below);
  add_comparison<std::greater_equal<>>(table, "ge", Comparison::AtLeast);
  add_comparison<std::greater<>>(table, "gt", Comparison::Above);
  table.add_reifiable({"utvpi_le"}, {.called = "a linear inequality",
                                     .signature = "i I i I i",
                                     .check = check_signs,
                                     .meaning = holds_unit_inequality,
                                     .linear = {Comparison::AtMost, append_unit_sum}});
  table.add({"utvpi_le_all"}, {.called = "an array of inequalities",
                               .signature = "i= I= i= I= i=",
                               .check = check_signs,
                               .meaning = hold_unit_inequalities,
                               .linear = {Comparison::AtMost, append_unit_sum,
                                          [](const Arguments& a) { return std::optional(a.size(0)); }}});
  table.add({"int_plus"},
            {.called = "a sum",
             .signature = "I I I",
             .meaning = [](const Evaluation& e) { return e.number(0) + e.number(1) == e.number(2); },
             .linear = {Comparison::Equal, append_signed<1, 1, -1>},
             .determines = Determines::Last});
  table.add({"int_minus"},
            {.called = "a difference",
             .signature = "I I I",
             .meaning = [](const Evaluation& e) { return e.number(0) - e.number(1) == e.number(2); },
             .linear = {Comparison::Equal, append_signed<1, -1, -1>}});
  table.add({"int_negate"}, {.called = "a negation",
                             .signature = "I I",
                             .meaning = [](const Evaluation& e) { return -e.number(0) == e.number(1); },
                             .linear = {Comparison::Equal, append_signed<1, 1>}});
}

}  // namespace utvpi::detail::flatzinc
