// Says whether some parts of a model can hold together.
#pragma once

#include <limits>
#include <memory>

#include "solver/explain/assuming_search.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {

/// Numbers of parts, in rising order.
using Parts = std::vector<std::uint32_t>;

Parts all_parts(std::size_t count);
Parts without(const Parts& parts, const Parts& dropped);

/// A problem of some parts, and of whatever always holds. It is not yet presolved.
struct Posed {
  std::shared_ptr<Problem> problem;  // null if the search cannot take it
  /// If guards were asked for, one for each part: a Boolean that is needed only for that part to hold, or
  /// kTrue for a part that holds regardless.
  Literals guards = {};
  /// Throws if a solution of the presolved problem is wrong.
  std::function<void(const Assignment&)> check = {};
};
using Poser = std::function<Posed(const Parts&, bool guarded)>;

inline constexpr std::int64_t kUnlimited = std::numeric_limits<std::int64_t>::max() / 4;

/// What the questions about one model share.
struct Inquiry {
  /// Presolves the problem and runs the whole portfolio on it. `goes_on` is asked after each solution.
  Outcome run(const Posed& posed, std::int64_t allowance, const std::function<bool()>& goes_on);
  /// The same, up to the first solution.
  Verdict decide(const Posed& posed, std::int64_t allowance);
  [[nodiscard]] bool is_interrupted() const { return options.interrupted && options.interrupted(); }

  /// Returns false if a limit interrupted the task.
  template <class Task>
  bool attempt(Task&& task) const {
    const InterruptionScope scope(options.interrupted, options.parameters.steps_per_check);
    return run_until_interrupted(task);
  }

  /// The work that a question may take on its first try.
  [[nodiscard]] std::int64_t first_allowance() const;
  /// The work that may go into an optional result.
  [[nodiscard]] std::int64_t budget() const { return options.parameters.spare_inquiry + refutation; }

  SearchOptions options;
  std::int64_t refutation = 0;  // the work that it took to refute the whole
  std::int64_t spent = 0;
  std::int64_t questions = 0;
};

/// A search under assumptions goes first, since it is cheap to ask again and gives cores. But guards hide
/// machines and schedules from presolve, so a hard question is posed anew without them.
class Oracle {
 public:
  Oracle(Inquiry& inquiry, Poser poser) : inquiry(inquiry), poser_(std::move(poser)) {}

  /// If the parts are refuted, `parts` shrinks to the core.
  Verdict ask(Parts& parts, std::int64_t allowance);
  /// The same, by the search under assumptions alone.
  Verdict ask_quickly(Parts& parts, std::int64_t allowance);
  /// Promises that the next questions are about subsets of `parts`.
  void confine(const Parts& parts);

  Inquiry& inquiry;

 private:
  [[nodiscard]] bool covers(const Parts& parts) const;
  void load();
  Verdict ask_under_assumptions(Parts& parts, std::int64_t allowance);

  Poser poser_;
  Parts scope_;
  Posed guarded_;
  Parts unguarded_;
  Disposable<AssumingSearch> search_;
  bool loaded_ = false;
  double trust_ = 1;           // the share of its latest questions that the search under assumptions answered
  std::int64_t cheapest_ = 0;  // the least work that an answer from scratch has taken
};

}  // namespace utvpi::detail::solver
