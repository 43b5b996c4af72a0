#include "solver/bounds/cost_survey.hpp"

#include <algorithm>
#include <numeric>

namespace utvpi::detail::solver {

CostSurvey::CostSurvey(CdclSolver& solver, const ObjectiveTerms& terms, std::vector<Block> blocks,
                       TimeGrid grid)
    : solver_(solver), terms_(terms), blocks_(std::move(blocks)), grid_(grid) {
  for (const Summand& term : terms.sum) {
    term_of_[opposite(term.node)] = first_lowers_.size();
    first_lowers_.push_back(solver.state.lower(term.node));
  }
}

// Cell by cell, from one end of its window. What holds from a cell on holds in all that lie beyond it.
bool CostSurvey::push(Node start, bool later, Rises& rises) {
  constexpr EventIndex kLongestTrail = 100'000;  // from then on, the terms count as rising no more
  State& state = solver_.state;
  const std::size_t first = grid_.cell_of(state.lower(start));
  const std::size_t last = grid_.cell_of(state.upper(start));
  std::map<std::size_t, Weight> risen;  // by term
  Literal refuted = kFalse;
  solver_.inference.open_level();
  for (std::size_t passed = 1; passed <= last - first; ++passed) {
    const std::size_t cell = later ? first + passed : last - passed;
    const Literal beyond = later ? grid_.from_cell(start, cell) : grid_.up_to_cell(start, cell);
    EventIndex event = state.trail().size();
    if (event < kLongestTrail && (!state.assume(beyond) || !solver_.inference.propagate())) {
      refuted = beyond;
      break;
    }
    for (; event < state.trail().size(); ++event) {
      const auto term = term_of_.find(state.trail().event(event).node);
      if (term != term_of_.end())
        risen[term->second] = -state.trail().event(event).after - first_lowers_[term->second];
    }
    state.charge(4 * risen.size());
    for (const auto& [term, rise] : risen) {
      Weight& known = rises.try_emplace(term, grid_.points + 1).first->second[cell];
      known = std::max(known, rise);
    }
  }
  solver_.forget_trial();
  return solver_.add_fact(!refuted);
}

bool CostSurvey::advance() {
  const std::size_t block = surveyed_++;
  Rises rises;
  if (!push(blocks_[block].start, true, rises) || !push(blocks_[block].start, false, rises)) return false;
  for (auto& [term, own] : rises) {
    const double area = std::accumulate(
        own.begin(), own.end(), 0.0, [](double sum, Weight each) { return sum + static_cast<double>(each); });
    if (Claim& claim = claims_[term]; area > claim.area) claim = {block, area, std::move(own)};
  }
  return true;
}

Prices CostSurvey::prices(Weight capacity) const {
  std::vector<Prices::Buyer> buyers;
  buyers.reserve(blocks_.size());
  for (const Block& block : blocks_) buyers.push_back({block, std::vector<Weight>(grid_.points + 1)});
  Wide base = terms_.constant;
  for (std::size_t term = 0; term < terms_.sum.size(); ++term) {
    const auto [weight, node] = terms_.sum[term];
    const auto claim = claims_.find(term);
    base += Wide{weight} * (claim == claims_.end() ? solver_.state.lower(node) : first_lowers_[term]);
    if (claim == claims_.end()) continue;
    const Weight known = solver_.state.lower(node) - first_lowers_[term];
    std::vector<Weight>& costs = buyers[claim->second.block].costs;
    for (std::size_t cell = 0; cell < claim->second.rises.size(); ++cell)
      costs[cell] = as_bound(costs[cell] + Wide{weight} * std::max(claim->second.rises[cell], known));
  }
  return {grid_, std::move(buyers), capacity, base};
}

}  // namespace utvpi::detail::solver
