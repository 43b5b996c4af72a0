// Which part of a solution a neighbourhood keeps.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "solver/cdcl/inference.hpp"
#include "solver/structure/constraint_graph.hpp"

namespace utvpi::detail::solver {

class Selection {
 public:
  /// What the freed variables have in common.
  enum class Shape : std::uint8_t {
    Nothing,
    Stretch,
    NearRows,
    NearColumns,
    Rows,
    Columns,
    NearValues,
    Values,
    Related
  };
  static constexpr std::size_t kShapes = 9;

  /// Some of the decisions, and how their values are kept.
  struct Scope {
    std::vector<Decision> decisions;
    bool keeps_orders;  // a task keeps its place among the others, and not its time
  };

  Selection(const Problem& problem, const Inference& inference, std::mt19937_64& random);

  /// Those that the problem suggests. With a variable to relax, the modeller's is the first.
  [[nodiscard]] const std::vector<Scope>& scopes() const { return scopes_; }

  /// Literals that keep all but a share of the scope, those farthest from the freed ones first.
  const Literals& keep(const Assignment& values, const Scope& scope, Shape shape, double freed);
  [[nodiscard]] std::int64_t work() const { return work_; }

 private:
  struct Order {
    std::uint32_t other;
    Literal guard;
  };

  void find_tasks();
  void rank(const Assignment& values, const Scope& scope, Shape shape);
  void walk_relations(const Scope& scope, std::size_t wanted);
  void keep_value(Node node, Weight value);

  const Problem& problem_;
  const Inference& inference_;
  std::mt19937_64& random_;
  std::vector<Scope> scopes_;
  std::vector<std::vector<Order>> orders_;  // by variable
  std::vector<bool> is_start_;
  std::optional<ConstraintGraph> relations_;
  std::vector<float> distance_;                  // by variable
  std::vector<std::pair<double, Node>> ranked_;  // the freed ones first
  std::vector<bool> kept_;
  Literals literals_;
  std::int64_t work_ = 0;
};

}  // namespace utvpi::detail::solver
