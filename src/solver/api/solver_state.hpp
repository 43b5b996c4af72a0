// All that a solver holds between calls.
#pragma once

#include <atomic>

#include "solver/api/learned.hpp"
#include "solver/explain/assuming_search.hpp"

namespace utvpi::detail::library {

/// A search that stays loaded for as long as only the assumptions change.
struct IncrementalSearch {
  IncrementalSearch(const GuardedModel& model, const solver::Parameters& parameters, const Lemmas& lemmas);

  Presolved presolved;
  solver::Disposable<solver::AssumingSearch> search;
};

/// Why the last solve found nothing.
struct Refutation {
  Assumptions assumptions;  // those that a conflict may have
  std::int64_t work = 0;
};

struct SolverState {
  SolverState();

  /// Before any change to the model. Unless it `only_adds`, what was learned may no longer hold.
  void begin_change(bool only_adds);
  /// Keeps what the incremental search has learned, and drops that search.
  void retire_incremental_search();

  /// Throws unless the variable is one of this solver's, or a constant that is not too large.
  [[nodiscard]] solver::Interval domain_of(api::Int value) const;
  void validate(api::Bool value) const { static_cast<void>(domain_of(Handles::variable(value))); }

  const std::uint64_t stamp;  // marks the handles of this solver
  GuardedModel model;
  LearnedStore learned;
  Values last;  // empty before the first solution
  std::unique_ptr<IncrementalSearch> incremental;
  std::optional<Refutation> refutation;
  std::atomic<bool> busy = false;
  solver::Parameters parameters;
  std::function<bool()> injected_stop;  // tests end a call by it, at the check of their choice
  std::future<void> freeing;            // of the garbage that calls have left
};

/// Throws if the solver has been moved from, or is searching.
SolverState& idle(const std::unique_ptr<SolverState>& state);

/// While it lives, the solver counts as searching. It sets aside the garbage of a call that has reached its
/// limit.
class BusyScope {
 public:
  BusyScope(SolverState& state, const solver::SearchOptions& options)
      : state_(state), garbage_(options.interrupted, state.freeing) {
    state.busy = true;
  }
  BusyScope(const BusyScope&) = delete;
  BusyScope& operator=(const BusyScope&) = delete;
  ~BusyScope() { state_.busy = false; }

 private:
  SolverState& state_;
  solver::Garbage garbage_;
  solver::Garbage::Scope garbage_scope_{&garbage_};
};

inline bool is_stopped(const api::Limits& limits) { return limits.stop != nullptr && *limits.stop; }

/// The time counts from now.
solver::SearchOptions search_options(const SolverState& state, const api::Limits& limits);

}  // namespace utvpi::detail::library
