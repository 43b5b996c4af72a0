// Counts Gecode's work in the deterministic units of the learning search, so that turns do not depend on the
// clock.
#pragma once

#include <gecode/int.hh>
#include <map>
#include <unordered_map>

#include "flatzinc/backends/gecode/search/search_coroutine.hpp"
#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

/// Gecode gives only a total count of propagator runs, though one run of a large global costs as much as
/// thousands of others. So each run of such a *heavy* propagator is traced and charged its own estimate. The
/// *light* ones are charged their mean.
class WorkCounter final : private Gecode::Tracer {
 public:
  explicit WorkCounter(SearchCoroutine& coroutine) : coroutine(coroutine) {}

  /// An estimate of what it takes to build the space.
  static std::int64_t setup_work(const Model& model);

  /// Call it just before each constraint is posted.
  void note_posting(Gecode::Space& home, const Arguments& constraint);
  /// Call it when all are posted, before the first propagation.
  void trace_heavy_propagators(Gecode::Space& home);
  /// Slow convergence can keep one fixpoint going for minutes. This posts a propagator that charges work
  /// whenever the variables' bounds change, so that the turn can end inside the fixpoint.
  void watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables);
  /// The same with an advisor, for a propagator that loops to its own fixpoint and so lets no other run.
  void watch_each_change(Gecode::Space& home, const Gecode::IntVarArgs& variables);
  /// Estimates the cost of a node from the size of the root.
  void calibrate(std::int64_t propagators, std::int64_t open_variables, std::int64_t routed);

  /// Returns false if the search is to end.
  bool count(std::int64_t nodes, std::int64_t propagations) {
    return coroutine.spend(nodes * per_node_ + propagations * per_propagation_);
  }

  SearchCoroutine& coroutine;

 private:
  void propagate(const Gecode::Space& home, const Gecode::PropagateTraceInfo& run) override;
  void commit(const Gecode::Space& /*home*/, const Gecode::CommitTraceInfo& /*info*/) override {}
  void post(const Gecode::Space& /*home*/, const Gecode::PostTraceInfo& /*info*/) override {}

  /// Gecode numbers propagators in the order of posting. Each key starts a range of numbers, and its value is
  /// the work of one run of a heavy propagator in that range, or 0 for light ones.
  std::map<unsigned, std::int64_t> work_from_number_{{0, 0}};
  std::unordered_map<unsigned, std::int64_t> work_of_group_;
  // For the mean work of a light propagator, weighted by how often each is likely to run.
  double light_runs_ = 1;
  double light_work_ = 0;
  std::int64_t per_node_ = 0;
  std::int64_t per_propagation_ = 0;
};

}  // namespace utvpi::detail::flatzinc
