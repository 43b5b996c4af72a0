#include "solver/structure/detection/cliques.hpp"

#include <algorithm>
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

/// Which activities the links put before which.
class Closure {
 public:
  explicit Closure(const SchedulingInstance& instance)
      : words_(instance.activities.size() <= kMost ? instance.activities.size() / 64 + 1 : 0),
        bits_(words_ * instance.activities.size()) {
    for (auto link = instance.min_lags.rbegin(); words_ > 0 && link != instance.min_lags.rend(); ++link) {
      interruption_point(words_);
      bits_[link->earlier * words_ + link->later / 64] |= std::uint64_t{1} << link->later % 64;
      for (std::size_t word = 0; word < words_; ++word)
        bits_[link->earlier * words_ + word] |= bits_[link->later * words_ + word];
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
  CliqueCover(Draft& draft, const std::vector<Clash>& clashes)
      : draft_(draft), instance_(draft.instance), closure_(draft.instance) {
    std::vector<std::uint32_t> first_of;
    for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
      first_of.push_back(static_cast<std::uint32_t>(modes_.size()));
      for (std::uint32_t mode = 0; mode < instance_.activities[activity].modes.size(); ++mode)
        modes_.push_back({activity, mode});
    }
    rivals_.resize(modes_.size());
    marks_.resize(modes_.size(), SchedulingInstance::kNone);
    for (const auto& [sides, gaps] : clashes) {
      interruption_point();
      const std::array ends{first_of[sides[0].activity] + sides[0].mode,
                            first_of[sides[1].activity] + sides[1].mode};
      const bool implied = is_implied(mode(ends[0]), mode(ends[1]), gaps);
      for (const int side : {0, 1}) rivals_[ends[side]].push_back({ends[1 - side], implied, gaps[side]});
    }
  }

  void run() {
    for (std::uint32_t seed = 0; seed < rivals_.size(); ++seed) {
      for (const Rival& rival : rivals_[seed]) {
        if (!rival.covered) add_machine(grow(seed, rival.other));
      }
    }
  }

 private:
  struct Rival {
    std::uint32_t other;
    bool covered;
    Weight gap;  // if the other comes second
  };

  SchedulingInstance::Mode& mode(std::uint32_t number) {
    return instance_.activities[modes_[number].activity].modes[modes_[number].mode];
  }

  /// Whether a resource keeps them that far apart already.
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

  // Models leave out the pairs that precedences order, so a member need not clash with those.
  std::vector<std::uint32_t> grow(std::uint32_t seed, std::uint32_t partner) {
    std::vector<std::uint32_t> members{seed, partner};
    for (std::size_t source = 0; source < std::min<std::size_t>(members.size(), 4); ++source) {
      for (const Rival& candidate : rivals_[members[source]]) {
        draft_.spend(std::ssize(members) / 4);
        if (std::find(members.begin(), members.end(), candidate.other) == members.end() &&
            fits(candidate.other, members))
          members.push_back(candidate.other);
      }
    }
    std::sort(members.begin(), members.end());
    return members;
  }

  bool fits(std::uint32_t candidate, const std::vector<std::uint32_t>& members) {
    draft_.spend(std::ssize(rivals_[candidate]));
    for (const Rival& rival : rivals_[candidate]) marks_[rival.other] = candidate;
    return std::all_of(members.begin(), members.end(), [&](std::uint32_t member) {
      return marks_[member] == candidate ||
             closure_.orders(modes_[member].activity, modes_[candidate].activity);
    });
  }

  // A member's least gap is its duration, and the rest are setups.
  void add_machine(const std::vector<std::uint32_t>& members) {
    const auto size = static_cast<std::uint32_t>(members.size());
    draft_.spend(std::int64_t{size} * size);
    SchedulingInstance::Machine machine{size, std::vector<Weight>(std::size_t{size} * size)};
    for (std::uint32_t member = 0; member < size; ++member) {
      std::vector<std::pair<std::size_t, Weight>> gaps;
      Weight duration = SchedulingInstance::kLongest;
      for (Rival& rival : rivals_[members[member]]) {
        const auto other = std::lower_bound(members.begin(), members.end(), rival.other);
        if (other == members.end() || *other != rival.other) continue;
        rival.covered = true;
        gaps.emplace_back(other - members.begin(), rival.gap);
        duration = std::min(duration, rival.gap);
      }
      for (const auto& [other, gap] : gaps)
        machine.setups[std::size_t{member} * size + other] = gap - duration;
      SchedulingInstance::Mode& own = mode(members[member]);
      if (own.visits.empty() && own.loads.empty()) own.length = std::max<Weight>(duration, 0);
      own.visits.push_back({static_cast<std::uint32_t>(instance_.machines.size()), member, 0, duration});
    }
    if (std::all_of(machine.setups.begin(), machine.setups.end(), [](Weight each) { return each == 0; }))
      machine.setups = {};
    instance_.machines.push_back(std::move(machine));
  }

  Draft& draft_;
  SchedulingInstance& instance_;
  Closure closure_;
  std::vector<ModeOf> modes_;
  std::vector<std::vector<Rival>> rivals_;
  std::vector<std::uint32_t> marks_;  // by mode, the last candidate that it clashed with
};

}  // namespace

void add_machines_for(Draft& draft, const std::vector<Clash>& clashes) {
  if (!clashes.empty()) make_disposable<CliqueCover>(draft, clashes)->run();
}

}  // namespace utvpi::detail::solver
