#include "tests/posting/meaning.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <map>
#include <numeric>
#include <stdexcept>

namespace utvpi::detail::flatzinc::test {
namespace {

using Number = std::int64_t;
using Numbers = std::vector<Number>;
using Set = std::set<Number>;
using Args = const std::vector<Ground>&;
using Meaning = std::function<bool(Args)>;

template <typename Array>
Number length(const Array& array) {
  return static_cast<Number>(array.size());
}

bool for_all(Number count, const std::function<bool(Number)>& test) {
  for (Number i = 0; i < count; ++i) {
    if (!test(i)) return false;
  }
  return true;
}

bool for_pairs(Number count, const std::function<bool(Number, Number)>& test) {
  return for_all(count, [&](Number j) { return for_all(j, [&](Number i) { return test(i, j); }); });
}

Number occurrences(const Numbers& x, Number value) { return std::count(x.begin(), x.end(), value); }
Set set_of(const Numbers& x) { return {x.begin(), x.end()}; }
bool within(Number value, Number least, Number greatest) { return least <= value && value <= greatest; }
bool subset(const Set& a, const Set& b) { return std::includes(b.begin(), b.end(), a.begin(), a.end()); }

Set filter(Set set, const std::function<bool(Number)>& keep) {
  std::erase_if(set, std::not_fn(keep));
  return set;
}
Set meet(const Set& a, const Set& b) {
  return filter(a, [&](Number m) { return b.contains(m); });
}
Set minus(const Set& a, const Set& b) {
  return filter(a, [&](Number m) { return !b.contains(m); });
}
Set join(const std::vector<Set>& sets) {
  Set all;
  for (const Set& set : sets) all.insert(set.begin(), set.end());
  return all;
}
bool disjoint(const std::vector<Set>& x) {
  return for_pairs(length(x), [&](Number i, Number j) { return meet(x[i], x[j]).empty(); });
}
bool indexes(const Set& set, Number first, Number size) {
  return set.empty() || (*set.begin() >= first && *set.rbegin() < first + size);
}

__int128_t dot(const Numbers& a, const Numbers& x) {
  return std::inner_product(a.begin(), a.end(), x.begin(), __int128_t{0});
}

bool is_power(Number base, Number exponent, Number result) {
  if (exponent < 0 && base == 0) return false;
  if (std::abs(base) <= 1) return result == (exponent == 0 ? 1 : exponent % 2 == 0 ? base * base : base);
  if (exponent < 0) return result == 0;
  Number power = 1;
  for (Number i = 0; i < exponent && std::abs(power) <= kIntegerLimit; ++i) power *= base;
  return power == result;
}

bool is_disjunctive(const Numbers& s, const Numbers& d, const Numbers& present, bool strict) {
  return for_all(length(d), [&](Number i) { return d[i] >= 0; }) &&
         for_pairs(length(s), [&](Number i, Number j) {
           return present[i] == 0 || present[j] == 0 || (!strict && (d[i] == 0 || d[j] == 0)) ||
                  s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i];
         });
}

bool is_cumulative(const Numbers& s, const Numbers& d, const Numbers& r, const Numbers& present,
                   Number capacity) {
  return for_all(length(s), [&](Number j) {
    Number load = 0;
    for (Number i = 0; i < length(s); ++i)
      load += within(s[j], s[i], s[i] + d[i] - 1) ? present[i] * r[i] : 0;
    return d[j] >= 0 && r[j] >= 0 && capacity >= 0 && load <= capacity;
  });
}

bool is_circuit(const Numbers& next, Number first) {
  Set seen;
  Number node = 0;
  for (Number step = 0; step < length(next); ++step) {
    node = next[node] - first;
    if (!within(node, 0, length(next) - 1) || !seen.insert(node).second) return false;
  }
  return node == 0;
}

Numbers step_costs(Args a) {
  Numbers costs;
  for (const Number next : a[1].numbers)
    costs.push_back(a[0].numbers[length(costs) * length(a[1].numbers) + next]);
  return costs;
}

bool is_costed_circuit(Args a) {
  if (!is_circuit(a[1].numbers, 0)) return false;
  const Numbers costs = step_costs(a);
  return std::reduce(costs.begin(), costs.end()) == a.back().number &&
         (a.size() == 3 || costs == a[2].numbers);
}

bool has_cardinalities(Args a, bool closed) {
  return (!closed || subset(set_of(a[0].numbers), set_of(a[1].numbers))) &&
         for_all(length(a[1].numbers), [&](Number i) {
           return within(occurrences(a[0].numbers, a[1].numbers[i]), a[2].numbers[i], a.back().numbers[i]);
         });
}

bool has_windows(Args a, const Set& values) {
  return for_all(length(a[0].numbers) - a[2].number + 1, [&](Number i) {
    const auto first = a[0].numbers.begin() + i;
    return within(std::count_if(first, first + a[2].number, [&](Number v) { return values.contains(v); }),
                  a[3].number, a[4].number);
  });
}

bool is_row(Args a) {
  const Numbers& x = a[0].numbers;
  return x.empty() || !for_all(length(a[1].numbers) / length(x), [&](Number row) {
           return !std::equal(x.begin(), x.end(), a[1].numbers.begin() + row * length(x));
         });
}

bool is_accepted(Args a) {
  Number state = a[4].number;
  for (const Number symbol : a[0].numbers) {
    if (state == 0 || !within(symbol, 1, a[2].number)) return false;
    state = a[3].numbers[(state - 1) * a[2].number + symbol - 1];
  }
  return a[5].members.contains(state);
}

bool is_packing(Args a) {
  Numbers loads(a[0].numbers.size());
  for (Number i = 0; i < length(a[1].numbers); ++i) {
    const Number bin = a[1].numbers[i] - a[3].number;
    if (!within(bin, 0, length(loads) - 1)) return false;
    loads[bin] += a[2].numbers[i];
  }
  return loads == a[0].numbers;
}

// x[i] holds j exactly when y[j] holds i.
bool are_inverse(const std::vector<Set>& x, Number x_first, const std::vector<Set>& y, Number y_first) {
  return indexes(join(x), y_first, length(y)) && indexes(join(y), x_first, length(x)) &&
         for_all(length(x), [&](Number i) {
           return for_all(length(y),
                          [&](Number j) { return x[i].contains(j + y_first) == y[j].contains(i + x_first); });
         });
}

std::vector<Set> singletons(const Numbers& x) {
  std::vector<Set> sets;
  for (const Number value : x) sets.push_back({value});
  return sets;
}

std::vector<Set> pick(const std::vector<Set>& x, const Set& indices, Number first) {
  std::vector<Set> picked;
  for (const Number i : indices) picked.push_back(x[i - first]);
  return picked;
}

bool is_picked_meet(Args a, Set universe) {
  if (!indexes(a[0].members, 1, length(a[1].sets))) return false;
  for (const Set& set : pick(a[1].sets, a[0].members, 1)) universe = meet(universe, set);
  return universe == a[2].members;
}

bool is_sequence(const std::vector<Set>& x) {
  return for_pairs(length(x), [&](Number i, Number j) {
    return x[i].empty() || x[j].empty() || *x[i].rbegin() < *x[j].begin();
  });
}

class Meanings {
 public:
  std::map<std::string, Meaning> of;

  Meanings() {
    compare("eq", std::equal_to<>());
    compare("ne", std::not_equal_to<>());
    compare("le", std::less_equal<>());
    compare("lt", std::less<>());
    compare("ge", std::greater_equal<>());
    compare("gt", std::greater<>());
    arithmetic();
    logic();
    scheduling();
    counting();
    ordering();
    set_operations();
    set_globals();
  }

 private:
  template <typename Compare>
  void compare(const std::string& name, Compare test) {
    of["int_" + name] = of["bool_" + name] = [=](Args a) { return test(a[0].number, a[1].number); };
    of["set_" + name] = [=](Args a) { return test(a[0].members, a[1].members); };
    of["int_lin_" + name] =
        of["bool_lin_" + name] = [=](Args a) { return test(dot(a[0].numbers, a[1].numbers), a[2].number); };
  }

  void function(const std::string& name, const std::function<Number(Number, Number)>& f) {
    of[name] = [=](Args a) { return f(a[0].number, a[1].number) == a[2].number; };
  }

  void arithmetic() {
    function("int_plus", std::plus<>());
    function("int_minus", std::minus<>());
    function("int_times", std::multiplies<>());
    function("int_min", [](Number x, Number y) { return std::min(x, y); });
    function("int_max", [](Number x, Number y) { return std::max(x, y); });
    of["int_div"] = [](Args a) { return a[1].number != 0 && a[0].number / a[1].number == a[2].number; };
    of["int_mod"] = [](Args a) { return a[1].number != 0 && a[0].number % a[1].number == a[2].number; };
    of["int_pow"] = [](Args a) { return is_power(a[0].number, a[1].number, a[2].number); };
    of["int_abs"] = [](Args a) { return std::abs(a[0].number) == a[1].number; };
    of["int_negate"] = [](Args a) { return -a[0].number == a[1].number; };
    of["array_int_minimum"] = [](Args a) {
      return !a[1].numbers.empty() && *set_of(a[1].numbers).begin() == a[0].number;
    };
    of["array_int_maximum"] = [](Args a) {
      return !a[1].numbers.empty() && *set_of(a[1].numbers).rbegin() == a[0].number;
    };
    of["array_int_element"] = of["array_var_int_element"] = of["array_bool_element"] =
        of["array_var_bool_element"] = [](Args a) {
          return within(a[0].number, 1, length(a[1].numbers)) && a[1].numbers[a[0].number - 1] == a[2].number;
        };
    of["utvpi_le"] = [](Args a) {
      return a[0].number * a[1].number + a[2].number * a[3].number <= a[4].number;
    };
    of["utvpi_le_all"] = [](Args a) {
      return for_all(length(a[0].numbers), [&](Number i) {
        return a[0].numbers[i] * a[1].numbers[i] + a[2].numbers[i] * a[3].numbers[i] <= a[4].numbers[i];
      });
    };
  }

  void logic() {
    function("bool_and", std::bit_and<>());
    function("bool_or", std::bit_or<>());
    function("bool_xor", std::bit_xor<>());
    function("bool_left_imp", std::greater_equal<>());
    function("bool_right_imp", std::less_equal<>());
    of["bool2int"] = of["int_eq"];
    of["bool_not"] = of["int_ne"];
    of["array_bool_and"] = [](Args a) { return (occurrences(a[0].numbers, 0) == 0) == (a[1].number != 0); };
    of["array_bool_or"] = [](Args a) { return (occurrences(a[0].numbers, 1) > 0) == (a[1].number != 0); };
    of["array_bool_xor"] = [](Args a) { return occurrences(a[0].numbers, 1) % 2 == a[1].number; };
    of["bool_clause"] = [](Args a) {
      return occurrences(a[0].numbers, 1) + occurrences(a[1].numbers, 0) > 0;
    };
  }

  void scheduling() {
    of["utvpi_disjunctive"] = [](Args a) {
      return is_disjunctive(a[0].numbers, a[1].numbers, a[2].numbers, a[3].number != 0);
    };
    of["schedule_unary_optional"] = [](Args a) {
      return is_disjunctive(a[0].numbers, a[1].numbers, a[2].numbers, true);
    };
    of["schedule_unary"] = [](Args a) {
      return is_disjunctive(a[0].numbers, a[1].numbers, Numbers(a[0].numbers.size(), 1), true);
    };
    of["utvpi_cumulative"] = of["schedule_cumulative_optional"] = [](Args a) {
      return is_cumulative(a[0].numbers, a[1].numbers, a[2].numbers, a[3].numbers, a[4].number);
    };
    of["cumulatives"] = [](Args a) {
      return is_cumulative(a[0].numbers, a[1].numbers, a[2].numbers, Numbers(a[0].numbers.size(), 1),
                           a[3].number);
    };
    of["nooverlap"] = [](Args a) {
      const auto apart = [&](int axis, Number i, Number j) {
        return a[axis].numbers[i] + a[axis + 1].numbers[i] <= a[axis].numbers[j];
      };
      return for_pairs(length(a[0].numbers), [&](Number i, Number j) {
        return apart(0, i, j) || apart(0, j, i) || apart(2, i, j) || apart(2, j, i);
      });
    };
  }

  void counting() {
    of["all_different_int"] = [](Args a) { return set_of(a[0].numbers).size() == a[0].numbers.size(); };
    of["all_equal_int"] = [](Args a) { return set_of(a[0].numbers).size() <= 1; };
    of["all_different_offset"] = [](Args a) {
      return for_pairs(length(a[0].numbers), [&](Number i, Number j) {
        return a[0].numbers[i] + a[1].numbers[i] != a[0].numbers[j] + a[1].numbers[j];
      });
    };
    of["utvpi_all_different_except"] = [](Args a) {
      const Numbers& x = a[0].numbers;
      return for_pairs(length(x), [&](Number i, Number j) { return x[i] != x[j] || x[i] == a[1].number; });
    };
    of["count"] = [](Args a) { return occurrences(a[0].numbers, a[1].number) == a[2].number; };
    of["at_least_int"] = [](Args a) { return occurrences(a[1].numbers, a[2].number) >= a[0].number; };
    of["at_most_int"] = [](Args a) { return occurrences(a[1].numbers, a[2].number) <= a[0].number; };
    of["among"] = [](Args a) {
      const Numbers& x = a[1].numbers;
      return a[0].number ==
             std::count_if(x.begin(), x.end(), [&](Number v) { return a[2].members.contains(v); });
    };
    of["among_seq_int"] = [](Args a) { return has_windows(a, a[1].members); };
    of["among_seq_bool"] = [](Args a) { return has_windows(a, {a[1].number}); };
    of["nvalue"] = [](Args a) { return length(set_of(a[1].numbers)) == a[0].number; };
    of["member_int"] = of["member_bool"] = [](Args a) { return occurrences(a[0].numbers, a[1].number) > 0; };
    for (const std::string name : {"global_cardinality", "global_cardinality_low_up"}) {
      of[name] = [](Args a) { return has_cardinalities(a, false); };
      of[name + "_closed"] = [](Args a) { return has_cardinalities(a, true); };
    }
    of["bin_packing_load"] = is_packing;
  }

  void ordering() {
    for (const std::string type : {"int", "bool"}) {
      of["increasing_" + type] = [](Args a) {
        return std::is_sorted(a[0].numbers.begin(), a[0].numbers.end());
      };
      of["decreasing_" + type] = [](Args a) {
        return std::is_sorted(a[0].numbers.rbegin(), a[0].numbers.rend());
      };
      of["array_" + type + "_lt"] = [](Args a) { return a[0].numbers < a[1].numbers; };
      of["array_" + type + "_lq"] = [](Args a) { return a[0].numbers <= a[1].numbers; };
      of["minimum_arg_" + type + "_offset"] = [](Args a) {
        const Numbers& x = a[0].numbers;
        return !x.empty() && std::min_element(x.begin(), x.end()) - x.begin() == a[2].number - a[1].number;
      };
      of["maximum_arg_" + type + "_offset"] = [](Args a) {
        const Numbers& x = a[0].numbers;
        return !x.empty() && std::max_element(x.begin(), x.end()) - x.begin() == a[2].number - a[1].number;
      };
      of["table_" + type] = is_row;
    }
    of["regular"] = is_accepted;
    of["sort"] = [](Args a) {
      const Numbers& y = a[1].numbers;
      return std::is_sorted(y.begin(), y.end()) &&
             std::is_permutation(y.begin(), y.end(), a[0].numbers.begin());
    };
    of["inverse_offsets"] = [](Args a) {
      return are_inverse(singletons(a[0].numbers), a[3].number, singletons(a[2].numbers), a[1].number);
    };
    of["circuit"] = [](Args a) { return is_circuit(a[1].numbers, a[0].number); };
    of["circuit_cost"] = of["circuit_cost_array"] = is_costed_circuit;
    of["precede"] = [](Args a) {
      const Numbers& x = a[0].numbers;
      const auto later = std::find(x.begin(), x.end(), a[2].number);
      return later == x.end() || std::find(x.begin(), later, a[1].number) != later;
    };
  }

  void set_operations() {
    of["equal"] = of["set_eq"];
    of["int_in"] = of["set_in"] = [](Args a) { return a[1].members.contains(a[0].number); };
    of["set_subset"] = [](Args a) { return subset(a[0].members, a[1].members); };
    of["set_superset"] = [](Args a) { return subset(a[1].members, a[0].members); };
    of["disjoint"] = [](Args a) { return disjoint({a[0].members, a[1].members}); };
    of["set_union"] = [](Args a) { return join({a[0].members, a[1].members}) == a[2].members; };
    of["set_intersect"] = [](Args a) { return meet(a[0].members, a[1].members) == a[2].members; };
    of["set_diff"] = [](Args a) { return minus(a[0].members, a[1].members) == a[2].members; };
    of["set_symdiff"] = [](Args a) {
      return join({minus(a[0].members, a[1].members), minus(a[1].members, a[0].members)}) == a[2].members;
    };
    of["set_card"] = [](Args a) { return length(a[0].members) == a[1].number; };
    of["set_convex"] = [](Args a) {
      const Set& s = a[0].members;
      return s.empty() || indexes(s, *s.begin(), length(s));
    };
    of["array_set_element"] = of["array_var_set_element"] = [](Args a) {
      return within(a[0].number, 1, length(a[1].sets)) && a[1].sets[a[0].number - 1] == a[2].members;
    };
    of["array_set_union"] = [](Args a) { return join(a[0].sets) == a[1].members; };
    of["array_set_partition"] = [](Args a) { return disjoint(a[0].sets) && join(a[0].sets) == a[1].members; };
    of["array_set_seq"] = [](Args a) { return is_sequence(a[0].sets); };
    of["array_set_seq_union"] = [](Args a) {
      return is_sequence(a[0].sets) && join(a[0].sets) == a[1].members;
    };
  }

  void set_globals() {
    of["set_weights"] = [](Args a) {
      Numbers chosen;
      for (const Number member : a[0].numbers) chosen.push_back(a[2].members.contains(member) ? 1 : 0);
      return dot(a[1].numbers, chosen) == a[3].number;
    };
    of["array_set_element_union"] = [](Args a) {
      return indexes(a[0].members, 1, length(a[1].sets)) &&
             join(pick(a[1].sets, a[0].members, 1)) == a[2].members;
    };
    of["array_set_element_partition"] = [is_union = of["array_set_element_union"]](Args a) {
      return is_union(a) && disjoint(pick(a[1].sets, a[0].members, 1));
    };
    of["array_set_element_intersect"] = [](Args a) {
      return !a[0].members.empty() && is_picked_meet(a, join(a[1].sets));
    };
    of["array_set_element_intersect_in"] = [](Args a) {
      return is_picked_meet(a, a[0].members.empty() ? a[3].members : join(a[1].sets));
    };
    of["link_set_to_booleans"] = [](Args a) {
      const Numbers& b = a[1].numbers;
      return indexes(a[0].members, a[2].number, length(b)) && for_all(length(b), [&](Number i) {
               return a[0].members.contains(a[2].number + i) == (b[i] != 0);
             });
    };
    of["int_set_channel"] = [](Args a) {
      return are_inverse(singletons(a[0].numbers), a[1].number, a[2].sets, a[3].number);
    };
    of["inverse_set"] = [](Args a) { return are_inverse(a[0].sets, a[2].number, a[1].sets, a[3].number); };
    of["range"] = [](Args a) {
      return indexes(a[2].members, a[1].number, length(a[0].numbers)) &&
             join(pick(singletons(a[0].numbers), a[2].members, a[1].number)) == a[3].members;
    };
    of["precede_set"] = [](Args a) {
      for (const Set& set : a[0].sets) {
        if (set.contains(a[1].number) != set.contains(a[2].number)) return set.contains(a[1].number);
      }
      return true;
    };
  }
};

std::vector<int> members_of(const Ranges& ranges) {
  std::vector<int> members;
  for (const Range range : ranges) {
    for (int member = range.min; member <= range.max; ++member) members.push_back(member);
  }
  return members;
}

Ground evaluate(const Model& model, Value value, const Assignment& assignment) {
  Ground ground;
  if (value.kind == Value::Kind::Array) {
    for (const Value item : model.items(value)) {
      Ground element = evaluate(model, item, assignment);
      ground.numbers.push_back(element.number);
      ground.sets.push_back(std::move(element.members));
    }
  } else if (value.kind == Value::Kind::Set) {
    for (const int member : members_of(model.sets[value.number])) ground.members.insert(member);
  } else if (!value.is_variable()) {
    ground.number = value.number;
  } else if (model.variables[value.number].type == Variable::Type::Set) {
    ground.members.insert(assignment[value.number].begin(), assignment[value.number].end());
  } else {
    ground.number = assignment[value.number].front();
  }
  return ground;
}

std::vector<std::vector<int>> values_of(const Variable& variable) {
  const bool is_set = variable.type == Variable::Type::Set;
  std::vector<std::vector<int>> values(is_set ? 1 : 0);
  for (const int member : members_of(variable.domain)) {
    for (std::size_t i = is_set ? values.size() : 1; i-- > 0;) {
      values.push_back(is_set ? values[i] : std::vector<int>());
      values.back().push_back(member);
    }
  }
  return values;
}

void extend(const Model& model, Assignment& assignment, std::set<Assignment>& solutions) {
  if (assignment.size() < model.variables.size()) {
    for (const std::vector<int>& value : values_of(model.variables[assignment.size()])) {
      assignment.push_back(value);
      extend(model, assignment, solutions);
      assignment.pop_back();
    }
    return;
  }
  for (const Constraint& constraint : model.constraints) {
    std::vector<Ground> arguments;
    for (const Value value : model.items(constraint.arguments))
      arguments.push_back(evaluate(model, value, assignment));
    if (!holds(model.predicates[constraint.predicate], arguments)) return;
  }
  solutions.insert(assignment);
}

}  // namespace

bool holds(const std::string& predicate, const std::vector<Ground>& arguments) {
  static const Meanings meanings;
  if (const auto found = meanings.of.find(predicate); found != meanings.of.end())
    return found->second(arguments);
  const Meaning& plain = meanings.of.at(predicate.substr(0, predicate.rfind('_')));
  const bool control = arguments.back().number != 0;
  return predicate.ends_with("_imp") ? !control || plain(arguments) : control == plain(arguments);
}

std::set<Assignment> solutions_by_brute_force(const Model& model) {
  std::set<Assignment> solutions;
  Assignment assignment;
  if (!model.empty_domain) extend(model, assignment, solutions);
  return solutions;
}

}  // namespace utvpi::detail::flatzinc::test
