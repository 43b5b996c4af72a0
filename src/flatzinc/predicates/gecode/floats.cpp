// The float constraints.
#include <algorithm>
#include <string>
#include <utility>

#include "flatzinc/predicates/gecode/float_comparison.hpp"
#include "flatzinc/predicates/gecode/float_functions.hpp"
#include "flatzinc/predicates/gecode/float_strictness.hpp"
#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"

namespace utvpi::detail::flatzinc {
namespace {

FloatComparison compare(const Gecode::FloatVar& x, FloatRelation relation, const Gecode::FloatVar& y) {
  return {{{1, x}, {-1, y}}, relation, 0};
}

void tell_refuter(const Posting& p, const Gecode::BoolVar& guard, bool when, FloatComparison comparison) {
  std::vector<FloatClause>& clauses = p.variables.float_clauses;
  const auto as = [&comparison](FloatRelation relation) {
    return FloatComparison{comparison.terms, relation, comparison.constant};
  };
  if (comparison.relation == FloatRelation::Equal) {
    clauses.push_back({guard, when, {as(FloatRelation::AtMost)}});
    clauses.push_back({guard, when, {as(FloatRelation::AtLeast)}});
  } else if (comparison.relation == FloatRelation::Unequal) {
    clauses.push_back({guard, when, {as(FloatRelation::Below), as(FloatRelation::Above)}});
  } else {
    clauses.push_back({guard, when, {std::move(comparison)}});
  }
}

void post_and_tell(const Posting& p, FloatComparison comparison, const Control& control = {}) {
  post_comparison(p.home, comparison, control);
  tell_refuter(p, control ? control->var() : Gecode::BoolVar(p.home, 1, 1), true, comparison);
  if (!control || control->mode() != Gecode::RM_EQV) return;
  comparison.relation = negation(comparison.relation);
  tell_refuter(p, control->var(), false, std::move(comparison));
}

void post_float_linear(const Posting& p, FloatRelation relation) {
  FloatComparison comparison{{}, relation, p.model.floats[p[2].number]};
  const Gecode::FloatVarArgs x = p.float_vars(1);
  for (int i = 0; i < x.size(); ++i) comparison.terms.push_back({p.model.floats[p.items(0)[i].number], x[i]});
  post_and_tell(p, std::move(comparison), p.control());
}

/// The result is the greatest of the terms, or the least.
void tell_extremum(const Posting& p, const std::vector<FloatComparison::Term>& terms,
                   const Gecode::FloatVar& result, bool greatest) {
  FloatClause reached{Gecode::BoolVar(p.home, 1, 1), true, {}};
  for (const FloatComparison::Term& term : terms) {
    tell_refuter(p, reached.guard, true,
                 {{term, {-1, result}}, greatest ? FloatRelation::AtMost : FloatRelation::AtLeast, 0});
    reached.alternatives.push_back(
        {{term, {-1, result}}, greatest ? FloatRelation::AtLeast : FloatRelation::AtMost, 0});
  }
  p.variables.float_clauses.push_back(std::move(reached));
}

void post_float_extremum(const Posting& p, const Gecode::FloatVarArgs& x, const Gecode::FloatVar& result,
                         bool greatest) {
  if (x.size() == 0) return p.home.fail();
  std::vector<FloatComparison::Term> terms;
  for (const Gecode::FloatVar& variable : x) terms.push_back({1, variable});
  tell_extremum(p, terms, result, greatest);
  if (greatest) return Gecode::max(p.home, x, result);
  Gecode::min(p.home, x, result);
}

void post_float_comparison(const Posting& p) {
  const std::optional<Comparison> comparison = p.predicate().float_comparison;
  const FloatRelation relation = comparison == Comparison::Equal     ? FloatRelation::Equal
                                 : comparison == Comparison::Unequal ? FloatRelation::Unequal
                                 : comparison == Comparison::AtMost  ? FloatRelation::AtMost
                                                                     : FloatRelation::Below;
  if (p[0].kind == Value::Kind::Array) return post_float_linear(p, relation);
  post_and_tell(p, compare(p.float_var(0), relation, p.float_var(1)), p.control());
}

}  // namespace

void post_float_quotient(const Posting& p) {
  post_and_tell(p, {{{1, p.float_var(1)}}, FloatRelation::Unequal, 0});
  post_float_product(p.home, p.float_var(1), p.float_var(2), p.float_var(0));
}

void post_float_root(const Posting& p) {
  const Gecode::FloatVar root = p.float_var(1);
  post_comparison(p.home, {{{1, root}}, FloatRelation::AtLeast, 0});
  post_float_function(p.home, FloatFunction::Square, root, p.float_var(0));
}

void post_float_magnitude(const Posting& p) {
  const Gecode::FloatVar x = p.float_var(0);
  const Gecode::FloatVar negated(p.home, -x.max(), -x.min());
  post_and_tell(p, {{{1, x}, {1, negated}}, FloatRelation::Equal, 0});
  post_comparison(p.home, {{{1, p.float_var(1)}}, FloatRelation::AtLeast, 0});
  post_float_extremum(p, Gecode::FloatVarArgs({x, negated}), p.float_var(1), true);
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
    post_and_tell(p, compare(x[i], FloatRelation::Equal, result),
                  Gecode::imp(whether(p.home, index, Gecode::IRT_EQ, i + 1)));
  }
  Gecode::dom(p.home, result, least, greatest);
}

Poster float_comparison_poster() {
  return [definitions = std::optional<FloatDefinitions>()](const Posting& p) mutable {
    post_float_comparison(p);
    if (!definitions) definitions = find_float_definitions(p.model);
    post_strictness(p, *definitions);
  };
}

Poster float_function_poster(FloatFunction function) {
  return
      [function](const Posting& p) { post_float_function(p.home, function, p.float_var(0), p.float_var(1)); };
}

Poster float_extremum_poster(bool greatest) {
  return [greatest](const Posting& p) {
    if (p[1].kind == Value::Kind::Array)
      return post_float_extremum(p, p.float_vars(1), p.float_var(0), greatest);
    post_float_extremum(p, Gecode::FloatVarArgs({p.float_var(0), p.float_var(1)}), p.float_var(2), greatest);
  };
}

void post_float_sum(const Posting& p) {
  post_and_tell(p,
                {{{1, p.float_var(0)}, {1, p.float_var(1)}, {-1, p.float_var(2)}}, FloatRelation::Equal, 0});
}

void post_float_multiplication(const Posting& p) {
  post_float_product(p.home, p.float_var(0), p.float_var(1), p.float_var(2));
}

void post_integer_as_float(const Posting& p) {
  const Gecode::FloatVar real = p.float_var(1);
  if (p[0].wide) return Gecode::dom(p.home, real, static_cast<double>(p.constant(0)));
  const Gecode::IntVar integer = p.int_var(0);
  Gecode::dom(p.home, real, integer.min(), integer.max());  // or Gecode would cast any double to an int
  Gecode::channel(p.home, real, integer);
}

}  // namespace utvpi::detail::flatzinc
