// Linear constraints, exact for any coefficients and domains.
#pragma once

#include <cstdint>
#include <gecode/int.hh>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

/// A coefficient times a variable, given as an integer, as a Boolean or as both.
struct LinearTerm {
  std::int64_t coefficient;
  Gecode::IntVar integer;
  Gecode::BoolVar boolean = {};
};

void post_linear(Gecode::Space& home, const std::vector<LinearTerm>& terms, Comparison comparison,
                 Integer constant, const Control& control = {});

}  // namespace utvpi::detail::flatzinc
