// The thresholds of Gecode's search. They affect speed, never an answer. They have no flags: tests lower them
// so that small models reach both sides.
#pragma once

#include <cstddef>
#include <cstdint>

namespace utvpi::detail::flatzinc {

struct RoutingThresholds {
  /// From this width on, a domain is wide enough for slow convergence: bounds that go round a cycle of
  /// constraints and move by a few units in each lap.
  std::int64_t wide_domain = 10'000;
  /// With this many constraints that are not UTVPI, the graph takes only those that pay: see `choose_policy`.
  std::size_t many_others = 16;
  /// A `disjunctive` of up to this many tasks also gives the graph an either-or for each pair.
  std::size_t most_paired_tasks = 30;
};

/// The search bisects the objective if, at the mean step of the last `improvements` solutions, it would need
/// more than `improvements_left` others to reach the bound.
struct BisectionTrigger {
  std::int64_t improvements;
  double improvements_left;
};

struct GecodeThresholds {
  RoutingThresholds routing = {};

  /// A domain with more values than this is not tried one value at a time, unless an annotation says so.
  unsigned narrow_domain = 64;
  /// Scanning all variables at each node is quadratic in a dive. So a default stage of more than
  /// `large_stage` variables compares only the first `short_window` that are unassigned.
  std::size_t large_stage = 20'000;
  int short_window = 64;
  /// `indomain` branches n ways, one for each value, on domains up to this size. On larger ones it branches
  /// on `x = min` and `x != min`.
  unsigned most_alternatives = 1U << 16U;

  /// A cutoff that does not grow doubles after this many runs without a solution.
  std::int64_t runs_per_doubling = 1000;
  int neighbourhoods_per_run = 32;        // LNS iterations in a row without a gain, before a complete run
  std::int64_t warm_start_cutoff = 1000;  // failures
  /// Each attempt clones the space, so a long list of bad hints is given up.
  int most_hint_attempts = 512;

  BisectionTrigger when_free{4, 16};
  BisectionTrigger when_annotated{
      128, 100'000};                    // higher, so that an annotation is followed where that is practical
  std::int64_t bisection_cutoff = 100;  // failures, for each target
  int most_bisections = 64;

  /// The work of Gecode's first turn, before the learning search starts. A unit is a few nanoseconds.
  std::int64_t first_turn = 10'000'000;
  /// On a domain wider than this, slow convergence can make one propagation fixpoint outlast a turn.
  unsigned creeping_domain = 100'000;
};

}  // namespace utvpi::detail::flatzinc
