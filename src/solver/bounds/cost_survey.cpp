#include "solver/bounds/cost_survey.hpp"

#include <algorithm>
#include <numeric>

namespace utvpi::detail::solver {

CostSurvey::CostSurvey(CdclSolver& solver, const ObjectiveTerms& terms, std::vector<MandatoryTask> tasks,
                       TimeGrid grid)
    : solver_(solver), terms_(terms), tasks_(std::move(tasks)), grid_(grid) {
  for (const Summand& term : terms.sum) {
    term_of_[opposite(term.node)] = first_lowers_.size();
    first_lowers_.push_back(solver.state.lower(term.node));
  }
}

// Assumes start >= each cell in turn (<= unless `later`). What follows in one cell holds in those beyond.
bool CostSurvey::probe(Node start, bool later, Rises& rises) {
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
  const std::size_t task = surveyed_++;
  Rises rises;
  if (!probe(tasks_[task].start, true, rises) || !probe(tasks_[task].start, false, rises)) return false;
  for (auto& [term, own] : rises) {
    const double area = std::accumulate(
        own.begin(), own.end(), 0.0, [](double sum, Weight each) { return sum + static_cast<double>(each); });
    if (TermOwner& owner = owners_[term]; area > owner.area) owner = {task, area, std::move(own)};
  }
  return true;
}

Prices CostSurvey::prices(Weight capacity) const {
  std::vector<Prices::CostedTask> costed;
  costed.reserve(tasks_.size());
  for (const MandatoryTask& task : tasks_) costed.push_back({task, std::vector<Weight>(grid_.points + 1)});
  Wide base = terms_.constant;
  for (std::size_t term = 0; term < terms_.sum.size(); ++term) {
    const auto [weight, node] = terms_.sum[term];
    const auto owner = owners_.find(term);
    base += Wide{weight} * (owner == owners_.end() ? solver_.state.lower(node) : first_lowers_[term]);
    if (owner == owners_.end()) continue;
    const Weight known = solver_.state.lower(node) - first_lowers_[term];
    std::vector<Weight>& costs = costed[owner->second.task].costs;
    for (std::size_t cell = 0; cell < owner->second.rises.size(); ++cell)
      costs[cell] = as_bound(costs[cell] + Wide{weight} * std::max(owner->second.rises[cell], known));
  }
  return {grid_, std::move(costed), capacity, base};
}

}  // namespace utvpi::detail::solver
