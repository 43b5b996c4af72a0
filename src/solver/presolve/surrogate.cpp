#include "solver/presolve/surrogate.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <set>

namespace utvpi::detail::solver {
namespace {

/// Pairs of an option's number and what it adds.
using Amounts = std::vector<std::pair<std::size_t, Weight>>;

/// The amounts of the options taken <= room + capacity * objective.
struct Knapsack {
  Amounts amounts;
  Wide room = 0;
  Weight capacity = 0;
};

/// Restates rows in terms of the options, by how far each raises their variables.
class OptionTable {
 public:
  OptionTable(ImplicationProber& prober, const std::vector<LinearRow>& rows)
      : prober_(prober), root_(prober.state().root()) {
    for (const LinearRow& row : rows) {
      if (!is_long(row)) continue;
      for (const Summand& each : row.sum) {
        interruption_point();
        lifts_[each.node];
      }
    }
  }

  void add(Literals choice) {
    interruption_point();
    std::map<Node, Lift> lifts;
    std::size_t option = options.size();
    const auto note = [&] {
      const State& state = prober_.state();
      for (EventIndex index = 0; index < state.trail().size(); ++index) {
        const Node node = opposite(state.trail().event(index).node);
        if (!lifts_.contains(node) || state.trail().latest(opposite(node)) != index) continue;
        const Weight rise = std::min(state.lower(node) - root_.lower(node), kLargest);
        lifts[node].rises.emplace_back(option, rise);
        lifts[node].total += rise;
      }
      ++option;
    };
    if (!prober_.splits_into(choice, note)) return;
    for (auto& [node, lift] : lifts) {
      lift.choice = choices.size();
      if (lift.total > lifts_[node].total) lifts_[node] = std::move(lift);
    }
    choices.emplace_back(options.size(), option);
    options.insert(options.end(), choice.begin(), choice.end());
  }

  /// Returns nothing unless the row depends on several choices.
  [[nodiscard]] std::optional<Knapsack> restate(const LinearRow& row, Node objective) const {
    if (!is_long(row)) return std::nullopt;
    Knapsack knapsack{.amounts = {}, .room = row.d};
    std::set<std::size_t> tied;
    for (const auto [coefficient, node] : row.sum) {
      if (coefficient > kLargest) return std::nullopt;
      if (node == opposite(objective)) {
        knapsack.capacity += coefficient;
        continue;
      }
      knapsack.room -= Wide{coefficient} * root_.lower(node);
      const Lift& lift = lifts_.at(node);
      interruption_point(1 + lift.rises.size());
      for (const auto& [option, rise] : lift.rises) {
        knapsack.amounts.emplace_back(option, std::min<Wide>(Wide{coefficient} * rise, kLargest));
        tied.insert(lift.choice);
      }
    }
    const bool fits = std::max(knapsack.room, -knapsack.room) < kValueLimit;
    return fits && tied.size() >= kFewestTied ? std::optional(std::move(knapsack)) : std::nullopt;
  }

  Literals options;
  std::vector<std::pair<std::size_t, std::size_t>> choices;  // each is a range of `options`

 private:
  static constexpr Weight kLargest = Weight{1} << 36;
  static constexpr std::size_t kFewestTied = 4;  // a precedence may have three

  /// How far each option raises a node's lower bound, for the one choice that raises it most.
  struct Lift {
    Amounts rises;
    Wide total = 0;
    std::size_t choice = 0;
  };

  [[nodiscard]] bool is_long(const LinearRow& row) const {
    return row.sum.size() >= kFewestTied && root_.holds(row.guard);
  }

  ImplicationProber& prober_;
  const Box& root_;
  std::map<Node, Lift> lifts_;
};

/// Looks for the weights by multiplicative updates: each choice takes its lightest option, and the rows that
/// are then most overfull gain weight.
class WeightSearch {
 public:
  WeightSearch(const OptionTable& table, const std::vector<Knapsack>& knapsacks)
      : table_(table), knapsacks_(knapsacks) {
    for (const Knapsack& knapsack : knapsacks) {
      double& size = sizes_.emplace_back();
      for (const auto& [option, amount] : knapsack.amounts) size += static_cast<double>(amount);
      terms_ += knapsack.amounts.size();
    }
  }

  /// Empty if no weights beat the best single row.
  std::vector<double> best_weights() {
    constexpr std::size_t kMostWork = 3'000'000;
    constexpr std::size_t kMostRounds = 400;
    constexpr double kFirstStep = 0.5;
    constexpr double kLastStep = 0.001;
    const std::size_t round_work = terms_ + table_.options.size();
    if (round_work * knapsacks_.size() > kMostWork) return {};
    double best = -HUGE_VAL;
    std::vector<double> weights(knapsacks_.size());
    for (std::size_t row = 0; row < weights.size(); ++row) {
      weights[row] = 1;
      if (knapsacks_[row].capacity > 0) best = std::max(best, std::ceil(bound_by(weights)));
      weights[row] = 0;
    }
    if (std::isinf(best)) return {};
    for (std::size_t row = 0; row < weights.size(); ++row) weights[row] = 1 / sizes_[row];
    std::vector<double> found;
    const std::size_t rounds = std::min(kMostRounds, kMostWork / round_work);
    for (std::size_t round = 0; round < rounds; ++round) {
      const double bound = bound_by(weights);
      if (bound > best) found = weights;
      best = std::max(best, bound);
      const double progress = static_cast<double>(round) / static_cast<double>(rounds);
      shift_weights(weights, bound, kFirstStep * std::pow(kLastStep / kFirstStep, progress));
    }
    return found;
  }

 private:
  double bound_by(const std::vector<double>& weights) {
    interruption_point(terms_);
    std::vector<double> costs(table_.options.size());
    double excess = 0;
    double capacity = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
      for (const auto& [option, amount] : knapsacks_[row].amounts)
        costs[option] += weights[row] * static_cast<double>(amount);
      excess -= weights[row] * static_cast<double>(knapsacks_[row].room);
      capacity += weights[row] * static_cast<double>(knapsacks_[row].capacity);
    }
    taken_.assign(costs.size(), false);
    for (const auto& [first, last] : table_.choices) {
      const double* const lightest = std::min_element(costs.data() + first, costs.data() + last);
      taken_[lightest - costs.data()] = true;
      excess += *lightest;
    }
    return excess / capacity;
  }

  void shift_weights(std::vector<double>& weights, double bound, double step) const {
    std::vector<double> overflows;
    double greatest = 0;
    for (std::size_t row = 0; row < weights.size(); ++row) {
      const auto& [amounts, room, capacity] = knapsacks_[row];
      double overflow = -static_cast<double>(room) - static_cast<double>(capacity) * bound;
      for (const auto& [option, amount] : amounts)
        overflow += taken_[option] ? static_cast<double>(amount) : 0;
      overflows.push_back(overflow / sizes_[row]);
      greatest = std::max(greatest, overflows.back());
    }
    for (std::size_t row = 0; row < weights.size() && greatest > 0; ++row)
      weights[row] *= std::exp(step * std::max(overflows[row] / greatest, -1.0));
  }

  const OptionTable& table_;
  const std::vector<Knapsack>& knapsacks_;
  std::vector<double> sizes_;  // by row, all its amounts together
  std::size_t terms_ = 0;
  std::vector<bool> taken_;  // by option, under the last weights
};

// The sum is valid for any weights, so rounding them to integers is safe.
std::optional<LinearRow> add_up(const OptionTable& table, const std::vector<Knapsack>& knapsacks,
                                const std::vector<double>& weights, Node objective) {
  constexpr double kGreatestMultiplier = 1 << 20;
  const double greatest = *std::ranges::max_element(weights);
  std::vector<Wide> costs(table.options.size());
  Wide capacity = 0;
  LinearRow sum;
  for (std::size_t row = 0; row < weights.size(); ++row) {
    const Wide multiplier = std::llround(weights[row] / greatest * kGreatestMultiplier);
    for (const auto& [option, amount] : knapsacks[row].amounts) costs[option] += multiplier * amount;
    sum.d += multiplier * knapsacks[row].room;
    capacity += multiplier * knapsacks[row].capacity;
  }
  if (std::accumulate(costs.begin(), costs.end(), capacity) > kValueLimit) return std::nullopt;
  sum.sum.push_back({static_cast<Weight>(capacity), opposite(objective)});
  for (const auto& [first, last] : table.choices) {
    interruption_point();
    std::vector<OptionCost> chosen;
    for (std::size_t option = first; option < last; ++option)
      chosen.push_back({table.options[option], static_cast<Weight>(costs[option])});
    add_option_costs(sum, chosen, true);
  }
  return sum;
}

}  // namespace

void add_option_costs(LinearRow& row, std::vector<OptionCost> costs, bool one_holds) {
  std::ranges::sort(costs, {}, &OptionCost::amount);
  const Weight base = one_holds && costs.size() > 1 ? costs[1].amount : 0;
  row.d -= base;
  for (const auto [option, amount] : costs) {
    const auto [node, offset] = indicator_of(option);
    row.sum.push_back({amount - base, node});
    row.d -= (amount - base) * offset;
  }
}

std::optional<LinearRow> find_surrogate(ImplicationProber& prober, std::vector<Literals> choices,
                                        const std::vector<LinearRow>& rows, Node objective) {
  OptionTable table(prober, rows);
  for (Literals& choice : choices) table.add(std::move(choice));
  std::vector<Knapsack> knapsacks;
  for (const LinearRow& row : rows) {
    if (std::optional<Knapsack> knapsack = table.restate(row, objective))
      knapsacks.push_back(std::move(*knapsack));
  }
  if (knapsacks.size() < 2) return std::nullopt;
  const std::vector<double> weights = WeightSearch(table, knapsacks).best_weights();
  return weights.empty() ? std::nullopt : add_up(table, knapsacks, weights, objective);
}

}  // namespace utvpi::detail::solver
