// The public post functions.
#include <array>
#include <cstdlib>

#include "propagators/posting.hpp"
#include "utvpi/gecode.hpp"

namespace utvpi {
namespace {

using detail::Counted;
using detail::ViewInequality;
using detail::Weight;
using Gecode::IntRelType;
using Gecode::IntVar;

struct WeightedVariable {
  Weight coefficient;
  Gecode::Int::IntView variable;
};

// The sum is scale * (a * x + b * y), and d is what is left of the right-hand side.
struct ScaledSum {
  ViewInequality unit{};
  Weight scale = 1;

  [[nodiscard]] ViewInequality at_most(Weight d) const {
    return {unit.a, unit.x, unit.b, unit.y, detail::floor_div(d, scale)};
  }
};

void check_relation(IntRelType relation, const char* where) {
  if (relation < Gecode::IRT_EQ || relation > Gecode::IRT_GR) throw Gecode::Int::UnknownRelation(where);
}

// Merges repeated variables and folds fixed ones. Returns false if the sum is not UTVPI-shaped.
bool as_scaled_sum(const Gecode::IntArgs& a, const Gecode::IntVarArgs& x, int d, ScaledSum& sum) {
  constexpr Weight kFoldLimit = Weight{1} << 62;
  constexpr std::size_t kMostTerms = 4;
  std::array<WeightedVariable, kMostTerms> terms{};
  std::size_t used = 0;
  sum.unit.d = d;
  for (int i = 0; i < a.size(); ++i) {
    if (a[i] == 0) continue;
    if (x[i].assigned()) {
      sum.unit.d -= Weight{a[i]} * x[i].val();
      if (std::abs(sum.unit.d) >= kFoldLimit) return false;
      continue;
    }
    std::size_t place = 0;
    while (place < used && terms[place].variable.varimp() != x[i].varimp()) ++place;
    if (place == kMostTerms) return false;
    if (place == used) terms[used++].variable = x[i];
    terms[place].coefficient += a[i];
  }
  for (const auto& [coefficient, variable] : terms) {
    if (coefficient == 0) continue;
    if (sum.unit.b != 0 || (sum.unit.a != 0 && std::abs(coefficient) != sum.scale)) return false;
    sum.scale = std::abs(coefficient);
    (sum.unit.a == 0 ? sum.unit.x : sum.unit.y) = variable;
    (sum.unit.a == 0 ? sum.unit.a : sum.unit.b) = coefficient > 0 ? 1 : -1;
  }
  return true;
}

ViewInequality one_sided(const ScaledSum& sum, IntRelType relation) {
  const Weight d = sum.unit.d;
  const ViewInequality below =
      sum.at_most(relation == Gecode::IRT_LQ || relation == Gecode::IRT_GR ? d : d - 1);
  return relation == Gecode::IRT_LQ || relation == Gecode::IRT_LE ? below : below.negated();
}

// Both return whether the constraint is now posted in full. If not, Gecode must have it as well.
bool post_sum(Gecode::Home home, const ScaledSum& sum, IntRelType relation) {
  if (relation == Gecode::IRT_NQ) return false;
  if (relation == Gecode::IRT_EQ) {
    post_always(home, one_sided(sum, Gecode::IRT_LQ), Counted::No);
    post_always(home, one_sided(sum, Gecode::IRT_GQ), Counted::No);
    return false;  // Gecode's equality also passes on holes
  }
  post_always(home, one_sided(sum, relation));
  return true;
}

bool post_sum(Gecode::Home home, const ScaledSum& sum, IntRelType relation, const Gecode::Reify& reify) {
  const bool when_true = reify.mode() != Gecode::RM_PMI;
  const bool when_false = reify.mode() != Gecode::RM_IMP;
  if (relation == Gecode::IRT_EQ || relation == Gecode::IRT_NQ) {
    const bool equal_when = relation == Gecode::IRT_EQ;
    if (equal_when ? when_true : when_false) {
      post_when(home, reify.var(), equal_when, one_sided(sum, Gecode::IRT_LQ), Counted::No);
      post_when(home, reify.var(), equal_when, one_sided(sum, Gecode::IRT_GQ), Counted::No);
    }
    return false;
  }
  const ViewInequality inequality = one_sided(sum, relation);
  if (when_true) post_when(home, reify.var(), true, inequality);
  if (when_false)
    post_when(home, reify.var(), false, inequality.negated(), when_true ? Counted::No : Counted::Yes);
  return true;
}

template <class... Reification>
void post_rel(Gecode::Home home, const IntVar& x, IntRelType relation, const IntVar& y,
              const Reification&... reify) {
  check_relation(relation, "utvpi::rel");
  GECODE_POST;
  if (!post_sum(home, ScaledSum{{1, x, -1, y, 0}}, relation, reify...))
    Gecode::rel(home, x, relation, y, reify...);
}

template <class... Reification>
void post_linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
                 IntRelType relation, int d, const Reification&... reify) {
  if (a.size() != x.size()) throw Gecode::Int::ArgumentSizeMismatch("utvpi::linear");
  check_relation(relation, "utvpi::linear");
  Gecode::Int::Limits::check(d, "utvpi::linear");
  GECODE_POST;
  ScaledSum sum;
  if (!as_scaled_sum(a, x, d, sum) || !post_sum(home, sum, relation, reify...)) {
    Gecode::linear(home, a, x, relation, d, reify...);
  }
}

template <class... Reification>
void post_precedence(Gecode::Home home, const IntVar& x, int lag, const IntVar& y,
                     const Reification&... reify) {
  Gecode::Int::Limits::check(lag, "utvpi::precedence");
  GECODE_POST;
  post_sum(home, ScaledSum{{1, x, -1, y, -lag}}, Gecode::IRT_LQ, reify...);
}

}  // namespace

void rel(Gecode::Home home, const IntVar& x, IntRelType relation, const IntVar& y) {
  post_rel(home, x, relation, y);
}

void rel(Gecode::Home home, const IntVar& x, IntRelType relation, const IntVar& y,
         const Gecode::Reify& reify) {
  post_rel(home, x, relation, y, reify);
}

void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x, IntRelType relation,
            int d) {
  post_linear(home, a, x, relation, d);
}

void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x, IntRelType relation,
            int d, const Gecode::Reify& reify) {
  post_linear(home, a, x, relation, d, reify);
}

void linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
            const Gecode::IntArgs& b, const Gecode::IntVarArgs& y, IntRelType relation,
            const Gecode::IntArgs& d) {
  for (const int size : {x.size(), b.size(), y.size(), d.size()}) {
    if (size != a.size()) throw Gecode::Int::ArgumentSizeMismatch("utvpi::linear");
  }
  check_relation(relation, "utvpi::linear");
  for (const int each : d) Gecode::Int::Limits::check(each, "utvpi::linear");
  for (int i = 0; i < a.size(); ++i) post_linear(home, {a[i], b[i]}, {x[i], y[i]}, relation, d[i]);
}

void precedence(Gecode::Home home, const IntVar& x, int lag, const IntVar& y) {
  post_precedence(home, x, lag, y);
}

void precedence(Gecode::Home home, const IntVar& x, int lag, const IntVar& y, const Gecode::Reify& reify) {
  post_precedence(home, x, lag, y, reify);
}

}  // namespace utvpi
