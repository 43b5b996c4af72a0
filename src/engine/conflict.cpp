#include "engine/conflict.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <tuple>
#include <unordered_map>
#include <unordered_set>

namespace utvpi::detail::engine {
namespace {

template <class Key>
std::uint32_t number_of(std::unordered_map<Key, std::uint32_t>& numbers, Key key) {
  return numbers.try_emplace(key, static_cast<std::uint32_t>(numbers.size())).first->second;
}

/// A deletion filter. It tries a whole chain of constraints at a time, because a chain with one link gone
/// constrains nothing. A plain cycle is one chain, so its length does not make the filter quadratic.
class DeletionFilter {
 public:
  explicit DeletionFilter(std::span<const Record> records) {
    std::unordered_map<std::uint32_t, std::uint32_t> variables;
    std::unordered_map<ConstraintId, std::uint32_t> groups;
    const auto local = [&](Node node) { return plus(number_of(variables, variable_of(node))) | (node & 1U); };
    for (const Record& record : records) {
      const std::uint32_t group = number_of(groups, record.id);
      if (group == groups_.size()) groups_.push_back({record.id, {}, {}, true});
      groups_[group].members.push_back(
          {local(record.inequality.p), local(record.inequality.q), record.inequality.d});
    }
    groups_on_.resize(variables.size());
    for (std::uint32_t group = 0; group < groups_.size(); ++group) {
      for (const Inequality& member : groups_[group].members) {
        for (const Node node : {member.p, member.q}) {
          std::vector<std::uint32_t>& on = groups_on_[variable_of(node)];
          if (on.empty() || on.back() != group) on.push_back(group);
        }
      }
    }
  }

  Walk run() {
    Walk walk = conflict().value_or(Walk());
    for (std::uint32_t group = 0; group < groups_.size(); ++group) {
      if (groups_[group].tried) continue;
      const std::vector<std::uint32_t> chain = chain_through(group);
      for (const std::uint32_t link : chain) groups_[link].kept = false;
      if (std::optional<Walk> smaller = conflict()) {
        walk = std::move(*smaller);
      } else {
        for (const std::uint32_t link : chain) groups_[link].kept = true;
      }
    }
    return walk;
  }

 private:
  /// The constraints that share an id.
  struct Group {
    ConstraintId id;
    std::vector<Inequality> members;
    bool tried;
    bool kept;
  };

  /// Whether the group can be satisfied through any one of its variables, whatever the other's value: an
  /// inequality, or a range or an equality on two variables.
  static bool is_link(const Group& group) {
    if (group.members.size() != 2) return group.members.size() == 1;
    const Inequality& a = group.members.front();
    const Inequality& b = group.members.back();
    const bool opposed =
        (a.p == opposite(b.p) && a.q == opposite(b.q)) || (a.p == opposite(b.q) && a.q == opposite(b.p));
    return opposed && a.p != a.q && Wide{a.d} + b.d >= 0;
  }

  /// The links joined to `start` by variables that nothing else constrains. Marks them as tried.
  std::vector<std::uint32_t> chain_through(std::uint32_t start) {
    std::vector<std::uint32_t> chain{start};
    groups_[start].tried = true;
    if (!is_link(groups_[start])) return chain;
    for (std::size_t next = 0; next < chain.size(); ++next) {
      const Inequality& member = groups_[chain[next]].members.front();
      for (const Node node : {member.p, member.q}) {
        const std::vector<std::uint32_t>& on = groups_on_[variable_of(node)];
        const std::uint32_t neighbour = on.front() == chain[next] ? on.back() : on.front();
        if (on.size() != 2 || groups_[neighbour].tried || !is_link(groups_[neighbour])) continue;
        groups_[neighbour].tried = true;
        chain.push_back(neighbour);
      }
    }
    return chain;
  }

  [[nodiscard]] std::optional<Walk> conflict() const {
    System system;
    system.grow_to(2 * groups_on_.size());
    for (const Group& group : groups_) {
      if (!group.kept) continue;
      for (const Inequality& member : group.members) system.record({member, group.id});
    }
    Walk walk;
    std::vector<Wide> potential;
    if (system.load_wide(0, potential, &walk) == Status::Feasible) return std::nullopt;
    return walk;
  }

  std::vector<Group> groups_;
  std::vector<std::vector<std::uint32_t>> groups_on_;  // by variable
};

/// How many times over the walk states its sum: twice if it passes each constraint once in each direction.
Weight repetitions(const Walk& walk) {
  std::map<std::tuple<Node, Node, Weight>, Weight> uses;
  for (const Record& record : walk) {
    const auto [p, q, d] = record.inequality;
    uses[{std::min(p, q), std::max(p, q), d}] += p == q && d % 2 == 0 ? 2 : 1;
  }
  Weight common = 0;
  for (const auto& use : uses) common = std::gcd(common, use.second);
  return std::max<Weight>(common, 1);
}

std::vector<ConstraintId> distinct_ids(const Walk& walk) {
  std::vector<ConstraintId> ids;
  std::unordered_set<ConstraintId> seen;
  for (const Record& record : walk) {
    if (seen.insert(record.id).second) ids.push_back(record.id);
  }
  return ids;
}

}  // namespace

Conflict summarise(Walk walk) {
  // A walk that turns round at a bound reads best from there.
  const auto is_bound = [](const Record& record) { return record.inequality.p == record.inequality.q; };
  std::rotate(walk.begin(), std::find_if(walk.begin(), walk.end(), is_bound), walk.end());

  const auto shortfall = static_cast<Weight>(shortfall_of(walk));
  return {shortfall == 0 ? Status::NoIntegerSolution : Status::NoRationalSolution, distinct_ids(walk),
          shortfall};
}

Wide shortfall_of(const Walk& walk) {
  Wide total = 0;
  for (const Record& record : walk) total += record.inequality.d;
  return total >= 0 ? 0 : -total / repetitions(walk);
}

std::vector<Record> records_named_in(std::span<const Record> walk, std::span<const Record> records) {
  std::unordered_set<ConstraintId> ids;
  for (const Record& record : walk) ids.insert(record.id);
  std::vector<Record> named;
  for (const Record& record : records) {
    if (ids.contains(record.id)) named.push_back(record);
  }
  return named;
}

Walk irreducible_walk(std::span<const Record> records) { return DeletionFilter(records).run(); }

// The reasons are the rest of a conflict with the negation, which needs an id that none of them has.
std::vector<ConstraintId> reasons_for(System& system, const Inequality& implied, Explanation kind) {
  Record negation{implied.negated(), 0};
  Walk walk = system.refute(negation);
  const auto is_negation = [&](const Record& record) {
    const auto [p, q, d] = record.inequality;
    return p == negation.inequality.p && q == negation.inequality.q && d == negation.inequality.d;
  };
  std::erase_if(walk, is_negation);
  if (kind == Explanation::Irreducible) {
    std::vector<Record> records = records_named_in(walk, system.records());
    std::unordered_set<ConstraintId> taken;
    for (const Record& record : records) taken.insert(record.id);
    while (taken.contains(negation.id)) ++negation.id;
    records.push_back(negation);
    walk = irreducible_walk(records);
    std::erase_if(walk, [&](const Record& record) { return record.id == negation.id; });
  }
  return distinct_ids(walk);
}

}  // namespace utvpi::detail::engine
