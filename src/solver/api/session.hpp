// All that a solver holds between calls.
#pragma once

#include <atomic>

#include "solver/api/memory.hpp"
#include "solver/explain/assuming_search.hpp"

namespace utvpi::detail::library {

/// A search that stays loaded for as long as only the assumptions change.
struct StandingSearch {
  StandingSearch(const Model& model, const solver::Parameters& parameters, const Lemmas& lemmas);

  Presolved presolved;
  solver::Disposable<solver::AssumingSearch> search;
};

/// Why the last solve found nothing.
struct Refutation {
  Assumptions assumptions;  // those that may be to blame
  std::int64_t work = 0;
};

struct Session {
  Session();

  /// Before any change to the model. Unless it `only_adds`, what was learned may no longer hold.
  void begin_change(bool only_adds);
  /// Keeps what the standing search has learned, and drops that search.
  void retire_standing_search();

  /// Throws unless the variable is one of this solver's, or a constant that is not too large.
  [[nodiscard]] solver::Interval domain_of(api::Int value) const;
  void validate(api::Bool value) const { static_cast<void>(domain_of(Handles::variable(value))); }

  const std::uint64_t stamp;  // on its handles
  Model model;
  Memory memory;
  Values last;  // empty before the first solution
  std::unique_ptr<StandingSearch> standing;
  std::optional<Refutation> refutation;
  std::atomic<bool> busy = false;
  solver::Parameters parameters;
  std::function<bool()> injected_stop;  // tests end a call by it, at the check of their choice
  std::future<void> freeing;            // of the garbage that calls have left
};

/// Throws if the solver has been moved from, or is searching.
Session& idle(const std::unique_ptr<Session>& session);

/// Marks a session as searching, and sets aside the garbage of a call that has reached its limit.
class Occupation {
 public:
  Occupation(Session& session, const solver::SearchOptions& options)
      : session_(session), garbage_(options.interrupted, session.freeing) {
    session.busy = true;
  }
  Occupation(const Occupation&) = delete;
  Occupation& operator=(const Occupation&) = delete;
  ~Occupation() { session_.busy = false; }

 private:
  Session& session_;
  solver::Garbage garbage_;
  solver::Garbage::Scope garbage_scope_{&garbage_};
};

inline bool is_stopped(const api::Limits& limits) { return limits.stop != nullptr && *limits.stop; }

/// The time counts from now.
solver::SearchOptions search_options(const Session& session, const api::Limits& limits);

}  // namespace utvpi::detail::library
