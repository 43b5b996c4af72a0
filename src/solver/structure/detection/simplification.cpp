// Drops redundant resources, and merges machines that must process their tasks in the same order.
#include <algorithm>
#include <map>

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {
namespace {

class Simplifier {
 public:
  explicit Simplifier(SchedulingInstance& instance)
      : instance_(instance),
        members_(instance.machines.size()),
        machine_gone_(instance.machines.size()),
        cumulative_gone_(instance.cumulatives.size()) {
    for (std::size_t machine = 0; machine < members_.size(); ++machine)
      members_[machine].resize(instance.machines[machine].members);
    each_mode([&](SchedulingInstance::Mode& mode) {
      for (SchedulingInstance::Visit& visit : mode.visits)
        members_[visit.machine][visit.member] = {&mode, &visit};
    });
  }

  void merge_machines() {
    for (std::uint32_t gone = 0; gone < members_.size(); ++gone) {
      machine_gone_[gone] = members_[gone].size() < 2;
      if (machine_gone_[gone] || members_[gone].size() > kMostMembers) continue;
      // A machine that absorbs this one has all its members, so it is among the visits of any one of them.
      const Member& rarest = *std::ranges::min_element(
          members_[gone], {}, [](const Member& each) { return each.mode->visits.size(); });
      for (const SchedulingInstance::Visit& host : rarest.mode->visits) {
        interruption_point();
        if (machine_gone_[gone] || host.machine == gone || machine_gone_[host.machine]) continue;
        machine_gone_[gone] = try_merge(gone, host.machine);
      }
    }
  }

  // If each load lies within a visit to a machine, at most one load per machine runs at a time. The resource
  // is redundant if the greatest of those fit together.
  void drop_idle_cumulatives() {
    std::vector<std::map<std::uint32_t, Weight>> demands(instance_.cumulatives.size());  // by machine
    for (std::size_t resource = 0; resource < demands.size(); ++resource)
      cumulative_gone_[resource] = instance_.cumulatives[resource].fixtures.empty();
    each_mode([&](const SchedulingInstance::Mode& mode) {
      for (const SchedulingInstance::Load& load : mode.loads) {
        interruption_point(1 + mode.visits.size());
        const auto contains_load = [&](auto& each) {
          return each.begin <= load.begin && load.end <= each.end;
        };
        const auto visit = std::ranges::find_if(mode.visits, contains_load);
        if (visit == mode.visits.end()) cumulative_gone_[load.resource] = false;
        if (!cumulative_gone_[load.resource]) continue;
        Weight& greatest = demands[load.resource][visit->machine];
        greatest = std::max(greatest, load.demand);
      }
    });
    for (std::size_t resource = 0; resource < demands.size(); ++resource) {
      Wide total = 0;
      for (const auto& [machine, demand] : demands[resource]) total += demand;
      cumulative_gone_[resource] =
          cumulative_gone_[resource] && total <= instance_.cumulatives[resource].capacity;
    }
  }

  void renumber() {
    const std::vector<std::uint32_t> machines = compact(instance_.machines, machine_gone_);
    const std::vector<std::uint32_t> cumulatives = compact(instance_.cumulatives, cumulative_gone_);
    each_mode([&](SchedulingInstance::Mode& mode) {
      std::erase_if(mode.visits, [&](const auto& visit) { return machine_gone_[visit.machine]; });
      std::erase_if(mode.loads, [&](const auto& load) { return cumulative_gone_[load.resource]; });
      for (SchedulingInstance::Visit& visit : mode.visits) visit.machine = machines[visit.machine];
      for (SchedulingInstance::Load& load : mode.loads) load.resource = cumulatives[load.resource];
    });
  }

 private:
  static constexpr std::size_t kMostMembers = 1000;

  struct Member {
    SchedulingInstance::Mode* mode;
    SchedulingInstance::Visit* visit;
  };

  template <class Visit>
  void each_mode(Visit visit) {
    for (SchedulingInstance::Activity& activity : instance_.activities)
      std::ranges::for_each(activity.modes, visit);
  }

  template <class Item>
  static std::vector<std::uint32_t> compact(std::vector<Item>& items, const std::vector<bool>& gone) {
    std::vector<std::uint32_t> numbers;
    numbers.reserve(items.size());
    for (Item& item : std::exchange(items, {})) {
      numbers.push_back(static_cast<std::uint32_t>(items.size()));
      if (!gone[numbers.size() - 1]) items.push_back(std::move(item));
    }
    return numbers;
  }

  [[nodiscard]] Weight gap(const SchedulingInstance::Visit& earlier,
                           const SchedulingInstance::Visit& later) const {
    return earlier.end + instance_.machines[earlier.machine].setup(earlier.member, later.member) -
           later.begin;
  }

  // Each machine forbids an interval of distances between two starts. If those of `gone` and `host` overlap
  // for every pair, their union is one interval, which `host` can express by setups.
  bool try_merge(std::uint32_t gone, std::uint32_t host) {
    if (members_[host].size() > kMostMembers) return false;
    std::vector<std::pair<const SchedulingInstance::Visit*, const SchedulingInstance::Visit*>> both;
    for (const auto [mode, own] : members_[gone]) {
      interruption_point(mode->visits.size());
      const auto other = std::ranges::find(mode->visits, host, &SchedulingInstance::Visit::machine);
      if (other == mode->visits.end()) return false;
      both.emplace_back(own, &*other);
    }
    SchedulingInstance::Machine merged = instance_.machines[host];
    for (const auto& [a, hosted_a] : both) {
      interruption_point(both.size());
      for (const auto& [b, hosted_b] : both) {
        if (a == b) continue;
        if (gap(*a, *b) + gap(*hosted_b, *hosted_a) < 1) return false;
        const Weight more = gap(*a, *b) - gap(*hosted_a, *hosted_b);
        if (more <= 0) continue;
        merged.setups.resize(std::size_t{merged.members} * merged.members);
        merged.setups[std::size_t{hosted_a->member} * merged.members + hosted_b->member] += more;
      }
    }
    instance_.machines[host] = std::move(merged);
    return true;
  }

  SchedulingInstance& instance_;
  std::vector<std::vector<Member>> members_;
  std::vector<bool> machine_gone_;
  std::vector<bool> cumulative_gone_;
};

}  // namespace

void simplify_resources(SchedulingInstance& instance) {
  Simplifier simplifier(instance);
  simplifier.merge_machines();
  simplifier.drop_idle_cumulatives();
  simplifier.renumber();
}

}  // namespace utvpi::detail::solver
