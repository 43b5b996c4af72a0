#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

bool is_disjunctive(const Wholes& s, const Wholes& d, const Wholes& present, bool strict) {
  return for_all(length(d), [&](Whole i) { return d[i] >= 0; }) &&
         for_pairs(length(s), [&](Whole i, Whole j) {
           return present[i] == 0 || present[j] == 0 || (!strict && (d[i] == 0 || d[j] == 0)) ||
                  s[i] + d[i] <= s[j] || s[j] + d[j] <= s[i];
         });
}

bool is_cumulative(const Wholes& s, const Wholes& d, const Wholes& r, const Wholes& present, Whole capacity) {
  return for_all(length(s), [&](Whole j) {
    Whole load = 0;
    for (Whole i = 0; i < length(s); ++i) load += within(s[j], s[i], s[i] + d[i] - 1) ? present[i] * r[i] : 0;
    return d[j] >= 0 && r[j] >= 0 && capacity >= 0 && load <= capacity;
  });
}

bool is_span(Args a) {
  const Wholes& s = a[3].numbers;
  const Wholes& d = a[4].numbers;
  const auto none_present = [&](auto test) {
    return for_all(length(s), [&](Whole i) { return a[5].numbers[i] == 0 || !test(i); });
  };
  if (none_present([](Whole) { return true; })) return a[2].number == 0 && a[1].number == 0;
  const Whole end = a[0].number + a[1].number;
  return a[2].number == 1 && none_present([&](Whole i) { return s[i] < a[0].number || s[i] + d[i] > end; }) &&
         !none_present([&](Whole i) { return s[i] == a[0].number; }) &&
         !none_present([&](Whole i) { return s[i] + d[i] == end; });
}

const Family scheduling([](Oracle& oracle) {
  oracle.of["utvpi_zero_unless"] = [](Args a) { return a[0].number != 0 || a[1].number == 0; };
  oracle.of["utvpi_span"] = is_span;
  oracle.of["utvpi_alternative"] = [](Args a) {
    const Wholes& present = a[5].numbers;
    return is_span(a) &&
           for_pairs(length(present), [&](Whole i, Whole j) { return present[i] * present[j] == 0; });
  };
  oracle.of["utvpi_disjunctive"] = [](Args a) {
    return is_disjunctive(a[0].numbers, a[1].numbers, a[2].numbers, a[3].number != 0);
  };
  oracle.of["schedule_unary_optional"] = [](Args a) {
    return is_disjunctive(a[0].numbers, a[1].numbers, a[2].numbers, true);
  };
  oracle.of["schedule_unary"] = [](Args a) {
    return is_disjunctive(a[0].numbers, a[1].numbers, Wholes(a[0].numbers.size(), 1), true);
  };
  oracle.of["utvpi_cumulative"] = oracle.of["schedule_cumulative_optional"] = [](Args a) {
    return is_cumulative(a[0].numbers, a[1].numbers, a[2].numbers, a[3].numbers, a[4].number);
  };
  oracle.of["cumulatives"] = [](Args a) {
    return is_cumulative(a[0].numbers, a[1].numbers, a[2].numbers, Wholes(a[0].numbers.size(), 1),
                         a[3].number);
  };
  oracle.of["nooverlap"] = [](Args a) {
    const auto apart = [&](int axis, Whole i, Whole j) {
      return a[axis].numbers[i] + a[axis + 1].numbers[i] <= a[axis].numbers[j];
    };
    return for_pairs(length(a[0].numbers), [&](Whole i, Whole j) {
      return apart(0, i, j) || apart(0, j, i) || apart(2, i, j) || apart(2, j, i);
    });
  };
});

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
