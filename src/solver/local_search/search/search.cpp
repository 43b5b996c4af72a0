#include "solver/local_search/search/search.hpp"

namespace utvpi::detail::solver::local {
namespace {

constexpr std::int64_t kFirstOrdering = 5'000'000;
constexpr std::int64_t kFirstAnnealing = 10'000'000;
// The objective is an integer, so a lower temperature is as good as 0.
constexpr double kLeastHeat = 0.2;

}  // namespace

Search::Search(const Model& model, const Literals& assumed, std::uint64_t seed)
    : layout_(model, assumed),
      plan_(layout_, seed),
      empty_(plan_.snapshot()),
      construction_(plan_),
      annealing_(plan_, [this] { note(); }),
      price_(plan_.network.price) {
  constexpr std::int64_t kWorkPerCell = 150;
  plan_.network.work += kWorkPerCell * layout_.graph.size();
  checks_each_ = plan_.needs_check;
  run_began_ = work();
  run_length_ = kFirstOrdering;
}

void Search::note() {
  const Score score = plan_.score();
  if (method_ == Method::Ordering && score < ordered_score_) {
    ordered_score_ = score;
    ordered_ = plan_.snapshot();
    is_ordered_new_ = true;
  }
  if (method_ == Method::Annealing)
    least_faults_ = std::min(least_faults_, std::ssize(plan_.missing()) + plan_.network.violations());
  if (!plan_.is_solution()) return;
  const Weight objective = plan_.network.objective();
  if (progress() > 0.5) least_in_run_ = std::min(least_in_run_.value_or(objective), objective);
  if (best_objective_ && objective >= *best_objective_) return;
  if (checks_each_) {
    constexpr std::int64_t kWorkPerCell = 10;
    plan_.network.work += kWorkPerCell * layout_.graph.size();
    if (!plan_.solution_of(plan_.snapshot())) return;
  }
  best_objective_ = objective;
  if (method_ == Method::Annealing) return plan_.update_tracked(best_);
  best_ = plan_.snapshot();
  plan_.stop_tracking();
}

std::optional<Assignment> Search::best_solution() {
  std::optional<Assignment> solution = plan_.solution_of(best_);
  if (solution) return solution;
  checks_each_ = true;
  best_objective_.reset();
  best_before_.reset();
  return std::nullopt;
}

void Search::adopt(const Assignment& solution, Weight objective) {
  if (!best_objective_ || objective < *best_objective_)
    adopted_.emplace(objective, plan_.snapshot_of(solution));
  // Looking for a first solution of its own is then of no use.
  if (!best_objective_) run_length_ = std::max<std::int64_t>(work() - run_began_, 1);
}

// Any hotter, and the items' costs would vary by as much as there is to gain.
double Search::most_heat() const {
  const Weight objective = best_objective_.value_or(plan_.network.objective());
  const double excess =
      static_cast<double>(objective) - static_cast<double>(layout_.graph.range(layout_.objective).min);
  return std::max(kLeastHeat, excess / std::sqrt(plan_.items.size() + 1));
}

void Search::end_run() {
  if (method_ == Method::Ordering) {
    construction_.share_order();
    construction_.clear();
    return;
  }
  if (!best_objective_ || first_score_.missing > 0) return;
  const double fall = least_in_run_ ? first_score_.cost - static_cast<double>(*least_in_run_) : -kNoLimit;
  const double last_rate = annealing_rate_;
  annealing_rate_ =
      best_before_ ? static_cast<double>(*best_before_ - *best_objective_) / static_cast<double>(run_length_)
                   : kNoLimit;
  if (anneals_ordered_) polish_ = std::max(fall, 0.0);
  if (std::exchange(is_calibrating_, false)) {
    first_heat_ = heat_;
    return;
  }

  constexpr double kLearningRate = 0.25;
  constexpr double kLeastChance = 0.1;
  if (fall != 0)
    relaxing_chance_ =
        std::lerp(relaxing_chance_, (fall > 0) == relaxes_ ? 1 - kLeastChance : kLeastChance, kLearningRate);

  // A run that ends above its start was too hot, and one that hardly leaves it too cold. Otherwise the heat
  // goes on changing in the same direction, for as long as the gains keep up.
  constexpr double kHotter = 2.2;
  constexpr double kColder = 0.45;
  constexpr double kKeep = 0.4;    // of the last rate of gain
  constexpr double kTiny = 0.002;  // of the cost
  const bool is_stuck = fall >= 0 && fall <= kTiny * std::abs(first_score_.cost);
  constexpr double kColdest = 0.3;  // of the first heat, below which only failures cool it
  if (fall < 0 || is_stuck || heat_ < kColdest * first_heat_) {
    is_heating_ = fall >= 0;
  } else if (!anneals_ordered_ && annealing_rate_ < kKeep * last_rate && last_rate != kNoLimit) {
    is_heating_ = !is_heating_;
  }
  heat_ = std::clamp(heat_ * (is_heating_ ? kHotter : kColder), kLeastHeat, most_heat());
}

void Search::begin_run() {
  constexpr double kGrowth = 1.35;
  constexpr double kLeastShare = 0.02;
  constexpr double kMostShare = 4;
  const Method last = method_;
  const bool has_improved = best_objective_ != best_before_;
  if (last == Method::Ordering) {
    // It gets more work while it gains faster than the annealing, and would soon catch up.
    constexpr double kRunsToCatchUp = 4;
    const Score reached = construction_.score();
    const double gain =
        first_score_.missing == 0 && reached.missing == 0 ? first_score_.cost - reached.cost : 0;
    const double lag = reached.cost - static_cast<double>(best_objective_.value_or(-kLargest));
    const bool is_promising =
        gain > annealing_rate_ * static_cast<double>(work() - run_began_) && lag < kRunsToCatchUp * gain;
    const bool is_close = reached.missing == 0 && lag < polish_ / 2;
    if (annealings_ > 0)
      ordering_share_ = std::clamp(ordering_share_ * (has_improved || is_promising ? 2
                                                      : is_close                   ? 0.8
                                                                                   : 0.5),
                                   kLeastShare, has_improved ? kMostShare : 1);
    annealing_length_ = std::max(kFirstAnnealing,
                                 static_cast<std::int64_t>(static_cast<double>(annealing_length_) * kGrowth));
  }
  method_ = last == Method::Ordering ? Method::Annealing : Method::Ordering;
  if (method_ == Method::Ordering) {
    if (!best_objective_) plan_.update_tracked(best_);
    price_ = plan_.network.price;
    plan_.load(empty_);
    construction_.resume();
    first_score_ = construction_.score();
    run_length_ = static_cast<std::int64_t>(static_cast<double>(annealing_length_) * ordering_share_) + 1;
  } else {
    begin_annealing();
    run_length_ = annealing_length_;
  }
  run_began_ = work();
  best_before_ = best_objective_;
  least_in_run_.reset();
}

void Search::begin_annealing() {
  if (adopted_ && (!best_objective_ || adopted_->first < *best_objective_) && plan_.load(adopted_->second)) {
    // Its times need not be where they cost least.
    const Network::Mark mark = plan_.mark();
    note();
    for (TimeId time = 1; time < plan_.timing.size(); ++time) plan_.timing.loosen(time);
    if (!plan_.timing.settle()) plan_.undo(mark);
    plan_.commit();
    note();
  }
  adopted_.reset();
  const bool is_ordered_better =
      best_objective_ ? ordered_score_.missing == 0 &&
                            ordered_score_.cost - polish_ / 2 <= static_cast<double>(*best_objective_)
                      : best_.empty();
  anneals_ordered_ = std::exchange(is_ordered_new_, false) && is_ordered_better;
  plan_.load(anneals_ordered_ || best_.empty() ? ordered_ : best_);
  plan_.network.price = price_;
  first_score_ = plan_.score();
  relaxes_ = best_objective_ && plan_.random.chance(relaxing_chance_);
  ++annealings_;
}

void Search::order() {
  constexpr double kFirstAllowance = 0.02;
  constexpr double kCooling = 0.05;
  constexpr double kRuleChance = 0.03;
  RandomGenerator& random = plan_.random;
  const std::size_t groups = construction_.group_count();
  if (construction_.has_untried_rules() || construction_.wants_mixtures() || random.chance(kRuleChance)) {
    construction_.try_rule();
  } else {
    // A move changes the costs of a few groups.
    const double temperature = kFirstAllowance * std::pow(kCooling, progress()) *
                               std::abs(construction_.score().cost) / std::sqrt(groups + 1);
    construction_.try_reordering(-temperature * std::log(random.fraction()));
  }
  ++annealing_.steps;
  plan_.network.work += 100;
  note();
}

void Search::anneal() {
  constexpr double kCooling = 0.08;
  constexpr double kQuenching = 0.88;  // of the run, after which it cools fast and seeks to be feasible
  constexpr double kQuench = 0.02;
  constexpr std::int64_t kPatience = 300;
  const double quenched = std::max(progress() - kQuenching, 0.0) / (1 - kQuenching);
  annealing_.relaxes = relaxes_ && quenched == 0;
  annealing_.patience = best_objective_ && quenched == 0 ? kPatience : 0;
  if (!is_calibrating_) {
    annealing_.run_batch(heat_ * std::pow(kCooling, progress()) * std::pow(kQuench, quenched));
    return;
  }
  // The first run finds the scale of the costs: the temperature at which a few worse steps are accepted.
  constexpr double kWanted = 0.015;
  constexpr double kGain = 0.03;
  constexpr double kLargestFall = 10;
  const double share = annealing_.run_batch(heat_ * std::pow(kQuench, quenched));
  if (quenched == 0)
    heat_ = std::clamp(heat_ * std::exp(kGain * std::max(1 - share / kWanted, -kLargestFall)), kLeastHeat,
                       most_heat());
}

void Search::run(std::int64_t work) {
  const bool had_solution = best_objective_.has_value();
  for (const std::int64_t last = this->work() + work;
       this->work() < last && had_solution == best_objective_.has_value();) {
    if (progress() >= 1 && !ordered_.empty()) {
      end_run();
      begin_run();
    }
    if (method_ == Method::Ordering) order();
    if (method_ == Method::Annealing) anneal();
  }
}

}  // namespace utvpi::detail::solver::local
