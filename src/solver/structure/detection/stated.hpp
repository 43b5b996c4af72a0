// Reads the setups and calendars that the model stated, so that they need not be detected.
#pragma once

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

using Windows = std::vector<SchedulingInstance::Window>;

/// The stated calendars of activities, and the plain limits on their starts, such as deadlines and holes.
class StatedCalendars {
 public:
  /// Says which selectors the modes depend on.
  explicit StatedCalendars(Draft& draft);

  [[nodiscard]] bool has(std::uint32_t activity) const { return !limits_[activity].calendars.empty(); }
  /// Whether something on the activity's start is beyond this class.
  [[nodiscard]] bool needs_probing(std::uint32_t activity) const {
    return !has(activity) || limits_[activity].is_incomplete;
  }
  /// Notes a constraint that bears on the activity alone. It is a row, a clause or neither.
  void note(std::uint32_t activity, std::span<const Node> nodes, const IndexedRow* row,
            const Literals* clause);
  /// Narrows the windows of the mode that the draft has picked.
  void narrow(std::uint32_t activity, Windows& windows) const;

 private:
  struct Limits {
    std::vector<const kinds::Calendar*> calendars;
    std::vector<const IndexedRow*> rows;
    std::vector<const Literals*> clauses;
    bool is_incomplete = false;
  };
  /// A node's value is `per_start` * the activity's start + `per_stretch` * its stretch + `base`.
  struct Affine {
    Wide per_start = 0;
    Wide per_stretch = 0;
    Wide base = 0;
  };

  [[nodiscard]] Affine affine(std::uint32_t activity, std::span<const Summand> sum) const;
  [[nodiscard]] Windows windows_of(std::uint32_t activity, const kinds::Calendar& calendar,
                                   Interval range) const;
  [[nodiscard]] Windows windows_outside_holes(std::uint32_t activity) const;

  Draft& draft_;
  std::vector<Limits> limits_;      // by activity
  std::vector<bool> is_auxiliary_;  // by variable: the encoding of a calendar here made it
};

}  // namespace utvpi::detail::solver
