#include "solver/explain/conflicts.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

// Deletion-based MUS extraction. A solution is usually far cheaper than a refutation, so an optimistic pass
// treats an undecided subset as refuted, and one proof at the end confirms all those guesses.
class Shrinker {
 public:
  Shrinker(Oracle& oracle, Parts conflict, std::function<void(const Parts&)> shrunk = {})
      : proven(std::move(conflict)), oracle_(oracle), inquiry_(oracle.inquiry), shrunk_(std::move(shrunk)) {
    oracle.confine(proven);
    Parts core = proven;
    if (!core.empty() && oracle.ask_quickly(core, inquiry_.first_allowance()) == Verdict::Refuted)
      accept(core);
  }

  enum class IfUndecided : std::uint8_t { Drop, Keep };

  /// Tries to drop chunks of parts, which double in size while that succeeds. Returns what is left.
  Parts pass(IfUndecided if_undecided, std::int64_t allowance, std::int64_t deadline = kUnlimited) {
    Parts left = proven;
    Parts waiting = without(left, needed_);
    // Most parts of a core are needed, so drop those one by one.
    std::size_t chunk = has_core_ ? 1 : (waiting.size() + 1) / 2;
    while (!waiting.empty() && inquiry_.spent < deadline && !inquiry_.is_interrupted()) {
      chunk = std::min(chunk, waiting.size());
      const Parts dropped(waiting.end() - static_cast<std::ptrdiff_t>(chunk), waiting.end());
      Parts rest = without(left, dropped);
      const Verdict verdict = ask(rest, allowance);
      if (verdict == Verdict::Refuted ||
          (verdict == Verdict::Undecided && if_undecided == IfUndecided::Drop)) {
        waiting = without(waiting, without(left, rest));
        left = std::move(rest);
        if (has_just_dropped_) chunk *= 2;
        has_just_dropped_ = true;
        continue;
      }
      if (chunk == 1) waiting.pop_back();
      chunk = (chunk + 1) / 2;
      has_just_dropped_ = false;
    }
    return if_undecided == IfUndecided::Drop ? without(left, waiting) : left;
  }

  Verdict ask(Parts& parts, std::int64_t allowance) {
    const auto has_all = [&](const Parts& solved) { return std::ranges::includes(solved, parts); };
    const bool known = std::ranges::any_of(solved_, has_all);
    const Verdict verdict = known ? Verdict::Solved : oracle_.ask(parts, allowance);
    if (verdict == Verdict::Refuted) accept(parts);
    if (verdict != Verdict::Solved) return verdict;
    if (const Parts missing = without(proven, parts); missing.size() == 1) {
      needed_.insert(std::ranges::lower_bound(needed_, missing.front()), missing.front());
    } else if (!known) {
      solved_.push_back(parts);
    }
    return verdict;
  }

  [[nodiscard]] PartConflict result() const { return {proven, without(proven, needed_).empty()}; }

  Parts proven;

 private:
  void accept(const Parts& conflict) {
    has_core_ = true;
    proven = conflict;
    oracle_.confine(proven);
    if (shrunk_) shrunk_(proven);
  }

  Oracle& oracle_;
  Inquiry& inquiry_;
  std::function<void(const Parts&)> shrunk_;
  Parts needed_;               // by every conflict within `proven`
  std::vector<Parts> solved_;  // other sets that can hold
  bool has_core_ = false;
  bool has_just_dropped_ = false;
};

}  // namespace

PartConflict minimise(Oracle& oracle, Parts conflict, const std::function<void(const Parts&)>& shrunk) {
  Shrinker shrinker(oracle, std::move(conflict), shrunk);
  // Where the whole was easy to refute, an optimistic pass would stray to a conflict that is hard to prove.
  if (oracle.inquiry.refutation <= oracle.inquiry.options.parameters.first_question)
    shrinker.pass(Shrinker::IfUndecided::Keep, oracle.inquiry.first_allowance());
  for (std::int64_t allowance = oracle.inquiry.first_allowance();;
       allowance = std::min(2 * allowance, kUnlimited)) {
    Parts guess = shrinker.pass(Shrinker::IfUndecided::Drop, allowance);
    if (oracle.inquiry.is_interrupted()) return shrinker.result();
    const Verdict verdict = guess == shrinker.proven ? Verdict::Refuted : shrinker.ask(guess, kUnlimited);
    if (verdict == Verdict::Refuted) return {shrinker.proven, true};
    if (verdict == Verdict::Solved) continue;
    shrinker.pass(Shrinker::IfUndecided::Keep, kUnlimited);
    return shrinker.result();
  }
}

PartConflict trim(Oracle& oracle, Parts conflict) {
  const Inquiry& inquiry = oracle.inquiry;
  const std::int64_t deadline = inquiry.spent + inquiry.budget();
  Shrinker shrinker(oracle, std::move(conflict));
  for (std::int64_t allowance = inquiry.first_allowance();
       !shrinker.result().minimal && inquiry.spent < deadline; allowance *= 4) {
    const std::int64_t before = inquiry.spent;
    shrinker.pass(Shrinker::IfUndecided::Keep, std::min(allowance, deadline - inquiry.spent), deadline);
    if (inquiry.spent == before) break;
  }
  return shrinker.result();
}

Parts find_needed(Oracle& oracle, Parts conflict) {
  const Inquiry& inquiry = oracle.inquiry;
  const std::int64_t deadline = inquiry.spent + 2 * inquiry.budget();
  return Shrinker(oracle, std::move(conflict))
      .pass(Shrinker::IfUndecided::Drop, inquiry.first_allowance(), deadline);
}

}  // namespace utvpi::detail::solver
