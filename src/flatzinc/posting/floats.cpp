// The float constraints that Gecode's posters lack.
#include <algorithm>

#include "flatzinc/posting/guards.hpp"
#include "flatzinc/posting/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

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
  table.add("float_ne_reif", post_float_disequality);
  table.add("float_lin_ne", post_float_linear_disequality);
  table.add("float_lin_ne_reif", post_float_linear_disequality);
  table.add("array_float_minimum", [](const Posting& p) { post_float_extremum(p, false); });
  table.add("array_float_maximum", [](const Posting& p) { post_float_extremum(p, true); });
  table.add("array_float_element", post_float_element);
  table.add("array_var_float_element", post_float_element);
}

}  // namespace utvpi::detail::flatzinc
