#include "solver/explain/conflicts.hpp"

#include <algorithm>

namespace utvpi::detail::solver {
namespace {

// A solution is mostly far cheaper than a proof. So a hopeful pass takes a question that it cannot decide for
// refuted, and one proof at its end vouches for all of those.
class Shrinker {
 public:
  Shrinker(Oracle& oracle, Parts conflict, std::function<void(const Parts&)> shrunk = {})
      : proven(std::move(conflict)), oracle_(oracle), inquiry_(oracle.inquiry), shrunk_(std::move(shrunk)) {
    oracle.confine(proven);
    Parts core = proven;
    if (!core.empty() && oracle.ask_quickly(core, inquiry_.first_allowance()) == Verdict::Refuted)
      accept(core);
  }

  enum class Doubt : std::uint8_t { Drops, Keeps };

  /// Tries to leave out stretches, which grow while that works. Returns what is left.
  Parts pass(Doubt doubt, std::int64_t allowance, std::int64_t deadline = kUnlimited) {
    Parts left = proven;
    Parts waiting = without(left, needed_);
    // Most of a core is needed.
    std::size_t stretch = has_core_ ? 1 : (waiting.size() + 1) / 2;
    while (!waiting.empty() && inquiry_.spent < deadline && !inquiry_.is_interrupted()) {
      stretch = std::min(stretch, waiting.size());
      const Parts dropped(waiting.end() - static_cast<std::ptrdiff_t>(stretch), waiting.end());
      Parts rest = without(left, dropped);
      const Verdict verdict = ask(rest, allowance);
      if (verdict == Verdict::Refuted || (verdict == Verdict::Undecided && doubt == Doubt::Drops)) {
        waiting = without(waiting, without(left, rest));
        left = std::move(rest);
        stretch *= std::exchange(has_just_dropped_, true) ? 2 : 1;
        continue;
      }
      if (stretch == 1) waiting.pop_back();
      stretch = (stretch + 1) / 2;
      has_just_dropped_ = false;
    }
    return doubt == Doubt::Drops ? without(left, waiting) : left;
  }

  Verdict ask(Parts& parts, std::int64_t allowance) {
    const auto has_all = [&](const Parts& solved) {
      return std::includes(solved.begin(), solved.end(), parts.begin(), parts.end());
    };
    const bool known = std::any_of(solved_.begin(), solved_.end(), has_all);
    const Verdict verdict = known ? Verdict::Solved : oracle_.ask(parts, allowance);
    if (verdict == Verdict::Refuted) accept(parts);
    if (verdict != Verdict::Solved) return verdict;
    if (const Parts missing = without(proven, parts); missing.size() == 1) {
      needed_.insert(std::lower_bound(needed_.begin(), needed_.end(), missing.front()), missing.front());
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
  Parts needed_;               // in any conflict among the proven one's parts
  std::vector<Parts> solved_;  // other sets that can hold
  bool has_core_ = false;
  bool has_just_dropped_ = false;
};

}  // namespace

PartConflict minimise(Oracle& oracle, Parts conflict, const std::function<void(const Parts&)>& shrunk) {
  Shrinker shrinker(oracle, std::move(conflict), shrunk);
  // Where the whole was easy to refute, a hopeful pass would stray to a conflict that is hard to prove.
  if (oracle.inquiry.refutation <= oracle.inquiry.options.parameters.first_question)
    shrinker.pass(Shrinker::Doubt::Keeps, oracle.inquiry.first_allowance());
  for (std::int64_t allowance = oracle.inquiry.first_allowance();;
       allowance = std::min(2 * allowance, kUnlimited)) {
    Parts hope = shrinker.pass(Shrinker::Doubt::Drops, allowance);
    if (oracle.inquiry.is_interrupted()) return shrinker.result();
    const Verdict verdict = hope == shrinker.proven ? Verdict::Refuted : shrinker.ask(hope, kUnlimited);
    if (verdict == Verdict::Refuted) return {shrinker.proven, true};
    if (verdict == Verdict::Solved) continue;
    shrinker.pass(Shrinker::Doubt::Keeps, kUnlimited);
    return shrinker.result();
  }
}

PartConflict trim(Oracle& oracle, Parts conflict) {
  const Inquiry& inquiry = oracle.inquiry;
  const std::int64_t deadline = inquiry.spent + inquiry.budget();
  Shrinker shrinker(oracle, std::move(conflict));
  for (std::int64_t allowance = inquiry.first_allowance(), before = -1;
       !shrinker.result().minimal && std::exchange(before, inquiry.spent) < inquiry.spent &&
       inquiry.spent < deadline;
       allowance *= 4)
    shrinker.pass(Shrinker::Doubt::Keeps, std::min(allowance, deadline - inquiry.spent), deadline);
  return shrinker.result();
}

Parts find_needed(Oracle& oracle, Parts conflict) {
  const Inquiry& inquiry = oracle.inquiry;
  const std::int64_t deadline = inquiry.spent + 2 * inquiry.budget();
  return Shrinker(oracle, std::move(conflict))
      .pass(Shrinker::Doubt::Drops, inquiry.first_allowance(), deadline);
}

}  // namespace utvpi::detail::solver
