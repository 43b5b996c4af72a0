// Where Gecode's search changes its ways. None of these changes an answer. They have no flags: tests lower
// them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace utvpi::detail::flatzinc {

struct RoutingThresholds {
  /// Over fewer values than this, Gecode goes round a cycle too few times to matter.
  std::int64_t wide_domain = 10'000;
  std::size_t many_others = 16;  // constraints that are not routed
  std::size_t most_paired_tasks = 30;
};

/// When to leap: after so many improvements, if at their pace so many more would be needed.
struct Impatience {
  std::int64_t improvements;
  double improvements_left;
};

struct GecodeThresholds {
  RoutingThresholds routing = {};

  /// A domain with more values than this is not tried one value at a time, unless an annotation says so.
  unsigned narrow_domain = 64;
  /// Comparing all variables at each node is quadratic. Where the choice is ours, a large phase looks only at
  /// its first few.
  std::size_t large_phase = 20'000;
  int short_window = 64;
  /// `indomain` makes an alternative of each value up to this many. Beyond, it takes the least or not.
  unsigned most_alternatives = 1U << 16U;

  /// A cutoff that does not grow doubles after this many runs without a solution.
  std::int64_t runs_per_doubling = 1000;
  int neighbourhoods_per_run = 32;
  std::int64_t warm_start_cutoff = 1000;
  /// Each attempt clones the space, so a long list of bad hints is given up.
  int most_hint_attempts = 512;

  Impatience when_free{4, 16};
  Impatience when_annotated{128, 100'000};  // an annotation is left alone unless following it is hopeless
  std::int64_t bisection_cutoff = 100;
  int most_bisections = 64;

  /// The work that it may do before the learning search begins, each unit a few nanoseconds.
  std::int64_t first_turn = 10'000'000;
  /// Over more values than this, one propagation may last longer than a turn.
  unsigned creeping_domain = 100'000;
};

}  // namespace utvpi::detail::flatzinc
