// The floats of a model as functions of its integers, and the rows that constrain them.
#pragma once

#include <optional>
#include <vector>

#include "flatzinc/predicates/float_forms.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

struct FloatNode {
  FloatDefinition definition;
  /// If that has no operation: rows whose constants must be among its values. See cases.hpp and
  /// thresholds.hpp.
  std::vector<FloatRow> thresholds = {};
  std::uint32_t line = 0;

  [[nodiscard]] int variable() const { return definition.result.number; }
};

struct FloatGraph {
  std::vector<FloatNode> nodes;  // each after those that it reads
  /// All that the definitions do not say: comparisons, declared bounds that cut, and functions' domains.
  std::vector<FloatRow> rows;
  // By variable. A function whose result has another definition gets a variable past the model's own.
  std::vector<FloatInterval> declared;
  std::vector<FloatInterval> ranges;  // they hold in every solution
};

/// Nothing if a float is continuous. `bounds` are the integers'. With `keeps_all`, no solution may be left
/// out, however many others are as good.
std::optional<FloatGraph> find_float_graph(const Model& model, const Bounds& bounds, bool keeps_all);

}  // namespace utvpi::detail::flatzinc
