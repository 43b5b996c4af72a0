// What each predicate means, written as plainly as possible and without Gecode.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc::test {

/// A value without variables: a number or Boolean, a set, or an array of either.
struct Ground {
  std::int64_t number = 0;
  std::set<std::int64_t> members;
  std::vector<std::int64_t> numbers;
  std::vector<std::set<std::int64_t>> sets;
};

/// For each variable, its value or its members.
using Assignment = std::vector<std::vector<int>>;

bool holds(const std::string& predicate, const std::vector<Ground>& arguments);

/// Tries every assignment.
std::set<Assignment> solutions_by_brute_force(const Model& model);

}  // namespace utvpi::detail::flatzinc::test
