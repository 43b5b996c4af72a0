#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

bool has_cardinalities(Args a, bool closed) {
  return (!closed || subset(set_of(a[0].numbers), set_of(a[1].numbers))) &&
         for_all(length(a[1].numbers), [&](Whole i) {
           return within(occurrences(a[0].numbers, a[1].numbers[i]), a[2].numbers[i], a.back().numbers[i]);
         });
}

bool has_windows(Args a, const Set& values) {
  return for_all(length(a[0].numbers) - a[2].number + 1, [&](Whole i) {
    const auto first = a[0].numbers.begin() + i;
    return within(std::count_if(first, first + a[2].number, [&](Whole v) { return values.contains(v); }),
                  a[3].number, a[4].number);
  });
}

bool is_packing(Args a) {
  Wholes loads(a[0].numbers.size());
  for (Whole i = 0; i < length(a[1].numbers); ++i) {
    const Whole bin = a[1].numbers[i] - a[3].number;
    if (!within(bin, 0, length(loads) - 1)) return false;
    loads[bin] += a[2].numbers[i];
  }
  return loads == a[0].numbers;
}

const Family counting([](Oracle& oracle) {
  oracle.of["all_different_int"] = [](Args a) { return set_of(a[0].numbers).size() == a[0].numbers.size(); };
  oracle.of["all_equal_int"] = [](Args a) { return set_of(a[0].numbers).size() <= 1; };
  oracle.of["all_different_offset"] = [](Args a) {
    return for_pairs(length(a[0].numbers), [&](Whole i, Whole j) {
      return a[0].numbers[i] + a[1].numbers[i] != a[0].numbers[j] + a[1].numbers[j];
    });
  };
  oracle.of["utvpi_all_different_except"] = [](Args a) {
    const Wholes& x = a[0].numbers;
    return for_pairs(length(x), [&](Whole i, Whole j) { return x[i] != x[j] || x[i] == a[1].number; });
  };
  oracle.of["count"] =
      oracle.of["count_eq"] = [](Args a) { return occurrences(a[0].numbers, a[1].number) == a[2].number; };
  oracle.of["at_least_int"] = [](Args a) { return occurrences(a[1].numbers, a[2].number) >= a[0].number; };
  oracle.of["at_most_int"] = [](Args a) { return occurrences(a[1].numbers, a[2].number) <= a[0].number; };
  oracle.of["among"] = [](Args a) {
    const Wholes& x = a[1].numbers;
    return a[0].number ==
           std::count_if(x.begin(), x.end(), [&](Whole v) { return a[2].members.contains(v); });
  };
  oracle.of["among_seq_int"] = [](Args a) { return has_windows(a, a[1].members); };
  oracle.of["among_seq_bool"] = [](Args a) { return has_windows(a, {a[1].number}); };
  oracle.of["nvalue"] = [](Args a) { return length(set_of(a[1].numbers)) == a[0].number; };
  for (const std::string name : {"global_cardinality", "global_cardinality_low_up"}) {
    oracle.of[name] = [](Args a) { return has_cardinalities(a, false); };
    oracle.of[name + "_closed"] = [](Args a) { return has_cardinalities(a, true); };
  }
  oracle.of["bin_packing_load"] = is_packing;
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
