// A linear programme in floating point. Its results are not trusted: they only suggest how to combine rows.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

class Simplex {
 public:
  /// After Broken, only `rows`, `weights` and `work` may be called.
  enum class Status : std::uint8_t { Optimal, Infeasible, Unfinished, Broken };

  /// Null in a build without CLP.
  static std::unique_ptr<Simplex> make(std::size_t variables);
  static std::unique_ptr<Simplex> none(std::size_t /*variables*/) { return nullptr; }
  virtual ~Simplex() = default;

  /// The rows must outlive this object.
  virtual void add_rows(std::span<const LinearRow* const> rows) = 0;
  /// Drops the rows from `first` on that have slack in the last solution.
  virtual void drop_slack_rows(std::size_t first) = 0;
  [[nodiscard]] virtual std::span<const LinearRow* const> rows() const = 0;

  /// Minimises `objective` within the state's bounds, except its own upper one. kZero asks for any solution.
  virtual Status solve(const State& state, Node objective, std::int64_t most_work) = 0;
  /// By row, the dual values or, if it is infeasible, the Farkas multipliers.
  [[nodiscard]] virtual std::span<const double> weights() const = 0;
  /// The value in the last solution. A variable that is in no row is at its lower bound.
  [[nodiscard]] virtual double value(const State& state, Node node) const = 0;
  [[nodiscard]] virtual std::int64_t work() const = 0;
};

}  // namespace utvpi::detail::solver
