// A problem as a neighbourhood over its partial order sees it: activities, their choices, and the Booleans
// that put one before another. A wrong guess here makes a poor neighbourhood, never a wrong answer.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/cdcl/inference.hpp"

namespace utvpi::detail::solver {

struct Activities {
  static constexpr std::uint32_t kNone = UINT32_MAX;

  struct Activity {
    std::vector<std::uint32_t> times;    // variables: its start, its end, and the starts of its options
    std::vector<std::uint32_t> choices;  // variables: its machine, mode, duration and demands
    std::uint32_t job = 0;
  };

  /// A Boolean that guards precedences between activities.
  struct Order {
    std::uint32_t variable;
    std::uint32_t first_member;  // in `members`
    std::uint32_t last_member;
  };

  Activities() = default;
  Activities(const Problem& problem, const Inference& inference);

  std::vector<Activity> all;
  std::uint32_t jobs = 0;            // sets of activities that precedences join, or else single ones
  std::vector<std::uint32_t> owner;  // by variable, the activity whose time it is
  std::vector<bool> is_time;         // by variable
  std::vector<Order> orders;
  std::vector<std::uint32_t> members;    // the activities of each order
  std::vector<std::uint32_t> witnesses;  // Booleans that say which operand a maximum equals
};

}  // namespace utvpi::detail::solver
