#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

const Family sets([](Oracle& oracle) {
  oracle.of["set_eq"] = [](Args a) { return a[0].members == a[1].members; };
  oracle.of["set_ne"] = [](Args a) { return a[0].members != a[1].members; };
  oracle.of["set_le"] = [](Args a) { return a[0].members <= a[1].members; };
  oracle.of["set_lt"] = [](Args a) { return a[0].members < a[1].members; };
  oracle.of["equal"] = oracle.of["set_eq"];
  oracle.of["int_in"] = oracle.of["set_in"] = [](Args a) { return a[1].members.contains(a[0].number); };
  oracle.of["set_subset"] = [](Args a) { return subset(a[0].members, a[1].members); };
  oracle.of["set_superset"] = [](Args a) { return subset(a[1].members, a[0].members); };
  oracle.of["disjoint"] = [](Args a) { return disjoint({a[0].members, a[1].members}); };
  oracle.of["set_union"] = [](Args a) { return join({a[0].members, a[1].members}) == a[2].members; };
  oracle.of["set_intersect"] = [](Args a) { return meet(a[0].members, a[1].members) == a[2].members; };
  oracle.of["set_diff"] = [](Args a) { return minus(a[0].members, a[1].members) == a[2].members; };
  oracle.of["set_symdiff"] = [](Args a) {
    return join({minus(a[0].members, a[1].members), minus(a[1].members, a[0].members)}) == a[2].members;
  };
  oracle.of["set_card"] = [](Args a) { return length(a[0].members) == a[1].number; };
  oracle.of["set_convex"] = [](Args a) {
    const Set& s = a[0].members;
    return s.empty() || indexes(s, *s.begin(), length(s));
  };
  oracle.of["set_weights"] = [](Args a) {
    Wholes chosen;
    for (const Whole member : a[0].numbers) chosen.push_back(a[2].members.contains(member) ? 1 : 0);
    return dot(a[1].numbers, chosen) == a[3].number;
  };
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
