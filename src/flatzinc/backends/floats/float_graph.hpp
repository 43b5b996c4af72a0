// The floats of a model as functions of its integers, and the rows that constrain them.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

/// Stands for a range with no end, and leaves room to compute with.
inline constexpr double kFarAway = 1e100;

/// A float has a definition, or is *free*. A free one loses nothing by taking only values at which some rows
/// are tight. See cases.hpp, thresholds.hpp and differences.hpp.
struct FloatNode {
  FloatDefinition definition;  // has no operation if it is free
  std::vector<FloatRow> thresholds = {};
  std::uint32_t line = 0;
  bool rounds_up = false;                 // to the least threshold in force, and not to the greatest
  std::optional<double> idle_value = {};  // where no case holds, if that can be
  /// In a difference system: the variable whose unit all share. That must be exact.
  std::optional<int> unit_owner = {};

  static FloatNode free(int variable, std::vector<FloatRow> thresholds) {
    return {{.result = {Value::Kind::Variable, variable}}, std::move(thresholds)};
  }
  [[nodiscard]] int variable() const { return definition.result.number; }
  [[nodiscard]] bool is_free() const { return definition.operation == FloatOperation::None; }
};

struct FloatGraph {
  std::vector<FloatNode> nodes;  // each after those that it reads
  /// All that the definitions do not say: comparisons, declared bounds that cut, and functions' domains.
  std::vector<FloatRow> rows;
  // By variable. A function whose result has another definition gets a variable past the model's own.
  std::vector<FloatInterval> declared;
  std::vector<FloatInterval> ranges;  // they hold in every solution
  bool reads_open_integer = false;    // the ranges then have ends that are no bounds
};

/// Nothing if a float is continuous. `bounds` are the integers'. With `keeps_all`, no solution may be left
/// out, however many others are as good.
std::optional<FloatGraph> find_float_graph(const Model& model, const Bounds& bounds, bool keeps_all);

}  // namespace utvpi::detail::flatzinc
