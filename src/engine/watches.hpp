// The paper's set P: constraints whose implication the caller wants to hear of.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/system.hpp"

namespace utvpi::detail::engine {

class Watches {
 public:
  using Index = std::uint32_t;

  struct Checkpoint {
    std::size_t watches;
    std::size_t implied;
  };

  [[nodiscard]] Index size() const { return static_cast<Index>(watches_.size()); }
  [[nodiscard]] std::size_t pending_count() const { return watches_.size() - implied_.size(); }
  [[nodiscard]] bool pending(Index index) const { return watches_[index].pending; }
  [[nodiscard]] const Inequality& inequality(Index index) const { return watches_[index].record.inequality; }

  /// The watches that were pending when added and have the signed variable as a term.
  [[nodiscard]] std::span<const Index> on(Node node) const {
    return node < by_node_.size() ? by_node_[node] : std::span<const Index>();
  }

  /// An implied watch goes at the same `undo` as anything it could depend on, so it need not be listed.
  void add(const Record& record, bool implied) {
    const Index index = size();
    watches_.push_back({record, true});
    if (implied) return mark_implied(index);
    const auto [p, q, d] = record.inequality;
    by_node_.resize(std::max<std::size_t>(by_node_.size(), std::max(p, q) + 1));
    by_node_[p].push_back(index);
    if (q != p) by_node_[q].push_back(index);
  }

  void mark_implied(Index index) {
    watches_[index].pending = false;
    implied_.push_back(index);
  }

  std::vector<ConstraintId> take_implied() {
    std::vector<ConstraintId> ids;
    for (; taken_ < implied_.size(); ++taken_) ids.push_back(watches_[implied_[taken_]].record.id);
    return ids;
  }

  [[nodiscard]] Checkpoint checkpoint() const { return {watches_.size(), implied_.size()}; }

  void undo(const Checkpoint& checkpoint) {
    for (; implied_.size() > checkpoint.implied; implied_.pop_back())
      watches_[implied_.back()].pending = true;
    taken_ = std::min(taken_, implied_.size());
    for (; watches_.size() > checkpoint.watches; watches_.pop_back()) {
      const Inequality& last = watches_.back().record.inequality;
      for (const Node node : {last.p, last.q}) {
        if (!on(node).empty() && on(node).back() == size() - 1) by_node_[node].pop_back();
      }
    }
  }

 private:
  struct Entry {
    Record record;
    bool pending;
  };

  std::vector<Entry> watches_;
  std::vector<std::vector<Index>> by_node_;
  std::vector<Index> implied_;  // in the order in which they became so
  std::size_t taken_ = 0;       // how many of those the caller has heard of
};

}  // namespace utvpi::detail::engine
