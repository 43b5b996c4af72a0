// Enumerates solutions by flipping the last decision that is not yet flipped, so it needs no blocking clauses
// (Gebser, Kaufmann and Schaub, 2009).
#include <algorithm>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Enumeration final : public Technique {
 public:
  explicit Enumeration(Worker& worker) : worker_(worker), state_(worker.state) {}

  // The search may have used any decisions. The path to the solution is rebuilt from decisions of the search
  // annotations and on the projection.
  bool adopt(const Assignment& latest) override {
    worker_.backtrack(std::min(state_.level(), path_.empty() ? 0 : path_.back().level));
    for (auto next = worker_.problem.projection.begin();;) {
      std::optional<Literal> decision = replay();
      if (!decision) {
        decision = worker_.uses_fixed_search ? worker_.fixed_search.decide() : std::nullopt;
        next = std::find_if(next, worker_.problem.projection.end(),
                            [&](Node node) { return !state_.fixed(node); });
        if (!decision && next == worker_.problem.projection.end()) break;
        if (!decision) decision = at_most(*next, std::min(value_of(latest, *next), state_.upper(*next) - 1));
        decision = satisfies(latest, *decision) ? *decision : !*decision;
        path_.push_back({*decision});
      }
      if (!worker_.assume(*decision)) throw std::logic_error("a solution does not lie on its own path");
    }
    flip_last();
    return !exhausted_;
  }

  std::optional<Literal> decide() override {
    std::optional<Literal> next = replay();
    for (; next && !exhausted_ && state_.holds(!*next); next = replay()) {
      path_.resize(held_ + 1);
      flip_last();
    }
    return exhausted_ ? kFalse : next;
  }

 private:
  struct Step {
    Literal literal;
    bool flipped = false;     // the subtree of its negation is exhausted
    std::uint32_t level = 0;  // at which it was last seen to hold
  };

  /// Returns the first literal of the path that does not hold yet.
  std::optional<Literal> replay() {
    while (held_ > 0 && path_[held_ - 1].level > state_.level()) --held_;
    for (; held_ < path_.size(); ++held_) {
      if (!state_.holds(path_[held_].literal)) return path_[held_].literal;
      path_[held_].level = state_.level();
    }
    return std::nullopt;
  }

  void flip_last() {
    while (!path_.empty() && path_.back().flipped) path_.pop_back();
    exhausted_ = path_.empty();
    held_ = 0;
    if (exhausted_) return;
    const Literal other = !path_.back().literal;
    path_.pop_back();
    // A new bound replaces an older flipped one on its node, or a wide range would leave a step per value.
    for (auto each = path_.rbegin(); each != path_.rend() && each->flipped; ++each) {
      if (each->literal.node != other.node) continue;
      path_.erase(std::prev(each.base()));
      break;
    }
    held_ = path_.size();
    worker_.backtrack(path_.empty() ? 0 : path_.back().level);
    path_.push_back({other, true});
  }

  Worker& worker_;
  const State& state_;
  std::vector<Step> path_;  // every solution to its left in the tree has been found
  std::size_t held_ = 0;
  bool exhausted_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_enumeration(Worker& worker) {
  return worker.options.enumerate ? std::make_unique<Enumeration>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
