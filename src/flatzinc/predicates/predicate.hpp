// All that the solver knows of one FlatZinc predicate. Nothing outside the table goes by a predicate's name.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace utvpi::detail::flatzinc {

class Arguments;
class Evaluation;

/// When a relation holds: always, if a control Boolean is true, or exactly if it is.
enum class Mode : std::uint8_t { Always, Implied, Equivalent };

/// A row of the table. Its columns speak of the plain relation, and leave out the control Boolean.
struct Predicate {
  /// What a message calls it: the user's word in MiniZinc, or a phrase.
  std::string_view called;

  /// A word for each parameter. b, i, f and s are a constant Boolean, integer, float and set. The capitals
  /// may be variables too, and N is I or B. A word that ends in * is an array; in =, an array as long as the
  /// others so marked; in ?, true when left out.
  std::string signature;
  /// Looks at well-typed arguments. Returns what is wrong with them, or null.
  const char* (*check)(const Arguments&) = nullptr;

  /// Whether it holds on fixed values: exactly, in near-linear time, and with no code of any propagator.
  std::function<bool(const Evaluation&)> meaning = {};

  // The table fills these in.
  std::string name = {};     // in FlatZinc, without the prefix "gecode_"
  Mode mode = Mode::Always;  // unless it is Always, the last argument is the control Boolean
};

}  // namespace utvpi::detail::flatzinc
