// The float constraints that Gecode's posters refuse or lack.
#include <algorithm>
#include <cmath>
#include <string>

#include "flatzinc/posting/guards.hpp"
#include "flatzinc/posting/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// Gecode refuses a sum that could overflow, as any sum of two unbounded floats can. So each term is confined
// to its share of the range of a double.
void confine_term(Gecode::Space& home, const Gecode::FloatVar& x, double coefficient, int terms) {
  const double reach = Gecode::Float::Limits::max / (4.0 * terms) / std::max(1.0, std::abs(coefficient));
  Gecode::dom(home, x, -reach, reach);
}

void confine_terms(const Posting& p) {
  const Gecode::FloatVarArgs x = p.float_vars(1);
  for (int i = 0; i < x.size(); ++i)
    confine_term(p.home, x[i], p.model.floats[p.items(0)[i].number], x.size());
}

void post_float_linear(const Posting& p) {
  confine_terms(p);
  if (!p.home.failed()) post_through_registry(p);
}

void post_float_sum(const Posting& p) {
  for (int i = 0; i < 3; ++i) confine_term(p.home, p.float_var(i), 1, 3);
  if (!p.home.failed()) post_through_registry(p);
}

// A new Boolean for an equality, which is false where the posted disequality holds.
Gecode::BoolVar denied_equality(const Posting& p) {
  const Control control = p.control();
  Gecode::BoolVar equal(p.home, 0, control ? 1 : 0);
  if (control) Gecode::rel(p.home, control->var(), Gecode::IRT_NQ, equal);
  return equal;
}

void post_float_disequality(const Posting& p) {
  Gecode::rel(p.home, p.float_var(0), Gecode::FRT_EQ, p.float_var(1), denied_equality(p));
}

void post_float_linear_disequality(const Posting& p) {
  confine_terms(p);
  Gecode::FloatValArgs a;
  for (const Value coefficient : p.items(0)) a << Gecode::FloatVal(p.model.floats[coefficient.number]);
  Gecode::linear(p.home, a, p.float_vars(1), Gecode::FRT_EQ, p.model.floats[p[2].number], denied_equality(p));
}

void post_float_extremum(const Posting& p, bool greatest) {
  if (p.size(1) == 0) return p.home.fail();
  if (greatest) return Gecode::max(p.home, p.float_vars(1), p.float_var(0));
  Gecode::min(p.home, p.float_vars(1), p.float_var(0));
}

void post_float_element(const Posting& p) {
  const Gecode::IntVar index = p.int_var(0);
  const Gecode::FloatVarArgs x = p.float_vars(1);
  const Gecode::FloatVar result = p.float_var(2);
  Gecode::dom(p.home, index, index_set(1, x.size()));
  if (p.home.failed()) return;
  double least = x[0].min();
  double greatest = x[0].max();
  for (int i = 0; i < x.size(); ++i) {
    least = std::min(least, x[i].min());
    greatest = std::max(greatest, x[i].max());
    Gecode::rel(p.home, x[i], Gecode::FRT_EQ, result,
                Gecode::imp(whether(p.home, index, Gecode::IRT_EQ, i + 1)));
  }
  Gecode::dom(p.home, result, least, greatest);
}

}  // namespace

void add_float_posters(PosterTable& table) {
  for (const std::string name : {"float_lin_eq", "float_lin_le", "float_lin_lt"}) {
    table.add(name, post_float_linear);
    table.add(name + "_reif", post_float_linear);
  }
  table.add("float_plus", post_float_sum);
  table.add("float_ne_reif", post_float_disequality);
  table.add("float_lin_ne", post_float_linear_disequality);
  table.add("float_lin_ne_reif", post_float_linear_disequality);
  table.add("array_float_minimum", [](const Posting& p) { post_float_extremum(p, false); });
  table.add("array_float_maximum", [](const Posting& p) { post_float_extremum(p, true); });
  table.add("array_float_element", post_float_element);
  table.add("array_var_float_element", post_float_element);
}

}  // namespace utvpi::detail::flatzinc
