// A signed variable plus a constant.
#pragma once

#include <vector>

#include "solver/model/literal.hpp"

namespace utvpi::detail::solver {

struct View {
  Node node;
  Wide offset;

  View operator-() const { return {opposite(node), -offset}; }
  View operator+(Wide shift) const { return {node, offset + shift}; }
  bool operator==(const View&) const = default;
  bool operator<(View other) const { return node != other.node ? node < other.node : offset < other.offset; }

  [[nodiscard]] Literal at_most(Wide value) const { return solver::at_most(node, as_bound(value - offset)); }
  [[nodiscard]] Literal at_least(Wide value) const {
    return solver::at_least(node, as_bound(value - offset));
  }
};

using Views = std::vector<View>;

struct Summand {
  Weight coefficient;
  Node node;
};

constexpr View constant_view(Wide value) { return {kZero, value}; }

inline Wide value_of(const Assignment& values, View view) {
  return value_of(values, view.node) + view.offset;
}
inline std::vector<Wide> values_of(const Assignment& values, const Views& views) {
  std::vector<Wide> all;
  all.reserve(views.size());
  for (const View view : views) all.push_back(value_of(values, view));
  return all;
}

/// 1 if the literal holds and else 0, where its variable has two values.
constexpr View indicator_of(Literal literal) { return {opposite(literal.node), Wide{literal.value} + 1}; }

}  // namespace utvpi::detail::solver
