// The doubled graph: arcs out of each signed variable, removed in the reverse order of their addition.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail {

/// An arc that remembers where it came from, for explanations.
struct TaggedArc {
  Weight weight;
  Node to;
  std::uint32_t tag;
};

/// Half the size, for 32-bit variables when nothing has to be explained.
struct PackedArc {
  static constexpr Node kNodeLimit = 1U << 29U;
  Weight weight : 35;
  Node to : 29;
};

/// All lists share one arena, so a reserved graph is as compact as a static one.
template <class Arc>
class Graph {
 public:
  explicit Graph(std::size_t nodes = 0) : lists_(nodes) {}

  [[nodiscard]] std::size_t node_count() const { return lists_.size(); }
  void grow_to(std::size_t nodes) { lists_.resize(nodes); }

  /// Makes room for `extra[u]` more arcs out of each node u, with no gaps.
  void reserve(std::span<const std::uint32_t> extra) {
    std::size_t total = 0;
    for (std::size_t node = 0; node < lists_.size(); ++node) total += lists_[node].size + extra[node];
    std::vector<Arc> arena(checked_size(total));
    std::uint32_t next = 0;
    for (std::size_t node = 0; node < lists_.size(); ++node) {
      List& list = lists_[node];
      std::copy_n(arena_.begin() + list.begin, list.size, arena.begin() + next);
      list.begin = next;
      list.capacity = list.size + extra[node];
      next += list.capacity;
    }
    arena_.swap(arena);
  }

  /// Adds an arc that `undo` never removes. No removable arc may leave `from` at the time.
  void add_permanent(Node from, const Arc& arc) {
    List& list = lists_[from];
    if (list.size == list.capacity) relocate(list);
    arena_[list.begin + list.size++] = arc;
  }

  void add(Node from, const Arc& arc) {
    add_permanent(from, arc);
    added_.push_back(from);
  }

  [[nodiscard]] std::size_t checkpoint() const { return added_.size(); }

  void undo(std::size_t checkpoint) {
    for (; added_.size() > checkpoint; added_.pop_back()) --lists_[added_.back()].size;
  }

  /// Valid until the next addition.
  [[nodiscard]] std::span<const Arc> out(Node from) const {
    return {arena_.data() + lists_[from].begin, lists_[from].size};
  }

 private:
  struct List {
    std::uint32_t begin = 0;
    std::uint32_t size = 0;
    std::uint32_t capacity = 0;
  };

  static std::size_t checked_size(std::size_t arcs) {
    if (arcs > std::numeric_limits<std::uint32_t>::max()) throw std::length_error("utvpi: too many arcs");
    return arcs;
  }

  void relocate(List& list) {
    const std::size_t begin = arena_.size();
    const std::size_t capacity = std::max<std::size_t>(4, 2 * std::size_t{list.capacity});
    arena_.resize(checked_size(begin + capacity));
    std::copy_n(arena_.data() + list.begin, list.size, arena_.data() + begin);
    list.begin = static_cast<std::uint32_t>(begin);
    list.capacity = static_cast<std::uint32_t>(capacity);
  }

  std::vector<List> lists_;
  std::vector<Arc> arena_;
  std::vector<Node> added_;  // the tails of the removable arcs, oldest first
};

/// A shared graph with private, removable arcs on top. A node's shared arcs are copied when it first gets a
/// private one, so that its arcs are always one list.
template <class Arc>
class Overlay {
 public:
  explicit Overlay(const Graph<Arc>& shared) : shared_(shared), own_(shared.node_count()) {}

  [[nodiscard]] std::size_t node_count() const { return own_.node_count(); }
  [[nodiscard]] std::span<const Arc> out(Node from) const {
    const std::span<const Arc> own = own_.out(from);
    return own.empty() ? shared_.out(from) : own;
  }

  void add(Node from, const Arc& arc) {
    if (own_.out(from).empty()) {
      for (const Arc& each : shared_.out(from)) own_.add_permanent(from, each);
    }
    own_.add(from, arc);
  }
  [[nodiscard]] std::size_t checkpoint() const { return own_.checkpoint(); }
  void undo(std::size_t checkpoint) { own_.undo(checkpoint); }

 private:
  const Graph<Arc>& shared_;
  Graph<Arc> own_;
};

}  // namespace utvpi::detail
