#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

bool is_circuit(const Wholes& next, Whole first) {
  Set seen;
  Whole node = 0;
  for (Whole step = 0; step < length(next); ++step) {
    node = next[node] - first;
    if (!within(node, 0, length(next) - 1) || !seen.insert(node).second) return false;
  }
  return node == 0;
}

bool is_subcircuit(Args a) {
  const Wholes& next = a[1].numbers;
  const auto after = [&](Whole node) { return next[node] - a[0].number; };
  const auto leads_to = [&](Whole from, Whole to) {
    return !for_all(length(next), [&](Whole /*step*/) { return (from = after(from)) != to; });
  };
  return length(set_of(next)) == length(next) &&
         for_all(length(next), [&](Whole node) { return within(after(node), 0, length(next) - 1); }) &&
         for_pairs(length(next),
                   [&](Whole i, Whole j) { return after(i) == i || after(j) == j || leads_to(i, j); });
}

Wholes step_costs(Args a) {
  Wholes costs;
  for (const Whole next : a[1].numbers)
    costs.push_back(a[0].numbers[length(costs) * length(a[1].numbers) + next]);
  return costs;
}

bool is_costed_circuit(Args a) {
  if (!is_circuit(a[1].numbers, 0)) return false;
  const Wholes costs = step_costs(a);
  return std::reduce(costs.begin(), costs.end()) == a.back().number &&
         (a.size() == 3 || costs == a[2].numbers);
}

const Family ordering([](Oracle& oracle) {
  for (const std::string type : {"int", "bool"}) {
    oracle.of["increasing_" + type] = [](Args a) {
      return std::is_sorted(a[0].numbers.begin(), a[0].numbers.end());
    };
    oracle.of["decreasing_" + type] = [](Args a) {
      return std::is_sorted(a[0].numbers.rbegin(), a[0].numbers.rend());
    };
    oracle.of["array_" + type + "_lt"] = [](Args a) { return a[0].numbers < a[1].numbers; };
    oracle.of["array_" + type + "_lq"] = [](Args a) { return a[0].numbers <= a[1].numbers; };
  }
  oracle.of["sort"] = [](Args a) {
    const Wholes& y = a[1].numbers;
    return std::is_sorted(y.begin(), y.end()) &&
           std::is_permutation(y.begin(), y.end(), a[0].numbers.begin());
  };
  oracle.of["inverse_offsets"] = [](Args a) {
    return are_inverse(singletons(a[0].numbers), a[3].number, singletons(a[2].numbers), a[1].number);
  };
  oracle.of["circuit"] = [](Args a) { return is_circuit(a[1].numbers, a[0].number); };
  oracle.of["utvpi_subcircuit"] = is_subcircuit;
  oracle.of["circuit_cost"] = oracle.of["circuit_cost_array"] = is_costed_circuit;
  oracle.of["utvpi_seq_precede_chain"] = [](Args a) {
    const Wholes& x = a[0].numbers;
    return for_all(length(x), [&](Whole i) {
      return x[i] <= 1 || occurrences({x.begin(), x.begin() + static_cast<int>(i)}, x[i] - 1) > 0;
    });
  };
  oracle.of["precede"] = [](Args a) {
    const Wholes& x = a[0].numbers;
    const auto later = std::find(x.begin(), x.end(), a[2].number);
    return later == x.end() || std::find(x.begin(), later, a[1].number) != later;
  };
  oracle.hints["circuit_cost"] = oracle.hints["circuit_cost_array"] = {
      .length = [](int position, int nodes, Dice&) { return position == 0 ? nodes * nodes : nodes; }};
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
