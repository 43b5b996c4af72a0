// Linear constraints, exact for any coefficients and domains.
#pragma once

#include <cstdint>
#include <gecode/int.hh>
#include <vector>

#include "flatzinc/posting/guards.hpp"

namespace utvpi::detail::flatzinc {

/// A coefficient times a variable, given as an integer, as a Boolean or as both.
struct LinearTerm {
  std::int64_t coefficient;
  Gecode::IntVar integer;
  Gecode::BoolVar boolean = {};
};

void post_linear(Gecode::Space& home, std::vector<LinearTerm> terms, Gecode::IntRelType relation,
                 std::int64_t constant, const Control& control = {},
                 Gecode::IntPropLevel level = Gecode::IPL_DEF);

}  // namespace utvpi::detail::flatzinc
