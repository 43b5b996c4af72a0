// Disjunctions of sets of arcs, such as: if two jobs share a machine, one of them ends before the other
// begins.
#pragma once

#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {

/// All disjunctions, as ranges of sides, which are ranges of arcs.
struct EitherOrList {
  struct Side {
    Affine condition;  // a Boolean that must be true as well
    std::uint32_t first_arc;
    std::uint32_t end_arc;
  };
  struct EitherOr {
    std::uint32_t first_side;
    std::uint32_t end_side;
    std::uint32_t first_escape;  // of the Booleans, any one of which meets it
    std::uint32_t end_escape;
  };

  /// A comparison is computed when it is needed, since a choice may have one with each of n others.
  static bool is_computed_on_demand(const Graph& graph, Affine escape) {
    return graph[escape.cell].op == Op::Equal || graph[escape.cell].op == Op::AtMost;
  }

  std::vector<EitherOr> either_ors;
  std::vector<Side> sides;
  std::vector<Arc> arcs;
  Affines escapes;
};

/// The port of a time is that time, and the port of a cell is the number of an either-or.
class EitherOrs final : public TimeConstraint {
 public:
  EitherOrs(Timing& timing, EitherOrList list);

  void moved(TimeId time, Weight before, Weight now) override;
  void changed(std::uint32_t number) override;
  void revisit(std::uint32_t number) override { enforce(number, kOrigin); }
  void limit(TimeId time, Slack& slack) const override;
  [[nodiscard]] Weight fit(TimeId time, Weight from) const override;
  void find_rivals(TimeId time, Weight near, std::size_t count, std::vector<Rival>& rivals) const override;

 private:
  using Side = EitherOrList::Side;
  /// Another time in an either-or. Their arcs can only be tight while `other - own` lies in the zone.
  struct Partner {
    TimeId other;
    std::uint32_t number;
    Interval zone;
  };

  [[nodiscard]] std::span<const Side> sides_of(std::uint32_t number) const {
    const EitherOrList::EitherOr& own = list_.either_ors[number];
    return {list_.sides.data() + own.first_side, list_.sides.data() + own.end_side};
  }
  [[nodiscard]] std::span<const Arc> arcs_of(const Side& side) const {
    return {list_.arcs.data() + side.first_arc, list_.arcs.data() + side.end_arc};
  }
  [[nodiscard]] bool is_pair(std::uint32_t number) const;
  void add_partners(std::uint32_t number, Grouped<Partner>::Entries& partners) const;
  /// Calls `visit` with each partner whose zone the time meets within that range.
  template <class Visit>
  void for_each_near(TimeId time, Interval range, Visit visit) const;

  [[nodiscard]] bool escapes(std::uint32_t number) const;
  [[nodiscard]] bool holds(const Side& side) const;
  void free_ends(std::uint32_t number, TimeId mover, Weight before);
  void enforce(std::uint32_t number, TimeId mover);
  [[nodiscard]] double disorder(const Arc& arc) const;
  [[nodiscard]] Weight fit_one(std::uint32_t number, TimeId time, Weight from) const;

  EitherOrList list_;
  Grouped<Partner> partners_;
  /// By time, the either-ors that can be broken however far apart their times are.
  Grouped<std::uint32_t> far_reaching_;
  std::vector<bool> is_pair_;
  mutable std::vector<std::pair<Weight, std::uint32_t>> nearby_;
};

}  // namespace utvpi::detail::solver::local
