// A row's signature, as the reader checks arguments against it.
#pragma once

#include <string_view>
#include <vector>

#include "flatzinc/predicates/types.hpp"

namespace utvpi::detail::flatzinc {

struct Signature {
  struct Parameter {
    ValueType type;
    bool matched = false;  // an array that must be as long as the others with this flag
  };

  /// See `Predicate::signature`.
  explicit Signature(std::string_view words) {
    for (const char letter : words) {
      if (letter == '?') {
        last_defaults_to_true = true;
      } else if (letter == '*' || letter == '=') {
        parameters.back().type.array = true;
        parameters.back().matched = letter == '=';
      } else if (letter != ' ') {
        parameters.push_back({{types_of(letter), false}});
      }
    }
  }

  std::vector<Parameter> parameters;
  bool last_defaults_to_true = false;  // the reader fills it in, so a predicate has one arity in a Model

 private:
  static TypeSet types_of(char letter) {
    if (letter == 'N')
      return literal_or_var_of(Variable::Type::Int) | literal_or_var_of(Variable::Type::Bool);
    const std::size_t position = std::string_view("bifsBIFS").find(letter);
    const auto type = static_cast<Variable::Type>(position % 4);
    return position < 4 ? literal_of(type) : literal_or_var_of(type);
  }
};

}  // namespace utvpi::detail::flatzinc
