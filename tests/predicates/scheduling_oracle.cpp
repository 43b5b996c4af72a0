#include <memory>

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

bool keeps_setups(Args a) {
  const Wholes& s = a[0].numbers;
  const Wholes& d = a[1].numbers;
  const Wholes& present = a[2].numbers;
  Whole kinds = 0;
  while (kinds * kinds < length(a[4].numbers)) ++kinds;
  return for_all(length(s), [&](Whole i) {
    return present[i] == 0 ||
           (d[i] >= 1 && for_all(length(s), [&](Whole j) {
              if (j == i || present[j] == 0 || s[j] < s[i]) return true;
              const bool is_next = for_all(
                  length(s), [&](Whole k) { return present[k] == 0 || s[k] <= s[i] || s[k] >= s[j]; });
              return !is_next ||
                     s[i] + d[i] + a[4].numbers[a[3].numbers[i] * kinds + a[3].numbers[j]] <= s[j];
            }));
  });
}

// Two kinds, and a setup that is sometimes longer than the way through a short task.
std::optional<std::string> setups_of_two_kinds(int position, Dice& dice) {
  if (position == 1 && dice.chance(50)) return "1";
  if (position == 3) return std::to_string(dice.between(0, 1));
  return position == 4 ? std::optional(std::to_string(dice.chance(60) ? 0 : dice.between(1, 3)))
                       : std::nullopt;
}

bool fits_between_breaks(Args a) {
  return a[2].number == 0 || (a[4].number >= 0 && for_all(length(a[0].numbers), [&](Whole i) {
                                return a[3].number + a[4].number <= a[0].numbers[i] ||
                                       a[3].number >= a[1].numbers[i];
                              }));
}

// The time outside breaks equals the work, the first moment is outside them, and so is the last.
bool pauses_in_breaks(Args a) {
  const Whole start = a[3].number;
  const Whole work = a[4].number;
  const Whole end = a[5].number;
  Whole worked = end - start;
  bool ends_fit = true;
  for (Whole i = 0; i < length(a[0].numbers); ++i) {
    const Whole from = a[0].numbers[i];
    const Whole to = a[1].numbers[i];
    worked -= std::max<Whole>(std::min(end, to) - std::max(start, from), 0);
    ends_fit = ends_fit && !within(start, from, to - 1) && (end == start || !within(end - 1, from, to - 1));
  }
  return a[2].number == 0 || (work >= 0 && worked == work && ends_fit);
}

/// Breaks are seldom in order by chance, so this deals out starts and then ends that are.
Hints ordered_breaks() {
  const auto starts = std::make_shared<std::vector<int>>();
  const auto ends = std::make_shared<std::vector<int>>();
  const auto deal = [=](int position, Dice& /*dice*/) -> std::optional<std::string> {
    std::vector<int>& left = position == 0 ? *starts : *ends;
    if (position > 1) return std::nullopt;
    const int next = left.front();
    left.erase(left.begin());
    return std::to_string(next);
  };
  const auto count = [=](int position, int /*others*/, Dice& dice) {
    for (int time = dice.between(-2, 2), left = position == 0 ? dice.between(0, 3) : 0; left > 0; --left) {
      starts->push_back(time);
      ends->push_back(time + dice.between(1, 2));
      time = ends->back() + dice.between(0, 2);
    }
    return std::optional(static_cast<int>(ends->size()));
  };
  return {deal, count};
}

const Family scheduling([](Oracle& oracle) {
  oracle.of["utvpi_setups"] = keeps_setups;
  oracle.hints["utvpi_setups"] = {setups_of_two_kinds, [](int position, int /*others*/, Dice& /*dice*/) {
                                    return position == 4 ? std::optional(4) : std::nullopt;
                                  }};
  oracle.of["utvpi_calendar"] = fits_between_breaks;
  oracle.of["utvpi_pausing_calendar"] = pauses_in_breaks;
  oracle.hints["utvpi_calendar"] = oracle.hints["utvpi_pausing_calendar"] = ordered_breaks();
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
