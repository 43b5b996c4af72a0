// What the user calls a variable or a constraint, as far as the FlatZinc still shows it.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

class SourceNames {
 public:
  explicit SourceNames(const Model& model);

  /// `start[2,1]` for a printed array, and `start[#3]` for the third element of any other.
  [[nodiscard]] std::string variable(std::uint32_t index) const;
  /// The name that the model gives the constraint, in quotes; or nothing.
  [[nodiscard]] std::string label(const Constraint& constraint) const;
  /// `plan.mzn:8, t=2` from MiniZinc's --keep-paths; or nothing.
  [[nodiscard]] std::string place(Slice annotations) const;

 private:
  struct Printed {
    const Output* output;
    std::size_t position;
  };

  [[nodiscard]] std::string_view text_of(Slice annotations, std::string_view name) const;

  const Model& model_;
  std::unordered_map<std::uint32_t, Printed> printed_;
};

}  // namespace utvpi::detail::flatzinc
