// An entry of a constant table in two dimensions, with no literal for each cell.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

/// result = the cell of the chosen row and column. A *line* is a row, on axis 0, or a column.
class Grid final : public Copyable<Grid> {
 public:
  /// A cell that cannot be chosen. It is above every bound.
  static constexpr Weight kNoCell = kValueLimit + 2;

  /// `cells` has a row for each value of `row`, one after another.
  Grid(Values row, Values column, std::shared_ptr<const std::vector<Weight>> cells, View result)
      : axes_{std::move(row), std::move(column)}, cells_(std::move(cells)), result_(result) {}

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }
  [[nodiscard]] std::optional<Function> function() const override;
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  /// A line is closed if its literal is false, and cited once the explanation says so.
  enum class Status : std::uint8_t { Open, Closed, Cited };
  static constexpr std::uint32_t kResult = 2;

  [[nodiscard]] Weight cell(std::uint32_t axis, std::uint32_t line, std::uint32_t across) const {
    return (*cells_)[axis == 0 ? line * axes_[1].size() + across : across * axes_[1].size() + line];
  }
  bool close_lines(State& state, std::uint32_t axis, Interval wanted);
  bool bound_result(State& state, Interval wanted);
  void read_past(const State::Past& past, std::uint32_t axis, Literals& because);
  void explain_cells(const State::Past& past, Interval harmful, Literals& because);

  std::array<Values, 2> axes_;
  std::shared_ptr<const std::vector<Weight>> cells_;
  View result_;
  std::array<std::vector<std::uint32_t>, 2> lines_;     // those open, or those that an explanation must cover
  std::array<std::vector<std::uint32_t>, 2> supports_;  // by line, where it last had a cell that fits
  std::array<std::array<std::uint32_t, 2>, 2> extremes_{};  // the cells of the result's bounds
  std::array<std::vector<Status>, 2> status_;
};

}  // namespace utvpi::detail::solver
