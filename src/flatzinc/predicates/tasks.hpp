// The tasks of a resource, in one form for all the predicates that state one.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

struct Task {
  Value start;
  Value duration;
  Value demand;
  Value present;
};

/// The positions of the tasks' arrays among the arguments. A missing array stands for all ones.
struct TaskArrays {
  int start = 0;
  std::optional<int> duration = {};
  std::optional<int> demand = {};
  std::optional<int> present = {};
};

inline std::vector<Task> read_tasks(const Arguments& a, const TaskArrays& arrays) {
  std::vector<Task> tasks;
  tasks.reserve(a.size(arrays.start));
  for (int i = 0; i < a.size(arrays.start); ++i) {
    const auto cell = [&](std::optional<int> array) {
      return array ? a.items(*array)[i] : Value{Value::Kind::Int, 1};
    };
    tasks.push_back({cell(arrays.start), cell(arrays.duration), cell(arrays.demand), cell(arrays.present)});
  }
  return tasks;
}

/// Whether a call of `cumulatives` has upper limits, and no negative limit or demand. Each machine is then an
/// ordinary cumulative resource with optional tasks.
inline bool are_plain_cumulatives(const Arguments& a) {
  const auto is_never_negative = [&](Value demand) { return a.model.bounds(demand).min >= 0; };
  return a.constant(5) != 0 && a.constants_within(4, 0, kEndless) &&
         std::all_of(a.items(2).begin(), a.items(2).end(), is_never_negative);
}

/// The side of the square of setup times of a machine with setups.
inline std::size_t family_count(const Arguments& a) { return std::lround(std::sqrt(a.size(4))); }

/// A disjunctive or cumulative resource. It also requires that no duration or demand is negative.
struct Resource {
  std::vector<Task> tasks;
  std::optional<Value> capacity;  // none for a disjunctive resource
  bool strict = false;            // disjunctive only: not even a task of length 0 may lie inside another
};

}  // namespace utvpi::detail::flatzinc
