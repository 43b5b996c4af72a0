// A bound on the objective by a cost for each start, which may be any function of it.
#pragma once

#include <algorithm>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// Evenly spaced points in time. Cell c has the times after point c - 1 and up to point c, so there is one
/// more cell than there are points, and the outer two have no end.
struct TimeGrid {
  Weight origin;
  Weight step;
  std::size_t points;

  [[nodiscard]] Weight point(std::size_t index) const { return origin + step * static_cast<Weight>(index); }
  [[nodiscard]] std::size_t cell_of(Weight time) const {
    return time <= origin ? 0 : std::min(static_cast<std::size_t>((time - origin - 1) / step) + 1, points);
  }
  [[nodiscard]] Literal from_cell(Node node, std::size_t cell) const {
    return cell == 0 ? kTrue : at_least(node, point(cell - 1) + 1);
  }
  [[nodiscard]] Literal up_to_cell(Node node, std::size_t cell) const {
    return cell == points ? kTrue : at_most(node, point(cell));
  }
};

/// base + sum of cost[i](start[i]) <= scale * objective. Redundant: other constraints must imply it. Its
/// variables are distinct, and the costs together fit 62 bits.
class StartCosts final : public Copyable<StartCosts> {
 public:
  struct Curve {
    Node start;
    std::vector<Weight> costs;  // by cell
  };

  StartCosts(TimeGrid grid, std::vector<Curve> curves, Wide base, Weight scale, Node objective)
      : grid_(grid), curves_(std::move(curves)), base_(base), scale_(scale), objective_(objective) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] bool redundant() const override { return true; }
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  /// The cells first..last of one curve, and the cheapest among them.
  struct Span {
    std::size_t first = 1;
    std::size_t last = 0;
    std::size_t cheapest = 0;
  };

  /// Reuses `known.cheapest` if the new span lies within `known` and still has that cell.
  Span span_of(std::size_t curve, Interval starts, const Span& known);
  [[nodiscard]] Weight least(std::size_t curve, const Span& span) const {
    return curves_[curve].costs[span.cheapest];
  }

  TimeGrid grid_;
  std::vector<Curve> curves_;
  Wide base_;
  Weight scale_;
  Node objective_;
  std::vector<Span> spans_;  // by curve, at the last run
  std::vector<Span> root_spans_;
  std::vector<Span> past_spans_;
  std::size_t cells_read_ = 0;  // and not yet charged
};

}  // namespace utvpi::detail::solver
