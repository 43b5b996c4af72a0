// The partial-order schedule that an LNS round keeps: the choices and the order of the tasks that are not
// freed.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "engine/heap.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/lns/neighbourhood.hpp"
#include "solver/lns/order_literals.hpp"
#include "solver/lns/restriction.hpp"
#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {

/// Its work is charged to the state.
class PartialOrder {
 public:
  /// With which tasks the freed ones may change places.
  enum class Freedom : std::uint8_t { WithAll, AmongThemselves };

  PartialOrder(const Problem& problem, Inference& inference, std::mt19937_64& random);

  /// The starts between which `keep_chains` may add precedences.
  [[nodiscard]] std::vector<Node> cumulative_starts() const;

  /// Chooses a share of the tasks of a solution, which must outlive the calls below.
  void free(const Assignment& values, Neighbourhood<TaskCandidate>* neighbourhood, double share,
            Freedom freedom);
  [[nodiscard]] bool is_freed(std::uint32_t task) const { return freed_[task] != 0; }
  /// The Booleans that order a freed task, after `keep_orders`.
  [[nodiscard]] const std::vector<std::uint32_t>& freed_orders() const { return freed_orders_; }

  void keep_choices(Literals& kept) const;
  /// At a fixpoint with the choices. The bounds that the orders imply come first, so that the orders enter
  /// the graph without moving anything.
  void keep_orders(Literals& kept);
  /// Chaining (Policella, Smith, Cesta and Oddi, 2004): on each cumulative resource, a task follows the tasks
  /// whose units it takes over.
  void keep_chains(std::vector<Restriction::Precedence>& precedences);

  const ScheduleView& schedule;
  const OrderLiterals literals;

 private:
  struct GuardedArc {
    Node to;
    Node guard;
    Weight weight;
  };

  void index_arcs();
  void index_clauses();
  [[nodiscard]] Weight value(Node node) const { return value_of(*values_, node); }
  [[nodiscard]] bool is_kept(Node time) const;
  [[nodiscard]] bool is_needless(Literal guard) const;
  std::vector<TaskCandidate> rank_by_time(double share);
  void keep_implied_bounds(Literals& kept);
  void chain(const Cumulative& resource, std::vector<Restriction::Precedence>& precedences);

  const Problem& problem_;
  State& state_;
  std::mt19937_64& random_;
  std::vector<Cumulative*> resources_;
  std::vector<Node> times_;                    // both nodes of each
  std::vector<std::vector<GuardedArc>> arcs_;  // by node
  std::vector<Literal> other_guards_;          // of arcs, but no order literals
  /// By guard, the clauses that have it, if nothing else needs it to hold.
  std::vector<std::vector<std::uint32_t>> clauses_with_;

  // Of the present round.
  const Assignment* values_ = nullptr;
  std::vector<std::uint8_t> freed_;  // by task
  Freedom freedom_ = Freedom::WithAll;
  std::vector<std::uint32_t> freed_orders_;
  std::vector<std::uint8_t> in_force_;  // by guard
  Weight most_delay_ = 0;               // of a kept task
  Literals guards_;
  std::vector<Weight> upper_;  // by node
  Heap<Weight> slack_;
};

}  // namespace utvpi::detail::solver
