// The set constraints that Gecode's posters get wrong or lack.
#include <cstdint>
#include <string>

#include "flatzinc/posting/guards.hpp"
#include "flatzinc/posting/posting.hpp"
#include "flatzinc/reading/limits.hpp"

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

// Gecode's posters pad an array down to index 0.
bool can_pad(int first) { return 0 <= first && first <= 1000; }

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
  if (can_pad(x_first) && can_pad(y_first) && (y_first > 0 || x_first == 0)) return post_through_registry(p);
  for (int i = 0; i < x.size(); ++i) {
    for (int j = 0; j < y.size(); ++j) {
      const Gecode::BoolVar holds = whether_member(p.home, y[j], std::int64_t{x_first} + i);
      if (!fits_integer(std::int64_t{y_first} + j)) {
        Gecode::rel(p.home, holds, Gecode::IRT_EQ, 0);
      } else {
        Gecode::rel(p.home, x[i], Gecode::IRT_EQ, y_first + j, holds);
      }
    }
  }
}

void post_inverse_sets(const Posting& p) {
  const Gecode::SetVarArgs x = p.set_vars(0);
  const Gecode::SetVarArgs y = p.set_vars(1);
  const int x_first = p.integer(2);
  const int y_first = p.integer(3);
  for (const Gecode::SetVar& set : x) confine_members(p.home, set, y_first, y.size());
  for (const Gecode::SetVar& set : y) confine_members(p.home, set, x_first, x.size());
  if (p.home.failed() || x.size() == 0 || y.size() == 0) return;
  if (can_pad(x_first) && can_pad(y_first)) return post_through_registry(p);
  for (int i = 0; i < x.size(); ++i) {
    for (int j = 0; j < y.size(); ++j) {
      Gecode::rel(p.home, whether_member(p.home, x[i], std::int64_t{y_first} + j), Gecode::IRT_EQ,
                  whether_member(p.home, y[j], std::int64_t{x_first} + i));
    }
  }
}

}  // namespace

void add_set_posters(PosterTable& table) {
  const auto add_relation = [&](const std::string& name, Gecode::SetRelType relation) {
    table.add_reifiable(name, [relation](const Posting& p) { post_set_relation(p, relation); });
  };
  add_relation("set_eq", Gecode::SRT_EQ);
  add_relation("equal", Gecode::SRT_EQ);
  add_relation("set_ne", Gecode::SRT_NQ);
  add_relation("set_le", Gecode::SRT_LQ);
  add_relation("set_lt", Gecode::SRT_LE);
  add_relation("set_subset", Gecode::SRT_SUB);
  add_relation("set_superset", Gecode::SRT_SUP);
  table.add("link_set_to_booleans", post_link_to_booleans);
  table.add("int_set_channel", post_int_set_channel);
  table.add("inverse_set", post_inverse_sets);
}

}  // namespace utvpi::detail::flatzinc
