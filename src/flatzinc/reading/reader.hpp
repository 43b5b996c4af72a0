// Reads FlatZinc text into a checked Model.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// A fault in the model. `what()` names the cause, without the line.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::uint32_t line = 0)
      : std::runtime_error(message), line_(line) {}

  /// Counted from 1, or 0 where no line is to blame.
  [[nodiscard]] std::uint32_t line() const { return line_; }

 private:
  std::uint32_t line_;
};

/// Every constraint of the result is a known predicate, with arguments of the right types and lengths.
/// Throws InputError.
Model read_model(std::string_view text);

/// As `read_model`. The path "-" stands for standard input.
Model read_model_file(const std::string& path);

}  // namespace utvpi::detail::flatzinc
