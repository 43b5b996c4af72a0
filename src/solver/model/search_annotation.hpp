// What the model tells the search: its annotations, and which variables are decisions.
#pragma once

#include <cstdint>
#include <vector>

#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

/// The score by which the next variable is selected. "Failures" are those that it has had a part in.
enum class Merit : std::uint8_t {
  InputOrder,
  Random,
  Size,
  Min,
  Max,
  Regret,
  Degree,
  SmallThenDegree,
  Failures,
  FailuresPerSize,
  Action,
  ActionPerSize,
  Impact,
};

enum class ValueChoice : std::uint8_t {
  Automatic,
  Each,
  Min,
  Max,
  Median,
  Middle,
  Random,
  Split,
  ReverseSplit,
  RandomSplit,
  Interval,
};

struct Strategy {
  Merit merit = Merit::FailuresPerSize;
  bool least = false;  // choose the least merit instead
  ValueChoice value = ValueChoice::Automatic;
  bool exclude = false;  // try first without the value

  [[nodiscard]] bool tries_least_first() const {
    return !exclude && (value == ValueChoice::Each || value == ValueChoice::Min ||
                        value == ValueChoice::Split || value == ValueChoice::Interval);
  }
};

/// An integer or, if it has members, a set.
struct Target {
  View view = constant_view(0);
  std::vector<ValueLiteral> members = {};  // those that it may have, in rising order
  int degree = 0;                          // the number of constraints on it
};

struct SearchAnnotation {
  std::vector<Target> targets;
  Strategy strategy;
};

/// A variable that the modeller chooses, and where it stands in its array.
struct Decision {
  Node node;
  float row;  // from 0 to 1
  float column;
  bool searched;  // a search annotation has it
  bool relaxed;   // the modeller asks for neighbourhoods on it
};

}  // namespace utvpi::detail::solver
