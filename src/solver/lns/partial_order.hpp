// Which activities a neighbourhood frees, and what it keeps of the others: their choices and their order, but
// not their times.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "engine/heap.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/lns/activities.hpp"
#include "solver/lns/restriction.hpp"

namespace utvpi::detail::solver {

class PartialOrder {
 public:
  /// What the freed activities have in common.
  enum class Shape : std::uint8_t { Window, Jobs, NearJobs, JobsInWindow };
  static constexpr std::size_t kShapes = 4;
  /// With which activities the freed ones may change places.
  enum class Freedom : std::uint8_t { WithAll, AmongThemselves };

  PartialOrder(const Problem& problem, const Inference& inference, Activities found, std::mt19937_64& random);

  /// The starts that `keep_chains` may link.
  [[nodiscard]] std::vector<Node> linkable() const;

  /// Chooses a share of the activities of a solution, which must outlive the calls below.
  void free(const Assignment& values, Shape shape, double share, Freedom freedom);
  [[nodiscard]] bool is_freed(std::uint32_t activity) const { return freed_[activity] != 0; }
  /// The Booleans that order a freed activity, after `keep_orders`.
  [[nodiscard]] const std::vector<std::uint32_t>& freed_orders() const { return freed_orders_; }

  void keep_choices(Literals& kept) const;
  /// At a fixpoint with the choices. The bounds that the orders imply come first, so that they enter the
  /// graph without moving anything.
  void keep_orders(Literals& kept);
  /// On each cumulative resource, an activity follows those whose share of it it took over.
  void keep_chains(std::vector<Restriction::Precedence>& precedences);

  [[nodiscard]] std::int64_t work() const { return work_; }

  const Activities activities;

 private:
  struct GuardedArc {
    Node to;
    Node guard;
    Weight weight;
  };

  void index_arcs();
  void index_demands();
  [[nodiscard]] Weight value(Node node) const { return value_of(*values_, node); }
  [[nodiscard]] bool is_needless(Literal guard) const;
  void keep_implied_bounds(Literals& kept);
  void chain(const Cumulative& resource, std::vector<Restriction::Precedence>& precedences);

  const Problem& problem_;
  const State& state_;
  std::mt19937_64& random_;
  std::vector<Cumulative*> resources_;
  std::vector<Node> times_;                          // both nodes of each
  std::vector<std::vector<GuardedArc>> arcs_;        // by node
  std::vector<Literal> ties_;                        // the guards of arcs that are no orders
  std::vector<std::vector<std::uint32_t>> demands_;  // by guard, the clauses that alone can ask for it

  const Assignment* values_ = nullptr;
  std::vector<std::uint8_t> freed_;  // by activity
  bool enclosed_ = false;
  std::vector<std::uint32_t> freed_orders_;
  std::vector<std::uint8_t> in_force_;  // by guard
  Weight leeway_ = 0;                   // how much later a kept activity may come
  Literals guards_;
  std::vector<Weight> upper_;  // by node
  Heap<Weight> slack_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
