// Counts Gecode's work in the units of the learning search, and ends its turn.
#pragma once

#include <gecode/int.hh>
#include <map>
#include <unordered_map>

#include "flatzinc/backends/gecode/search/turns.hpp"
#include "flatzinc/predicates/arguments.hpp"

namespace utvpi::detail::flatzinc {

/// Gecode counts its propagations without telling them apart, and one of a large global costs as much as
/// thousands of others. So the runs of such *heavy* propagators are traced one by one, and the light ones
/// count at their average.
class Meter final : private Gecode::Tracer {
 public:
  explicit Meter(Turns& turns) : turns(turns) {}

  /// An estimate of what it takes to build the space.
  static std::int64_t setup_work(const Model& model);

  /// Call it just before each constraint is posted.
  void note_posting(Gecode::Space& home, const Arguments& constraint);
  /// Call it when all are posted, before the first propagation.
  void trace_heavy_propagators(Gecode::Space& home);
  /// Bounds can creep for minutes within one propagation, so a propagator on the wide variables counts too.
  void watch_wide_variables(Gecode::Space& home, const Gecode::IntVarArgs& variables);
  /// For the variables of a propagator that repeats itself until its own fixpoint, so that no other gets to
  /// run.
  void watch_each_change(Gecode::Space& home, const Gecode::IntVarArgs& variables);
  /// Estimates the cost of a node from the size of the root.
  void calibrate(std::int64_t propagators, std::int64_t open_variables, std::int64_t routed);

  /// Returns false if the search is to end.
  bool count(std::int64_t nodes, std::int64_t propagations) {
    return turns.spend(nodes * per_node_ + propagations * per_propagation_);
  }

  Turns& turns;

 private:
  void propagate(const Gecode::Space& home, const Gecode::PropagateTraceInfo& run) override;
  void commit(const Gecode::Space& /*home*/, const Gecode::CommitTraceInfo& /*info*/) override {}
  void post(const Gecode::Space& /*home*/, const Gecode::PostTraceInfo& /*info*/) override {}

  /// Propagators are numbered in order of posting. From each key on, they belong to a heavy constraint with
  /// that much work in a run, or to light ones if it is 0.
  std::map<unsigned, std::int64_t> work_from_number_{{0, 0}};
  std::unordered_map<unsigned, std::int64_t> work_of_group_;
  // The light constraints' sums, weighted by how often each is likely to run.
  double light_runs_ = 1;
  double light_work_ = 0;
  std::int64_t per_node_ = 0;
  std::int64_t per_propagation_ = 0;
};

}  // namespace utvpi::detail::flatzinc
