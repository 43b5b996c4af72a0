// A linear programme in floating point. Nothing that it says is trusted: it only suggests how to combine
// rows.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

class Simplex {
 public:
  /// Once it is broken, only `rows`, `weights` and `work` may be called.
  enum class Status : std::uint8_t { Optimal, Infeasible, Unfinished, Broken };

  /// Null in a build without CLP.
  static std::unique_ptr<Simplex> make(std::size_t variables);
  static std::unique_ptr<Simplex> none(std::size_t /*variables*/) { return nullptr; }
  virtual ~Simplex() = default;

  /// They must outlive it.
  virtual void add_rows(std::span<const LinearRow* const> rows) = 0;
  /// Drops those that the last solution meets with room to spare, from the `first` on.
  virtual void drop_slack_rows(std::size_t first) = 0;
  [[nodiscard]] virtual std::span<const LinearRow* const> rows() const = 0;

  /// Minimises the node within the state's bounds, but for its own upper one. With kZero, any solution will
  /// do.
  virtual Status solve(const State& state, Node objective, std::int64_t most_work) = 0;
  /// By row, the multipliers that bound the objective or show that there is no solution.
  [[nodiscard]] virtual std::span<const double> weights() const = 0;
  /// In the last solution. A variable that no row has is at its least.
  [[nodiscard]] virtual double value(const State& state, Node node) const = 0;
  [[nodiscard]] virtual std::int64_t work() const = 0;
};

}  // namespace utvpi::detail::solver
