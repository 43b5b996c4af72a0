// All that a solver holds between calls.
#pragma once

#include <atomic>

#include "solver/inquiry/assuming_search.hpp"
#include "solver/library/memory.hpp"

namespace utvpi::detail::library {

/// A search that stays loaded for as long as only the assumptions change.
struct StandingSearch {
  StandingSearch(const Model& model, const solver::Thresholds& thresholds, const Lemmas& lemmas);

  Presolved presolved;
  std::optional<solver::AssumingSearch> search;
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
  solver::Thresholds thresholds;
};

/// Throws if the solver has been moved from, or is searching.
Session& idle(const std::unique_ptr<Session>& session);

/// Marks a session as searching.
class Occupation {
 public:
  explicit Occupation(Session& session) : session_(session) { session.busy = true; }
  Occupation(const Occupation&) = delete;
  Occupation& operator=(const Occupation&) = delete;
  ~Occupation() { session_.busy = false; }

 private:
  Session& session_;
};

inline bool is_stopped(const api::Limits& limits) { return limits.stop != nullptr && *limits.stop; }

/// The time counts from now.
solver::SearchOptions search_options(const Session& session, const api::Limits& limits);

}  // namespace utvpi::detail::library
