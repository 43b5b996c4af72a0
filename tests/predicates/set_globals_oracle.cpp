#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

std::vector<Set> pick(const std::vector<Set>& x, const Set& indices, Whole first) {
  std::vector<Set> picked;
  for (const Whole i : indices) picked.push_back(x[i - first]);
  return picked;
}

bool is_picked_meet(Args a, Set universe) {
  if (!indexes(a[0].members, 1, length(a[1].sets))) return false;
  for (const Set& set : pick(a[1].sets, a[0].members, 1)) universe = meet(universe, set);
  return universe == a[2].members;
}

bool is_sequence(const std::vector<Set>& x) {
  return for_pairs(length(x), [&](Whole i, Whole j) {
    return x[i].empty() || x[j].empty() || *x[i].rbegin() < *x[j].begin();
  });
}

const Family set_globals([](Oracle& oracle) {
  oracle.of["array_set_element"] = oracle.of["array_var_set_element"] = [](Args a) {
    return within(a[0].number, 1, length(a[1].sets)) && a[1].sets[a[0].number - 1] == a[2].members;
  };
  oracle.of["array_set_union"] = [](Args a) { return join(a[0].sets) == a[1].members; };
  oracle.of["array_set_partition"] = [](Args a) {
    return disjoint(a[0].sets) && join(a[0].sets) == a[1].members;
  };
  oracle.of["array_set_seq"] = [](Args a) { return is_sequence(a[0].sets); };
  oracle.of["array_set_seq_union"] = [](Args a) {
    return is_sequence(a[0].sets) && join(a[0].sets) == a[1].members;
  };
  oracle.of["array_set_element_union"] = [](Args a) {
    return indexes(a[0].members, 1, length(a[1].sets)) &&
           join(pick(a[1].sets, a[0].members, 1)) == a[2].members;
  };
  oracle.of["array_set_element_partition"] = [is_union = oracle.of["array_set_element_union"]](Args a) {
    return is_union(a) && disjoint(pick(a[1].sets, a[0].members, 1));
  };
  oracle.of["array_set_element_intersect"] = [](Args a) {
    return !a[0].members.empty() && is_picked_meet(a, join(a[1].sets));
  };
  oracle.of["array_set_element_intersect_in"] = [](Args a) {
    return is_picked_meet(a, a[0].members.empty() ? a[3].members : join(a[1].sets));
  };
  oracle.of["link_set_to_booleans"] = [](Args a) {
    const Wholes& b = a[1].numbers;
    return indexes(a[0].members, a[2].number, length(b)) &&
           for_all(length(b), [&](Whole i) { return a[0].members.contains(a[2].number + i) == (b[i] != 0); });
  };
  oracle.of["int_set_channel"] = [](Args a) {
    return are_inverse(singletons(a[0].numbers), a[1].number, a[2].sets, a[3].number);
  };
  oracle.of["inverse_set"] = [](Args a) {
    return are_inverse(a[0].sets, a[2].number, a[1].sets, a[3].number);
  };
  oracle.of["range"] = [](Args a) {
    return indexes(a[2].members, a[1].number, length(a[0].numbers)) &&
           join(pick(singletons(a[0].numbers), a[2].members, a[1].number)) == a[3].members;
  };
  oracle.of["precede_set"] = [](Args a) {
    for (const Set& set : a[0].sets) {
      if (set.contains(a[1].number) != set.contains(a[2].number)) return set.contains(a[1].number);
    }
    return true;
  };
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
