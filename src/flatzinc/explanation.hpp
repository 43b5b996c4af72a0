// Why a model has no solution, or no better one, in the user's words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// With no file, the line is one of the FlatZinc, or else 0.
struct Place {
  std::string file = {};
  std::uint32_t line = 0;
  std::uint32_t item_line = 0;
  std::vector<std::string> loops = {};  // such as `j=2`

  /// `plan.mzn:8 from line 7, j=2`; or nothing.
  [[nodiscard]] std::string text() const;
};

/// What some tasks ask of a resource.
struct Load {
  enum class Measure : std::uint8_t {
    None,
    Work,    // their durations times their demands, within a window
    Demand,  // at a time when they all run
  };

  std::vector<std::string> tasks;
  Measure measure = Measure::None;
  Wide need = 0;
  Wide window = 0;
  std::optional<Integer> capacity = {};  // none for one task at a time
};

/// A constraint, a part of one or a bound. Any field may be empty.
struct Citation {
  std::string formula = {};
  std::vector<std::string> names = {};  // of its item, and of its expression
  std::string origin = {};              // such as `its domain` or `row 2`
  Place place = {};
  std::string given = {};  // fixed variables that the formula does not show
  std::optional<Load> load = {};
};

struct Explanation {
  enum class Kind : std::uint8_t { Unexplained, Cycle, Conflict, Optimum };

  struct Culprit {
    Citation constraint;
    std::vector<Citation> parts = {};  // those that matter
  };
  struct Relaxation {
    Citation constraint;
    Integer amount;
    bool least;
  };
  struct Advice {
    std::vector<Citation> repair = {};         // all are to be dropped
    std::vector<Relaxation> relaxations = {};  // any one will do

    [[nodiscard]] bool empty() const { return repair.empty() && relaxations.empty(); }
  };
  struct Step {
    std::string variable;
    Integer value;
    std::optional<Citation> link;  // to the next
  };

  Kind kind = Kind::Unexplained;
  std::string summary = {};
  bool minimal = false;
  std::vector<Culprit> culprits = {};
  std::vector<Citation> bounds = {};
  std::optional<Wide> shortfall = {};  // of a cycle
  std::vector<Step> chain = {};
  std::optional<Citation> bottleneck = {};
  Advice advice = {};
  Advice tentative = {};  // it widens a domain, and MiniZinc has left out what that made true
  std::vector<std::string> remarks = {};
};

}  // namespace utvpi::detail::flatzinc
