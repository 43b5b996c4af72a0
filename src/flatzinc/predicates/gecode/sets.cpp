// The set constraints that Gecode's posters get wrong or lack.
#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/linear.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/gecode/set_order.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void post_set_relation(const Posting& p, Gecode::SetRelType relation) {
  if (const Control control = p.control())
    return Gecode::rel(p.home, p.set_var(0), relation, p.set_var(1), *control);
  Gecode::rel(p.home, p.set_var(0), relation, p.set_var(1));
}

Gecode::BoolVar whether_member(Gecode::Space& home, const Gecode::SetVar& set, std::int64_t member) {
  if (member < -kSetMemberLimit || member > kSetMemberLimit) return {home, 0, 0};
  Gecode::BoolVar holds(home, 0, 1);
  Gecode::dom(home, set, Gecode::SRT_SUP, static_cast<int>(member), holds);
  return holds;
}

// Confines the members of a set to the indices of an array.
void confine_members(Gecode::Space& home, const Gecode::SetVar& set, int first, int size) {
  const std::int64_t least = std::max(first, -kSetMemberLimit);
  const std::int64_t greatest = std::min<std::int64_t>(std::int64_t{first} + size - 1, kSetMemberLimit);
  if (least > greatest) return Gecode::cardinality(home, set, 0, 0);
  Gecode::dom(home, set, Gecode::SRT_SUB, static_cast<int>(least), static_cast<int>(greatest));
}

// Gecode's posters pad an array at the front so that it starts at 0, which needs a small offset that is not
// negative.
bool can_pad(int first) { return 0 <= first && first <= 1000; }

}  // namespace

void post_set_membership(const Posting& p) {
  const Control control = p.control();
  if (p[0].wide)
    return post_truth(p.home, !p[1].is_variable() && contains(p.constant_set(1), p.constant(0)), control);
  const Gecode::IntVar x = p.int_var(0);
  if (!p[1].is_variable()) {
    return control ? Gecode::dom(p.home, x, p.int_set(1), *control) : Gecode::dom(p.home, x, p.int_set(1));
  }
  if (x.assigned()) return post_truth(p.home, whether_member(p.home, p.set_var(1), x.val()), control);
  if (control) return Gecode::rel(p.home, p.set_var(1), Gecode::SRT_SUP, x, *control);
  Gecode::rel(p.home, p.set_var(1), Gecode::SRT_SUP, x);
}

void post_set_size(const Posting& p) { Gecode::cardinality(p.home, p.set_var(0), p.int_var(1)); }

// A member that has no weight adds nothing.
void post_set_weights(const Posting& p) {
  const Gecode::IntArgs members = p.integers(0);
  const Gecode::IntArgs weights = p.integers(1);
  const Gecode::SetVar set = p.set_var(2);
  std::vector<LinearTerm> terms{{-1, p.int_var(3)}};
  for (int i = 0; i < members.size(); ++i)
    terms.push_back({weights[i], {}, whether_member(p.home, set, members[i])});
  post_linear(p.home, terms, Comparison::Equal, 0);
}

void post_set_element(const Posting& p) {
  if (p.size(1) == 0) return p.home.fail();
  post_through_registry(p);
}

// Gecode takes the universe as a bound on every result, not only as the intersection of no sets.
void post_intersection_in_universe(const Posting& p) {
  const Gecode::SetVar chosen = p.set_var(0);
  const Gecode::SetVarArgs x = unshared(p.home, Gecode::SetVarArgs({chosen}) + p.set_vars(1));
  confine_members(p.home, chosen, 1, p.size(1));
  const Gecode::SetVar common(p.home);
  Gecode::SetVarArgs padded = x;
  padded[0] = Gecode::SetVar(p.home, Gecode::IntSet::empty, Gecode::IntSet::empty);
  Gecode::element(p.home, Gecode::SOT_INTER, padded, chosen, common);
  const Gecode::BoolVar none(p.home, 0, 1);
  Gecode::dom(p.home, chosen, Gecode::SRT_EQ, Gecode::IntSet::empty, none);
  Gecode::ite(p.home, none, p.set_var(3), common, p.set_var(2));
}

void post_set_sequence(const Posting& p) {
  const Gecode::SetVarArgs x = p.set_vars(0);
  if (x.size() > 0) Gecode::sequence(p.home, unshared(p.home, x));
  if (p.constraint.arguments.size == 2) Gecode::rel(p.home, Gecode::SOT_UNION, x, p.set_var(1));
}

void post_set_precedence(const Posting& p) {
  const Gecode::SetVarArgs x = p.set_vars(0);
  if (x.size() == 0 || p.integer(1) == p.integer(2) || std::abs(p.integer(2)) > kSetMemberLimit) return;
  if (std::abs(p.integer(1)) <= kSetMemberLimit)
    return Gecode::precede(p.home, x, p.integer(1), p.integer(2));
  Gecode::dom(p.home, x, Gecode::SRT_DISJ, p.integer(2));
}

void post_link_to_booleans(const Posting& p) {
  const Gecode::SetVar set = p.set_var(0);
  const Gecode::BoolVarArgs members = p.bool_vars(1);
  confine_members(p.home, set, p.integer(2), members.size());
  for (int i = 0; i < members.size(); ++i) {
    Gecode::rel(p.home, members[i], Gecode::IRT_EQ,
                whether_member(p.home, set, std::int64_t{p.integer(2)} + i));
  }
}

void post_int_set_channel(const Posting& p) {
  const Gecode::IntVarArgs x = p.int_vars(0);
  const Gecode::SetVarArgs y = p.set_vars(2);
  const int x_first = p.integer(1);
  const int y_first = p.integer(3);
  Gecode::dom(p.home, x, index_set(y_first, y.size()));
  for (const Gecode::SetVar& set : y) confine_members(p.home, set, x_first, x.size());
  if (p.home.failed() || x.size() == 0) return;
  // Gecode's propagator overlooks a lone set, and its padding needs a set 0 of its own.
  if (can_pad(x_first) && can_pad(y_first) && (y_first > 0 || (x_first == 0 && y.size() > 1)))
    return post_through_registry(p);
  for (int i = 0; i < x.size(); ++i) {
    for (int j = 0; j < y.size(); ++j) {
      const Gecode::BoolVar holds = whether_member(p.home, y[j], std::int64_t{x_first} + i);
      if (!fits_gecode(std::int64_t{y_first} + j)) {
        Gecode::rel(p.home, holds, Gecode::IRT_EQ, 0);
      } else {
        Gecode::rel(p.home, x[i], Gecode::IRT_EQ, y_first + j, holds);
      }
    }
  }
}

void post_range(const Posting& p) {
  const Gecode::IntVarArgs x = p.int_vars(0);
  const Gecode::SetVar chosen = p.set_var(2);
  confine_members(p.home, chosen, p.integer(1), x.size());
  const auto is_member = [](const Gecode::IntVar& v) {
    return -kSetMemberLimit <= v.min() && v.max() <= kSetMemberLimit;
  };
  if (x.size() > 0 && can_pad(p.integer(1)) && std::all_of(x.begin(), x.end(), is_member))
    return post_through_registry(p);
  Gecode::SetVarArgs parts(p.home, x.size(), Gecode::IntSet::empty, -kSetMemberLimit, kSetMemberLimit, 0, 1);
  for (int i = 0; i < x.size(); ++i) {
    const Gecode::BoolVar is_chosen = whether_member(p.home, chosen, std::int64_t{p.integer(1)} + i);

    Gecode::rel(p.home, parts[i], Gecode::SRT_SUP, x[i], Gecode::imp(is_chosen));
    Gecode::dom(p.home, parts[i], Gecode::SRT_NQ, Gecode::IntSet::empty, is_chosen);
  }
  Gecode::rel(p.home, Gecode::SOT_UNION, parts, p.set_var(3));
}

void post_inverse_sets(const Posting& p) {
  const Gecode::SetVarArgs x = p.set_vars(0);
  const Gecode::SetVarArgs y = p.set_vars(1);
  const int x_first = p.integer(2);
  const int y_first = p.integer(3);
  for (const Gecode::SetVar& set : x) confine_members(p.home, set, y_first, y.size());
  for (const Gecode::SetVar& set : y) confine_members(p.home, set, x_first, x.size());
  if (p.home.failed() || x.size() == 0 || y.size() == 0) return;
  if (can_pad(x_first) && can_pad(y_first) && !Gecode::same(x + y)) return post_through_registry(p);
  for (int i = 0; i < x.size(); ++i) {
    for (int j = 0; j < y.size(); ++j) {
      Gecode::rel(p.home, whether_member(p.home, x[i], std::int64_t{y_first} + j), Gecode::IRT_EQ,
                  whether_member(p.home, y[j], std::int64_t{x_first} + i));
    }
  }
}

Poster set_relation_poster(SetRelation relation) {
  return [relation](const Posting& p) {
    switch (relation) {
      case SetRelation::Equal:
        return post_set_relation(p, Gecode::SRT_EQ);
      case SetRelation::Unequal:
        return post_set_relation(p, Gecode::SRT_NQ);
      case SetRelation::Subset:
        return post_set_relation(p, Gecode::SRT_SUB);
      case SetRelation::Superset:
        return post_set_relation(p, Gecode::SRT_SUP);
      case SetRelation::Disjoint:
        return post_set_relation(p, Gecode::SRT_DISJ);
      default:
        return post_set_order(p.home, p.set_var(0), p.set_var(1), relation == SetRelation::Less, p.control());
    }
  };
}

Poster set_operation_poster(SetOperation operation) {
  const Gecode::SetOpType type = operation == SetOperation::Union          ? Gecode::SOT_UNION
                                 : operation == SetOperation::Intersection ? Gecode::SOT_INTER
                                                                           : Gecode::SOT_MINUS;
  return [type](const Posting& p) {
    Gecode::rel(p.home, p.set_var(0), type, p.set_var(1), Gecode::SRT_EQ, p.set_var(2));
  };
}

}  // namespace utvpi::detail::flatzinc
