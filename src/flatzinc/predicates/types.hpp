// The types of FlatZinc values, as sets, so that one test checks a whole array.
#pragma once

#include <cstdint>
#include <string>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

/// One bit for each type of literal, one for each type of variable, and two for all else.
using TypeSet = std::uint16_t;

constexpr TypeSet literal_of(Variable::Type type) { return 1U << static_cast<unsigned>(type); }
constexpr TypeSet var_of(Variable::Type type) { return literal_of(type) << 4U; }
constexpr TypeSet literal_or_var_of(Variable::Type type) { return literal_of(type) | var_of(type); }
inline constexpr TypeSet kOtherType = 1U << 8U;
inline constexpr TypeSet kLargeType = 1U << 9U;  // see Value::Kind::Large

/// What an argument or a declaration takes, or what a value is.
struct ValueType {
  TypeSet elements = 0;
  bool array = false;

  [[nodiscard]] bool admits(ValueType other) const {
    return array == other.array && (other.elements & ~elements) == 0;
  }

  /// As FlatZinc writes it, such as "array of var int".
  [[nodiscard]] std::string name() const {
    std::string names;
    const auto add = [&](Variable::Type type, const char* word) {
      if ((elements & literal_or_var_of(type)) == 0) return;
      names += names.empty() ? "" : " or ";
      names += (elements & var_of(type)) != 0 ? "var " : "";
      names += word;
    };
    add(Variable::Type::Int, "int");
    add(Variable::Type::Bool, "bool");
    add(Variable::Type::Float, "float");
    add(Variable::Type::Set, "set of int");
    if ((elements & kOtherType) != 0)
      names = array ? "values that only annotations take" : "a value that only annotations take";
    if (!array) return names;
    return names.empty() ? "empty array" : "array of " + names;
  }
};

}  // namespace utvpi::detail::flatzinc
