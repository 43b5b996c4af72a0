// The objective and the side constraints of a plan, as straight-line code over its starts and selections.
#pragma once

#include <span>
#include <vector>

#include "solver/cdcl/constraint.hpp"

namespace utvpi::detail::solver {

/// It only guides a search, so doubles are exact enough, and they cannot overflow.
struct Formula {
  using Register = std::uint32_t;
  static constexpr Register kNought = 0;
  static constexpr Register kOne = 1;

  struct Term {
    double factor;
    Register from;
  };
  enum class Operation : std::uint8_t {
    Raise,   // the greater of `base` and the sum over the divisor, or `base` if `condition` is 0
    Least,   // of the terms
    IsZero,  // 1 if the sum is 0
    Apply,   // the function numbered `base`, of two terms
    LookUp,  // the first term says which of the others, counting from 0
  };
  struct Step {
    Operation operation;
    Register result;
    Register base = kNought;
    Register condition = kOne;
    std::uint32_t first_term = 0;
    std::uint32_t last_term = 0;
    double constant = 0;
    double divisor = 1;
  };
  struct Selected {
    Register into;
    std::uint32_t selector;
    std::vector<double> values;  // by option
  };
  struct Timed {
    Register into;
    std::uint32_t activity;
  };

  /// The steps that need no times, which give `untimed_violation`.
  void run_untimed(std::span<const std::uint32_t> picks, std::vector<double>& registers) const;
  /// After those. It gives `objective` and `timed_violation`.
  void run_timed(const Weight* starts, const Weight* stretches, std::vector<double>& registers) const;

  std::vector<double> first_registers{0, 1};
  std::vector<Selected> selected;
  std::vector<Timed> starts;
  std::vector<Timed> stretches;
  std::vector<Term> terms;
  std::vector<Function> functions;
  std::vector<Step> untimed_steps;
  std::vector<Step> timed_steps;
  Register objective = kNought;
  Register untimed_violation = kNought;
  Register timed_violation = kNought;

  [[nodiscard]] bool has_constraints() const {
    return untimed_violation != kNought || timed_violation != kNought;
  }

  std::int64_t untimed_work = 1;  // of one run
  std::int64_t timed_work = 1;

 private:
  void run(const std::vector<Step>& steps, double* registers) const;
};

}  // namespace utvpi::detail::solver
