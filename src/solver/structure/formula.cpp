#include "solver/structure/formula.hpp"

#include <algorithm>
#include <cmath>

namespace utvpi::detail::solver {

void Formula::run_untimed(std::span<const std::uint32_t> picks, std::vector<double>& registers) const {
  for (const auto& [into, selector, values] : selected) registers[into] = values[picks[selector]];
  run(untimed_steps, registers.data());
}

void Formula::run_timed(const Weight* starts, const Weight* stretches, std::vector<double>& registers) const {
  for (const auto [into, activity] : this->starts) registers[into] = static_cast<double>(starts[activity]);
  for (const auto [into, activity] : this->stretches)
    registers[into] = static_cast<double>(stretches[activity]);
  run(timed_steps, registers.data());
}

void Formula::run(const std::vector<Step>& steps, double* registers) const {
  for (const Step& step : steps) {
    const std::span<const Term> own(terms.data() + step.first_term, terms.data() + step.last_term);
    double value = step.constant;
    if (step.operation == Operation::Least) {
      value = registers[own.front().from];
      for (const Term term : own) value = std::min(value, registers[term.from]);
    } else if (step.operation == Operation::LookUp) {
      value = registers[own[1 + static_cast<std::size_t>(registers[own.front().from])].from];
    } else if (step.operation == Operation::Apply) {
      const auto operand = [&](const Term term) {
        return static_cast<Weight>(std::clamp(registers[term.from], -0x1p60, 0x1p60));
      };
      value = static_cast<double>(functions[step.base].value(operand(own[0]), operand(own[1])));
    } else {
      for (const auto [factor, from] : own) value += factor * registers[from];
      if (step.divisor != 1) value = std::ceil(value / step.divisor);
      const double base = registers[step.base];
      value = step.operation == Operation::IsZero ? static_cast<double>(value == 0)
              : registers[step.condition] > 0     ? std::max(base, value)
                                                  : base;
    }
    registers[step.result] = value;
  }
}

}  // namespace utvpi::detail::solver
