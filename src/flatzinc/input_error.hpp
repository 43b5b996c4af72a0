// A fault in the model.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace utvpi::detail::flatzinc {

/// `what()` names the cause, without the line.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::uint32_t line = 0)
      : std::runtime_error(message), line_(line) {}

  /// Counted from 1, or 0 where no line is to blame.
  [[nodiscard]] std::uint32_t line() const { return line_; }

 private:
  std::uint32_t line_;
};

}  // namespace utvpi::detail::flatzinc
