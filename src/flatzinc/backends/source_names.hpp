// What the user calls a variable or a constraint, as far as the FlatZinc still shows it.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>

#include "flatzinc/explanation.hpp"

namespace utvpi::detail::flatzinc {

class SourceNames {
 public:
  explicit SourceNames(const Model& model);

  /// `start[2,1]` for a printed array, and `start[#3]` for the third element of any other.
  [[nodiscard]] std::string variable(std::uint32_t index) const;
  /// `start` for `start[2,1]`; or nothing, for a variable that MiniZinc introduced.
  [[nodiscard]] std::string declaration(std::uint32_t index) const;
  /// What the model calls the item and the expression; or nothing.
  [[nodiscard]] std::string_view item_name(const Constraint& constraint) const {
    return text_of(constraint.annotations, "mzn_constraint_name");
  }
  [[nodiscard]] std::string_view expression_name(const Constraint& constraint) const {
    return text_of(constraint.annotations, "mzn_expression_name");
  }
  /// Its names and its source location. With neither, the location is its line in the FlatZinc.
  [[nodiscard]] Citation cite(const Constraint& constraint) const;

  // These need MiniZinc's --keep-paths.
  [[nodiscard]] SourceLocation location(Slice annotations) const;
  /// A key for the MiniZinc item: the same for all constraints and variables that come from it.
  [[nodiscard]] std::string_view item(Slice annotations) const;

 private:
  struct Printed {
    const Output* output;
    std::size_t position;
  };

  void add_array(const Output& output);
  [[nodiscard]] std::string_view text_of(Slice annotations, std::string_view name) const;

  const Model& model_;
  std::unordered_map<std::uint32_t, Printed> printed_;
};

}  // namespace utvpi::detail::flatzinc
