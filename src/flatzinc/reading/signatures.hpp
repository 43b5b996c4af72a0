// The predicates that the solver knows, and the arguments that each takes.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/reading/types.hpp"

namespace utvpi::detail::flatzinc {

struct Signature {
  struct Parameter {
    ValueType type;
    bool matched = false;  // an array as long as the other matched ones
  };
  /// Looks at well-typed arguments. Returns what is wrong with them, or null.
  using Check = const char* (*)(const Model&, std::span<const Value>);

  std::vector<Parameter> parameters;
  bool last_defaults_to_true = false;  // the reader fills it in, so a predicate has one arity in a Model
  bool is_chain = false;               // the reader replaces it by an inequality for each pair of neighbours
  Check check = nullptr;
};

/// Null for an unknown predicate. The name has no "gecode_" prefix.
const Signature* find_signature(std::string_view predicate);

/// The names of all known predicates.
std::vector<std::string> known_predicates();

}  // namespace utvpi::detail::flatzinc
