// Changes to the selectors of a schedule.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/local_search/schedules/improver.hpp"

namespace utvpi::detail::solver {

/// Each move appends the activities whose modes it changed.
class PickMoves {
 public:
  explicit PickMoves(const SchedulingInstance& instance)
      : instance_(instance), free_(instance.selectors.size()) {
    for (std::size_t index = 0; index < free_.size(); ++index) {
      const SchedulingInstance::Selector& selector = instance.selectors[index];
      free_[index] =
          selector.options.size() > 1 && !selector.follows && (selector.weighed || !selector.owners.empty());
    }
    for (const SchedulingInstance::Permutation& permutation : instance.permutations) {
      for (const std::uint32_t selector : permutation.selectors) free_[selector] = false;
      permuted_ += permutation.selectors.size();
    }
  }

  /// It matters, and may change alone.
  [[nodiscard]] bool is_free(std::uint32_t selector) const { return free_[selector]; }
  [[nodiscard]] std::size_t permuted() const { return permuted_; }
  [[nodiscard]] bool may_be_greedy(std::uint32_t activity) const {
    const SchedulingInstance::Activity& own = instance_.activities[activity];
    return own.modes.size() > 1 &&
           std::all_of(own.selectors.begin(), own.selectors.end(),
                       [&](std::uint32_t each) { return instance_.selectors[each].owners.size() == 1; });
  }
  [[nodiscard]] bool is_weighed(std::uint32_t activity) const {
    const std::vector<std::uint32_t>& own = instance_.activities[activity].selectors;
    return std::any_of(own.begin(), own.end(),
                       [&](std::uint32_t each) { return instance_.selectors[each].weighed; });
  }

  /// Changes one and, if that breaks more than `allowed` of the budgets, tries a few others that mend it.
  void repick(Schedule& schedule, const std::vector<std::uint32_t>& selectors, Evaluator& evaluator,
              double allowed, RandomGenerator& random, std::vector<std::uint32_t>& changed) const {
    const auto another = [&](std::uint32_t selector) {
      const std::uint32_t option = random.below(instance_.selectors[selector].options.size() - 1);
      return option + (option >= schedule.picks[selector] ? 1 : 0);
    };
    const std::uint32_t first = selectors[random.below(selectors.size())];
    pick(schedule, first, another(first), changed);
    double violation =
        instance_.formula.untimed_violation == Formula::kNought ? 0 : evaluator.untimed_violation(schedule);
    for (int tries = 0; violation > allowed && tries < kTriesToMend; ++tries) {
      const std::uint32_t selector = selectors[random.below(selectors.size())];
      const std::uint32_t before = std::exchange(schedule.picks[selector], another(selector));
      const double after = selector == first ? violation : evaluator.untimed_violation(schedule);
      const std::uint32_t option = std::exchange(schedule.picks[selector], before);
      if (after < violation) pick(schedule, selector, option, changed);
      violation = std::min(violation, after);
    }
  }

  /// Walks among the selectors that the formula weighs, until nothing is broken whatever the times. Returns
  /// whether anything was.
  bool mend(Schedule& schedule, Evaluator& evaluator, RandomGenerator& random, std::int64_t most_work) const {
    std::vector<std::uint32_t> selectors;
    for (std::uint32_t selector = 0; selector < free_.size(); ++selector) {
      if (free_[selector] && instance_.selectors[selector].weighed) selectors.push_back(selector);
    }
    double violation = evaluator.untimed_violation(schedule);
    if (violation == 0 || selectors.empty()) return false;
    std::vector<std::uint32_t> changed;
    for (const std::int64_t last = evaluator.work + most_work; violation > 0 && evaluator.work < last;
         changed.clear()) {
      const std::uint32_t selector = selectors[random.below(selectors.size())];
      const std::uint32_t before = schedule.picks[selector];
      pick(schedule, selector, random.below(instance_.selectors[selector].options.size()), changed);
      const double after = evaluator.untimed_violation(schedule);
      if (after > violation) pick(schedule, selector, before, changed);
      violation = std::min(violation, after);
    }
    return true;
  }

  /// Does nothing if a selector would get a value that it does not have.
  void permute(Schedule& schedule, RandomGenerator& random, std::vector<std::uint32_t>& changed) {
    const auto& [selectors, is_tour] = instance_.permutations[random.below(instance_.permutations.size())];
    own_.clear();
    is_tour ? swap_stretches(schedule, selectors, random) : move_values(schedule, selectors, random);
    options_.clear();
    for (std::size_t i = 0; i < own_.size(); ++i) {
      if (options_.emplace_back(instance_.selectors[own_[i]].option_for(values_[i])) ==
          SchedulingInstance::kNone)
        return;
    }
    for (std::size_t i = 0; i < own_.size(); ++i) pick(schedule, own_[i], options_[i], changed);
  }

 private:
  static constexpr int kTriesToMend = 8;

  [[nodiscard]] Weight value(const Schedule& schedule, std::uint32_t selector) const {
    return instance_.selectors[selector].values[schedule.picks[selector]];
  }

  void read_values(const Schedule& schedule) {
    values_.clear();
    for (const std::uint32_t selector : own_) values_.push_back(value(schedule, selector));
  }

  // Swaps two, or takes a few to another place.
  void move_values(const Schedule& schedule, const std::vector<std::uint32_t>& selectors,
                   RandomGenerator& random) {
    const auto span = static_cast<std::size_t>(random.below(2) == 0
                                                   ? 1 + random.below(selectors.size() - 1)
                                                   : random.size(static_cast<double>(selectors.size() - 1)));
    const auto first = selectors.begin() + random.below(selectors.size() - span);
    own_.assign(first, first + static_cast<std::ptrdiff_t>(span) + 1);
    read_values(schedule);
    const auto count =
        static_cast<std::ptrdiff_t>(random.below(3) == 0 ? random.size(static_cast<double>(span)) : 1);
    if (random.below(4) == 0) return std::swap(values_.front(), values_.back());
    std::rotate(values_.begin(), random.below(2) == 0 ? values_.begin() + count : values_.end() - count,
                values_.end());
  }

  // Two stretches that follow each other change places, so three successors change.
  void swap_stretches(const Schedule& schedule, const std::vector<std::uint32_t>& selectors,
                      RandomGenerator& random) {
    const auto first_length =
        static_cast<std::size_t>(random.size(static_cast<double>(selectors.size() - 2)));
    const std::size_t second_length = 1 + random.below(selectors.size() - 1 - first_length);
    own_.push_back(selectors[random.below(selectors.size())]);
    for (const std::size_t length : {first_length, second_length}) {
      own_.push_back(own_.back());
      for (std::size_t step = 0; step < length; ++step) own_.back() = selectors[value(schedule, own_.back())];
    }
    read_values(schedule);
    std::rotate(values_.begin(), values_.begin() + 1, values_.end());
  }

  void pick(Schedule& schedule, std::uint32_t selector, std::uint32_t option,
            std::vector<std::uint32_t>& changed) const {
    const std::uint32_t before = schedule.picks[selector];
    instance_.pick(selector, option, schedule.picks);
    for (const auto [activity, stride] : instance_.selectors[selector].owners) {
      schedule.modes[activity] += stride * (option - before);
      changed.push_back(activity);
    }
  }

  const SchedulingInstance& instance_;
  std::vector<bool> free_;
  std::size_t permuted_ = 0;
  std::vector<std::uint32_t> own_;  // the selectors of a move, and their new values
  std::vector<Weight> values_;
  std::vector<std::uint32_t> options_;
};

}  // namespace utvpi::detail::solver
