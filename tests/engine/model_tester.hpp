// Drives the whole interface with random calls beside a plain model of it, and shrinks a failing run.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "utvpi/engine.hpp"

namespace utvpi::testing {

/// Any list of steps can be replayed, so a step that has become misuse is expected to throw.
struct Step {
  enum class Kind : std::uint8_t {
    AddVariable,
    Add,
    AddAll,
    Push,
    Pop,
    Watch,
    TakeImplied,
    Query,
    Enumerate
  };

  Kind kind;
  std::vector<Constraint> constraints;
  std::vector<ConstraintId> ids;
};

using Script = std::vector<Step>;

/// How often the rarer cases came up, so that a test can tell that they did.
struct Coverage {
  int rational_conflicts = 0;
  int integer_conflicts = 0;
  int reduced_explanations = 0;
  int watches_implied = 0;
  int misuses = 0;
};

Script random_script(unsigned seed);
/// The first way in which the engine departs from the model, if any.
std::optional<std::string> replay(const Script& script, Algorithm algorithm, Coverage& coverage);
/// Drops steps and constraints for as long as the script `fails`.
Script shrink(Script script, const std::function<bool(const Script&)>& fails);
std::string text_of(const Script& script);

}  // namespace utvpi::testing
