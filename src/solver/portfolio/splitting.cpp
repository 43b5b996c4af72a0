// Cube splitting with no coordinator. Worker 0 publishes a list of literals, and each worker decides the
// first open ones by the bits of its number. A refuted cube becomes a short clause, which fixes one of the
// literals for all who import it. They then split on the next open one, so no worker runs out of work.
#include <algorithm>
#include <map>

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Splitting final : public Technique {
 public:
  explicit Splitting(Worker& worker) : worker_(worker) {
    for (unsigned bit = 1; bit + worker.number % bit < worker.exchange.team_size(); bit *= 2) ++depth_;
  }

  bool take_turn() override {
    if (worker_.number == 0) publish_splits();
    splits_ = worker_.exchange.splits();
    return true;
  }

  std::optional<Literal> decide() override {
    const State& state = worker_.state;
    while (!levels_.empty() && levels_.back() >= state.level()) levels_.pop_back();
    if (levels_.size() >= depth_ || worker_.fixed_search_only) return std::nullopt;
    const auto split = std::ranges::find_if(splits_, [&](Literal each) { return state.open(each); });
    std::for_each(splits_.begin(), split,
                  [&](Literal each) { publish_if_refuted(state.holds(each) ? !each : each); });
    if (split == splits_.end()) return std::nullopt;
    const bool negates = (worker_.number >> levels_.size() & 1U) != 0;
    levels_.push_back(state.level());
    ++worker_.statistics.splits;
    const Literal side = negates ? !*split : *split;
    tried_[variable_of(split->node)] = side;
    return side;
  }

 private:
  void publish_splits() {
    constexpr std::int64_t kGrowth = 2;  // of its work, until it publishes again
    constexpr std::size_t kSplits = 64;
    if (!worker_.is_warm() || worker_.work() < kGrowth * published_at_) return;
    published_at_ = worker_.work();
    worker_.exchange.publish_splits(worker_.brancher.splits(kSplits));
  }

  // Publishes the cube itself: this worker's nogoods may refute it only with clauses that the others lack.
  void publish_if_refuted(Literal side) {
    const auto tried = tried_.find(variable_of(side.node));
    if (tried == tried_.end() || tried->second != side) return;
    tried_.erase(tried);
    Literals clause{!side};
    for (const Literal decision : worker_.analysis.decisions_behind(!side)) {
      const auto is_on_its_variable = [&](Literal each) {
        return variable_of(each.node) == variable_of(decision.node);
      };
      if (!worker_.is_common(decision) || std::ranges::any_of(clause, is_on_its_variable)) return;
      clause.push_back(!decision);
    }
    if (worker_.audit) worker_.audit->check_clause(worker_.state, clause);
    ++worker_.statistics.closed_splits;
    worker_.exchange.publish(worker_.number, {std::move(clause), 1});
  }

  Worker& worker_;
  std::size_t depth_ = 0;
  Literals splits_;
  std::vector<std::uint32_t> levels_;       // at which the literals of its cube were decided
  std::map<std::uint32_t, Literal> tried_;  // by variable, the side that it last took
  std::int64_t published_at_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_splitting(Worker& worker) {
  return worker.exchange.team_size() > 1 ? std::make_unique<Splitting>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
