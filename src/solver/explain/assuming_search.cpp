#include "solver/explain/assuming_search.hpp"

namespace utvpi::detail::solver {

AssumingSearch::AssumingSearch(const Problem& problem, SearchOptions options)
    : options_(std::move(options)),
      exchange_(problem, options_, nobody_, 1),
      solver_(problem, options_, exchange_, 0, std::nullopt) {}

AssumingSearch::Reply AssumingSearch::ask(const Literals& assumptions, std::int64_t allowance) {
  try {
    return is_spent() ? Reply() : search(assumptions, allowance);
  } catch (const TrailOverflow&) {
    exchange_.finish(Outcome::GaveUp);
    return {};
  }
}

AssumingSearch::Reply AssumingSearch::search(const Literals& assumptions, std::int64_t allowance) {
  if (!open_) open_ = solver_.load() && solver_.add_clauses(options_.known_clauses);
  Reply reply;
  const std::int64_t began = solver_.work();
  // The first runs are short, so that a small allowance is kept to.
  for (std::int64_t conflicts = 1; reply.verdict == Verdict::Undecided && !is_spent();
       conflicts = std::min(4 * conflicts, options_.parameters.first_restart)) {
    if (!*open_ || !solver_.return_to_root()) {
      open_ = false;
      return {Verdict::Refuted};
    }
    if (solver_.work() - began > allowance) break;
    reply.verdict = solver_.search(conflicts, assumptions, &reply.core);
  }
  if (reply.verdict == Verdict::Solved) reply.solution = solver_.solution();
  if (reply.verdict == Verdict::Refuted && reply.core.empty()) open_ = false;
  return reply;
}

}  // namespace utvpi::detail::solver
