// Linear comparisons of floats. An assigned float may still be two neighbouring doubles. A strict comparison
// holds if it holds for all such values, and any other if it holds for some, so each negates its opposite.
#pragma once

#include <cstdint>
#include <gecode/float.hh>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"

namespace utvpi::detail::flatzinc {

enum class FloatRelation : std::uint8_t {
  AtMost,
  Above,
  Below,
  AtLeast,
  Equal,
  Unequal
};  // opposites in pairs

inline FloatRelation negation(FloatRelation relation) {
  return static_cast<FloatRelation>(static_cast<unsigned>(relation) ^ 1U);
}

/// sum(coefficient * variable) relation constant
struct FloatComparison {
  struct Term {
    double coefficient;
    Gecode::FloatVar variable;
  };

  std::vector<Term> terms;
  FloatRelation relation;
  double constant;
};

void post_comparison(Gecode::Space& home, FloatComparison comparison, const Control& control = {});

}  // namespace utvpi::detail::flatzinc
