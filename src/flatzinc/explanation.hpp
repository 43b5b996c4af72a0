// Why a model has no solution, or no better one, in the user's words.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// Where a constraint or variable is in the MiniZinc source. With no `file`, `line` is a line of the
/// FlatZinc, or 0 if unknown.
struct SourceLocation {
  std::string file = {};
  std::uint32_t line = 0;
  std::uint32_t item_line = 0;          // where the enclosing item starts
  std::vector<std::string> loops = {};  // such as `j=2`

  /// `plan.mzn:8 from line 7, j=2`; or nothing.
  [[nodiscard]] std::string text() const;
};

/// What some tasks need of a resource, beside what it offers.
struct Load {
  enum class Measure : std::uint8_t {
    None,
    Work,    // energy: the sum of duration * demand, against window * capacity
    Demand,  // the sum of their demands, at a time when they all run
  };

  std::vector<std::string> tasks;
  Measure measure = Measure::None;
  Wide need = 0;
  Wide window = 0;
  std::optional<Integer> capacity = {};  // none for one task at a time
};

/// A reference to a constraint, a part of one or a bound, as the user sees it. Any field may be empty.
struct Citation {
  std::string formula = {};
  std::vector<std::string> names = {};  // of its item, and of its expression
  std::string origin = {};              // such as `its domain` or `row 2`
  SourceLocation location = {};
  std::string given = {};  // fixed variables that the formula does not show
  std::optional<Load> load = {};
};

struct Explanation {
  enum class Kind : std::uint8_t { Unexplained, Cycle, Conflict, Optimum };

  /// A member of the minimal unsatisfiable subset (MUS).
  struct Culprit {
    Citation constraint;
    std::vector<Citation> parts = {};  // those that matter
  };
  /// Loosening the constraint by `amount` gives a solution. `least` says that no smaller amount does.
  struct Relaxation {
    Citation constraint;
    Integer amount;
    bool least;
  };
  struct Advice {
    std::vector<Citation> repair = {};         // a correction set: all are to be dropped
    std::vector<Relaxation> relaxations = {};  // any one will do

    [[nodiscard]] bool empty() const { return repair.empty() && relaxations.empty(); }
  };
  /// Of the critical chain.
  struct Step {
    std::string variable;
    Integer value;
    std::optional<Citation> link;  // the tight constraint between this variable and the next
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
  /// Changes that widen a domain. They may not be enough, since MiniZinc has dropped the constraints that the
  /// narrower domain entailed.
  Advice tentative = {};
  std::vector<std::string> remarks = {};
};

}  // namespace utvpi::detail::flatzinc
