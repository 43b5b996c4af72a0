#include "solver/structure/detection/cliques.hpp"

#include <algorithm>
#include "solver/structure/clique_cover.hpp"

namespace utvpi::detail::solver {
namespace {

/// The transitive closure of the minimum time lags. It is empty if there are too many activities.
class TransitiveClosure {
 public:
  explicit TransitiveClosure(const SchedulingInstance& instance)
      : words_(instance.activities.size() <= kMost ? instance.activities.size() / 64 + 1 : 0),
        bits_(words_ * instance.activities.size()) {
    for (auto lag = instance.min_lags.rbegin(); words_ > 0 && lag != instance.min_lags.rend(); ++lag) {
      interruption_point(words_);
      bits_[lag->earlier * words_ + lag->later / 64] |= std::uint64_t{1} << lag->later % 64;
      for (std::size_t word = 0; word < words_; ++word)
        bits_[lag->earlier * words_ + word] |= bits_[lag->later * words_ + word];
    }
  }

  [[nodiscard]] bool orders(std::uint32_t a, std::uint32_t b) const {
    return a == b || leads(a, b) || leads(b, a);
  }

 private:
  static constexpr std::size_t kMost = 16'384;

  [[nodiscard]] bool leads(std::uint32_t from, std::uint32_t to) const {
    return words_ > 0 && (bits_[from * words_ + to / 64] >> to % 64 & 1U) != 0;
  }

  std::size_t words_;
  std::vector<std::uint64_t> bits_;
};

/// The tasks of its graph are modes, numbered through all activities.
class MachineMaker {
 public:
  explicit MachineMaker(Draft& draft) : draft_(draft), instance_(draft.instance), closure_(draft.instance) {
    for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
      first_of_.push_back(static_cast<std::uint32_t>(modes_.size()));
      for (std::uint32_t mode = 0; mode < instance_.activities[activity].modes.size(); ++mode)
        modes_.push_back({activity, mode});
    }
    graph_ = CliqueCover(modes_.size());
  }

  void run(const std::vector<Disjunction>& disjunctions) {
    for (const auto& [sides, gaps] : disjunctions) {
      interruption_point();
      const std::array ends{first_of_[sides[0].activity] + sides[0].mode,
                            first_of_[sides[1].activity] + sides[1].mode};
      const bool implied = is_implied(mode(ends[0]), mode(ends[1]), gaps);
      for (const int side : {0, 1})
        graph_.neighbours[ends[side]].push_back({ends[1 - side], gaps[side], implied});
    }
    // Models omit the disjunctions of pairs that precedences order.
    const auto are_ordered = [&](std::uint32_t a, std::uint32_t b) {
      return closure_.orders(modes_[a].activity, modes_[b].activity);
    };
    for (std::uint32_t seed = 0; seed < modes_.size(); ++seed) {
      for (const CliqueCover::Neighbour& partner : graph_.neighbours[seed]) {
        if (!partner.covered) add_machine(graph_.grow(seed, partner.other, are_ordered));
      }
    }
  }

 private:
  SchedulingInstance::Mode& mode(std::uint32_t number) {
    return instance_.activities[modes_[number].activity].modes[modes_[number].mode];
  }

  /// Whether a resource already implies the disjunction.
  [[nodiscard]] bool is_implied(const SchedulingInstance::Mode& a, const SchedulingInstance::Mode& b,
                                std::array<Weight, 2> gaps) const {
    const auto keeps_apart = [&](const auto& one, const auto& other) {
      return one.end - other.begin >= gaps[0] && other.end - one.begin >= gaps[1];
    };
    for (const SchedulingInstance::Visit& one : a.visits) {
      interruption_point(b.visits.size());
      for (const SchedulingInstance::Visit& other : b.visits) {
        if (one.machine == other.machine && keeps_apart(one, other)) return true;
      }
    }
    for (const SchedulingInstance::Load& one : a.loads) {
      interruption_point(b.loads.size());
      for (const SchedulingInstance::Load& other : b.loads) {
        if (one.resource == other.resource &&
            one.demand + other.demand > instance_.cumulatives[one.resource].capacity &&
            keeps_apart(one, other))
          return true;
      }
    }
    return false;
  }

  // A member's least gap becomes its duration, and the excess of each other gap a setup time.
  void add_machine(CliqueCover::Clique members) {
    std::ranges::sort(members);
    const auto size = static_cast<std::uint32_t>(members.size());
    draft_.spend(std::exchange(graph_.work, 0) + std::int64_t{size} * size);
    SchedulingInstance::Machine machine{size, std::vector<Weight>(std::size_t{size} * size)};
    std::vector<Weight> durations(size, SchedulingInstance::kLongest);
    graph_.cover(members, [&](std::size_t first, std::size_t /*second*/, Weight gap) {
      durations[first] = std::min(durations[first], gap);
    });
    graph_.cover(members, [&](std::size_t first, std::size_t second, Weight gap) {
      machine.setups[first * size + second] = gap - durations[first];
    });
    for (std::uint32_t member = 0; member < size; ++member) {
      const Weight duration = durations[member];
      SchedulingInstance::Mode& own = mode(members[member]);
      if (own.visits.empty() && own.loads.empty()) own.length = std::max<Weight>(duration, 0);
      own.visits.push_back({static_cast<std::uint32_t>(instance_.machines.size()), member, 0, duration});
    }
    if (std::ranges::all_of(machine.setups, [](Weight each) { return each == 0; })) machine.setups = {};
    instance_.machines.push_back(std::move(machine));
  }

  Draft& draft_;
  SchedulingInstance& instance_;
  TransitiveClosure closure_;
  std::vector<ModeOf> modes_;
  std::vector<std::uint32_t> first_of_;  // by activity, the number of its first mode
  CliqueCover graph_{0};
};

}  // namespace

void add_machines_for(Draft& draft, const std::vector<Disjunction>& disjunctions) {
  if (!disjunctions.empty()) make_disposable<MachineMaker>(draft)->run(disjunctions);
}

}  // namespace utvpi::detail::solver
