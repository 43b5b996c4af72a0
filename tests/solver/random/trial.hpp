// One random model, searched under audit and held against brute force or Gecode.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "tests/solver/random/model_maker.hpp"
#include "tests/solver/random/run.hpp"

namespace utvpi::testing {

enum class Family : std::uint8_t {
  Enumeration,   // small enough for brute force
  Optimisation,  // the same
  Wide,          // the same, with numbers up to the limit
  Scheduling,    // large enough to need learning, with a weighted sum to minimise
  Shop,          // a job shop, sometimes with side constraints
  Temporal,      // either-ors over sums and differences
  Colouring,     // a weighted colouring under a precedence chain
  SmallGlobals,  // for brute force, at times with large numbers
  Globals,       // large enough to need learning, with a weighted sum to minimise
  Tour,
  DueDates,  // one resource, and a sum of costs on the starts
  Parallel,  // a choice among machines that are often identical
  Project,   // several cumulatives, and lags
  Modes,     // a project whose tasks choose their duration and demands, under a budget
  Wordings,  // for brute force: big constants, compared starts and rows of rectangles
};
inline constexpr unsigned kFamilies = 15;

struct Trial {
  ModelMaker model;
  std::string goal;  // the solve item without its keyword; an objective is v0
  solver::SearchOptions options;
  bool small;
  std::string annotation = {};
  unsigned processes = 1;  // simulated

  [[nodiscard]] std::string text() const { return model.text(annotation + goal); }
};

struct Coverage {
  solver::Statistics statistics;
  int satisfiable = 0;
  int unsatisfiable = 0;
  int symmetric = 0;
};

/// So low that a few conflicts reach every path.
solver::Parameters low_parameters(unsigned seed);

/// Most seeds lower the thresholds, and some use two threads.
Trial make_trial(Family family, unsigned seed);

/// What is wrong with the search's answers, if anything.
std::optional<std::string> find_fault(const Trial& trial, Coverage& coverage);

/// Leaves out constraints for as long as the trial still `fails`.
Trial shrink(Trial trial, const std::function<bool(const Trial&)>& fails);

/// For a trial that has a fault: the fault and the shrunk model.
std::string shrunk_report(const Trial& trial);

}  // namespace utvpi::testing
