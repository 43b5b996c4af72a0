// LNS rounds in which the decision variables that are not freed keep their values.
#include <algorithm>

#include "solver/lns/adaptive_choice.hpp"
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {
namespace {

/// The variables among which a round chooses. The others follow from them, or are searched again.
struct Scope {
  std::vector<VariableCandidate> candidates;
  AdaptiveChoice choice{kVariableNeighbourhoods.size()};
};

/// Those of relax_and_reconstruct, those of the search annotations, and all decision variables.
std::vector<Scope> find_scopes(const Lns& lns) {
  std::vector<Scope> scopes;
  for (bool Decision::*is_wanted :
       {&Decision::relaxed, &Decision::searched, static_cast<bool Decision::*>(nullptr)}) {
    Scope scope;
    for (const Decision& each : lns.problem.decisions) {
      const std::uint32_t variable = variable_of(each.node);
      if (variable == variable_of(*lns.problem.objective) || lns.state.fixed(each.node)) continue;
      if (is_wanted == nullptr || each.*is_wanted)
        scope.candidates.push_back({variable, each.row, each.column, 0});
    }
    const auto is_same = [&](const Scope& other) {
      return std::ranges::equal(other.candidates, scope.candidates, {}, &VariableCandidate::variable,
                                &VariableCandidate::variable);
    };
    if (!scope.candidates.empty() && std::ranges::none_of(scopes, is_same))
      scopes.push_back(std::move(scope));
  }
  return scopes;
}

class ValueFixing final : public Fixing {
 public:
  ValueFixing(Lns& lns, std::vector<Scope> scopes)
      : lns_(lns),
        scopes_(std::move(scopes)),
        scope_allocator_(among_equals(scopes_.size())),
        branching_allocator_(among_equals(lns.problem.annotations.empty() ? 1 : 2)) {}

  bool fix() override {
    const Literal better = at_most(*lns_.problem.objective, lns_.cost() - 1);
    if (lns_.assume(better)) return lns_.assume_where_possible(choose_kept());
    // Nothing was kept yet, so the current solution is optimal.
    chosen_ = nullptr;
    lns_.backtrack(0);
    if (!lns_.add_fact(!better)) lns_.exchange.finish(Outcome::Exhausted);
    lns_.report();
    return false;
  }

  // Longer searches, and so larger neighbourhoods, once the small ones have stopped gaining.
  [[nodiscard]] std::int64_t conflict_limit() const override {
    constexpr std::int64_t kRoundsPerStep = 200;
    return lns_.options.parameters.value_lns_conflicts * (kRoundsPerStep + lns_.rounds_since_best()) /
           kRoundsPerStep;
  }

  std::optional<Literal> decide() override { return lns_.next_decision(); }

  bool release(const RoundResult& round) override {
    branching_allocator_.record_chosen(round.work, round.gain);
    if (chosen_ != nullptr) {
      chosen_->choice.record(round);
      scope_allocator_.record_chosen(round.work, round.gain);
    }
    return lns_.return_to_root();
  }

 private:
  Literals choose_kept() {
    lns_.uses_fixed_search = branching_allocator_.choose() == 1;
    // Every other round is as relax_and_reconstruct prescribes.
    if (lns_.options.share_kept && lns_.statistics.neighbourhoods % 2 == 1) {
      chosen_ = nullptr;
      return keep(scopes_.front().candidates, random_variables, 1 - *lns_.options.share_kept);
    }
    chosen_ = &scopes_[scope_allocator_.choose()];
    Neighbourhood<VariableCandidate>* const neighbourhood =
        kVariableNeighbourhoods.at(chosen_->choice.choose());
    return keep(chosen_->candidates, neighbourhood, chosen_->choice.size());
  }

  /// The farthest come first, so a value that can no longer hold is one near the freed variables.
  Literals keep(std::vector<VariableCandidate>& candidates, Neighbourhood<VariableCandidate>* neighbourhood,
                double size) {
    constexpr std::int64_t kWorkPerCandidate = 30;
    for (VariableCandidate& each : candidates)
      each.value = static_cast<double>(lns_.current()[each.variable]);
    Selection<VariableCandidate> selection{candidates, size, lns_.random};
    std::vector<std::pair<double, std::uint32_t>> ranked;
    for (const double distance : neighbourhood(selection))
      ranked.emplace_back(distance, candidates[ranked.size()].variable);
    std::shuffle(ranked.begin(), ranked.end(), lns_.random);
    std::stable_sort(ranked.begin(), ranked.end(),
                     interruptible([](const auto& a, const auto& b) { return a.first > b.first; }));
    lns_.state.charge(kWorkPerCandidate * std::ssize(ranked));
    ranked.resize(ranked.size() -
                  static_cast<std::size_t>(std::ceil(size * static_cast<double>(ranked.size()))));

    Literals kept;
    for (const auto& [distance, variable] : ranked) {
      interruption_point();
      const Weight value = lns_.current()[variable];
      if (const ValueLinks::Entry* entry = lns_.inference.values.find(variable, value)) {
        kept.push_back(entry->literal);
      } else {
        append_equality(kept, plus(variable), value);
      }
    }
    return kept;
  }

  Lns& lns_;
  std::vector<Scope> scopes_;
  Scope* chosen_ = nullptr;  // for this round, unless that is prescribed
  Allocator scope_allocator_;
  Allocator branching_allocator_;  // VSIDS, or the search annotations
};

}  // namespace

std::unique_ptr<Fixing> make_value_fixing(Lns& lns) {
  std::vector<Scope> scopes = find_scopes(lns);
  return scopes.empty() ? nullptr : std::make_unique<ValueFixing>(lns, std::move(scopes));
}

}  // namespace utvpi::detail::solver
