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

// A load changes only where a task starts or ends.
bool are_within_machine_limits(Args a) {
  const Wholes& s = a[0].numbers;
  const Wholes& d = a[1].numbers;
  const Wholes& machine = a[3].numbers;
  const auto is_within_limit = [&](Whole which, Whole time) {
    Wholes demands;
    for (Whole i = 0; i < length(s); ++i) {
      if (machine[i] == which && within(time, s[i], s[i] + d[i] - 1)) demands.push_back(a[2].numbers[i]);
    }
    const Whole excess = std::accumulate(demands.begin(), demands.end(), -a[4].numbers[which]);
    return demands.empty() || (a[5].number != 0 ? excess <= 0 : excess >= 0);
  };
  return for_all(length(s), [&](Whole j) {
    return d[j] >= 0 && within(machine[j], 0, length(a[4].numbers) - 1) &&
           is_within_limit(machine[j], s[j]) && is_within_limit(machine[j], s[j] + d[j]);
  });
}

std::optional<std::string> mostly_two_machines(int position, Dice& dice) {
  return position == 3 && dice.chance(60) ? std::optional(std::to_string(dice.between(0, 1))) : std::nullopt;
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
  oracle.of["cumulatives_6"] = are_within_machine_limits;
  oracle.hints["cumulatives_6"] = {.constant = mostly_two_machines};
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
