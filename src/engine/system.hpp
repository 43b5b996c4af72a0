// The constraints in force, as a graph with a valid potential. Every algorithm of the library builds on it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "engine/graph.hpp"
#include "engine/heap.hpp"
#include "engine/node.hpp"
#include "engine/shortest_paths.hpp"
#include "utvpi/engine.hpp"

namespace utvpi::detail::engine {

inline constexpr Weight kInfinite = ShortestPaths::kUnreached;
/// No simple path is longer or shorter than this, given the limit on constants.
inline constexpr Weight kLongestPath = Weight{1} << 57;

constexpr Weight plus_or_infinite(Weight a, Weight b) {
  return a == kInfinite || b == kInfinite ? kInfinite : a + b;
}

/// A constraint as it was given. x <= c is held as x + x <= 2c.
struct Record {
  Inequality inequality;
  ConstraintId id;
};

/// The constraints along a closed walk that shows infeasibility. One may occur several times.
using Walk = std::vector<Record>;

class System {
 public:
  struct Checkpoint {
    std::size_t records;
    std::size_t arcs;
  };

  void grow_to(std::size_t nodes);

  [[nodiscard]] std::size_t node_count() const { return graph_.node_count(); }
  [[nodiscard]] const Graph<TaggedArc>& graph() const { return graph_; }
  [[nodiscard]] const std::vector<Weight>& potential() const { return pi_; }
  [[nodiscard]] std::span<const Record> records() const { return records_; }

  [[nodiscard]] Checkpoint checkpoint() const { return {records_.size(), graph_.checkpoint()}; }
  void undo(const Checkpoint& checkpoint);

  /// Notes a constraint without giving it arcs. One that the older ones imply over Q never needs any.
  void record(const Record& record) { records_.push_back(record); }
  void reserve_records(std::size_t extra);

  /// Gives the newest record its arcs by IncConDiff. On a negative cycle it returns false, and the caller
  /// must undo.
  bool insert_newest();
  /// Whether the newest record, just inserted, pins a variable to a value that is not an integer.
  bool newest_breaks_parity();
  /// Gives arcs to the records from `first` on and runs LaMu. On failure the caller must undo.
  Status load(std::size_t first, Walk* walk = nullptr);
  /// The same for constants of any size. It leaves its potential in `potential` and not in the system, which
  /// then answers no query.
  Status load_wide(std::size_t first, std::vector<Wide>& potential, Walk* walk = nullptr);

  /// The weight of a shortest path, or kInfinite if there is none of weight at most `limit`.
  Weight distance(Node from, Node to, Weight limit = kLongestPath);
  /// Searches once from `from`, so that `distance` from there is a look-up until the graph changes.
  void focus(Node from);
  /// Why a constraint that cannot be added cannot. The walk begins with it.
  Walk refute(const Record& refused);

 private:
  template <class Visit>
  static bool each_arc_of(const Inequality& inequality, std::size_t tag, Visit&& visit);
  bool repair(Node tail, const TaggedArc& arc);
  void add_arcs(std::size_t first);
  template <class Label>
  Status check(std::vector<Label>& potential, Walk* walk);
  bool append_path(Node from, Node to, Weight limit, Walk& walk);
  template <class Label>
  void append_tight_path(const std::vector<Label>& potential, Node from, Node to, Walk& walk);
  void append_by_parents(Node from, Node to, Walk& walk) const;
  [[nodiscard]] Walk walk_around(const std::vector<Node>& cycle) const;

  struct Parent {
    Node node;
    std::uint32_t tag;
  };

  Graph<TaggedArc> graph_;
  std::vector<Record> records_;  // an arc's tag is an index into these
  std::vector<Weight> pi_;       // the potential: pi(u) + d >= pi(v) on every arc

  Heap<Weight> gamma_;
  std::vector<std::pair<Node, Weight>> old_pi_;  // of the insertion under way
  ShortestPaths paths_;
  std::vector<Parent> parent_;
  ShortestPaths focused_;
  Node focus_ = kNoNode;
};

}  // namespace utvpi::detail::engine
