#include "solver/structure/detection/cliques.hpp"

#include <algorithm>
#include "solver/support/garbage.hpp"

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

class CliqueCover {
 public:
  CliqueCover(Draft& draft, const std::vector<Disjunction>& disjunctions)
      : draft_(draft), instance_(draft.instance), closure_(draft.instance) {
    std::vector<std::uint32_t> first_of;
    for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
      first_of.push_back(static_cast<std::uint32_t>(modes_.size()));
      for (std::uint32_t mode = 0; mode < instance_.activities[activity].modes.size(); ++mode)
        modes_.push_back({activity, mode});
    }
    neighbours_.resize(modes_.size());
    marks_.resize(modes_.size(), SchedulingInstance::kNone);
    for (const auto& [sides, gaps] : disjunctions) {
      interruption_point();
      const std::array ends{first_of[sides[0].activity] + sides[0].mode,
                            first_of[sides[1].activity] + sides[1].mode};
      const bool implied = is_implied(mode(ends[0]), mode(ends[1]), gaps);
      for (const int side : {0, 1}) neighbours_[ends[side]].push_back({ends[1 - side], implied, gaps[side]});
    }
  }

  void run() {
    for (std::uint32_t seed = 0; seed < neighbours_.size(); ++seed) {
      for (const Neighbour& neighbour : neighbours_[seed]) {
        if (!neighbour.covered) add_machine(grow(seed, neighbour.other));
      }
    }
  }

 private:
  struct Neighbour {
    std::uint32_t other;
    bool covered;
    Weight gap;  // if `other` comes second
  };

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

  // Models omit the disjunctions of pairs that precedences order, so such a pair counts as adjacent too.
  std::vector<std::uint32_t> grow(std::uint32_t seed, std::uint32_t partner) {
    std::vector<std::uint32_t> members{seed, partner};
    for (std::size_t source = 0; source < std::min<std::size_t>(members.size(), 4); ++source) {
      for (const Neighbour& candidate : neighbours_[members[source]]) {
        draft_.spend(std::ssize(members) / 4);
        if (std::ranges::find(members, candidate.other) == members.end() && fits(candidate.other, members))
          members.push_back(candidate.other);
      }
    }
    std::sort(members.begin(), members.end());
    return members;
  }

  bool fits(std::uint32_t candidate, const std::vector<std::uint32_t>& members) {
    draft_.spend(std::ssize(neighbours_[candidate]));
    for (const Neighbour& neighbour : neighbours_[candidate]) marks_[neighbour.other] = candidate;
    return std::ranges::all_of(members, [&](std::uint32_t member) {
      return marks_[member] == candidate ||
             closure_.orders(modes_[member].activity, modes_[candidate].activity);
    });
  }

  // A member's least gap becomes its duration, and the excess of each other gap a setup time.
  void add_machine(const std::vector<std::uint32_t>& members) {
    const auto size = static_cast<std::uint32_t>(members.size());
    draft_.spend(std::int64_t{size} * size);
    SchedulingInstance::Machine machine{size, std::vector<Weight>(std::size_t{size} * size)};
    for (std::uint32_t member = 0; member < size; ++member) {
      std::vector<std::pair<std::size_t, Weight>> gaps;
      Weight duration = SchedulingInstance::kLongest;
      for (Neighbour& neighbour : neighbours_[members[member]]) {
        const auto other = std::ranges::lower_bound(members, neighbour.other);
        if (other == members.end() || *other != neighbour.other) continue;
        neighbour.covered = true;
        gaps.emplace_back(other - members.begin(), neighbour.gap);
        duration = std::min(duration, neighbour.gap);
      }
      for (const auto& [other, gap] : gaps)
        machine.setups[std::size_t{member} * size + other] = gap - duration;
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
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<std::uint32_t> marks_;  // by mode, the last candidate that it was a neighbour of
};

}  // namespace

void add_machines_for(Draft& draft, const std::vector<Disjunction>& disjunctions) {
  if (!disjunctions.empty()) make_disposable<CliqueCover>(draft, disjunctions)->run();
}

}  // namespace utvpi::detail::solver
