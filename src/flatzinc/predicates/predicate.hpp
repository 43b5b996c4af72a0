// All that the solver knows of one FlatZinc predicate. Nothing outside the table goes by a predicate's name.
#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "flatzinc/model.hpp"

namespace utvpi::detail::flatzinc {

// What the columns are given. Each is the arguments of one constraint, with the means for one job.
class Arguments;
class Evaluation;
class Narrowing;
class Posting;
class Encoding;

struct Resource;

/// When a relation holds: always, if a control Boolean is true, or exactly if it is.
enum class Mode : std::uint8_t { Always, Implied, Equivalent };

enum class Comparison : std::uint8_t { Equal, Unequal, AtMost, Below, AtLeast, Above };

/// Terms as they are written: they may be constant, and variables may repeat.
using WrittenSum = std::vector<std::pair<Integer, Value>>;

/// Says that each of some sums compares so with 0.
struct LinearForm {
  Comparison comparison = Comparison::Equal;
  void (*append_sum)(const Arguments&, int which, WrittenSum&) = nullptr;
  /// How many there are, if not always one. It gives nothing for a constraint that is not linear.
  std::optional<int> (*count)(const Arguments&) = nullptr;
};

/// The result is the greatest of the operands, or the least.
struct Extremum {
  Value result;
  std::span<const Value> operands;
  bool greatest;
};

struct Clause {
  std::span<const Value> positive;
  std::span<const Value> negative = {};
};

/// How the first two arguments of the plain form are tied, so that they can share one variable.
enum class Tie : std::uint8_t { None, Same, Complement };

/// The order of an array that the reader splits into inequalities, so that they can join the graph.
enum class Chain : std::uint8_t { None, Rising, Falling };

/// Which argument Gecode's propagation is sure to fix once the others are fixed. Where there is any, that is
/// the control Boolean of the reified form.
enum class Determines : std::uint8_t { Nothing, OnlyControl, First, Last, AnyTerm };

/// An integer function of the first two arguments that is linear once the second, or either factor, is fixed.
enum class Arithmetic : std::uint8_t { None, Product, Quotient, Remainder, Power };

/// How a row that is no comparison computes a float.
enum class FloatOperation : std::uint8_t {
  None,
  FromInteger,
  Sum,
  Product,
  Quotient,
  Maximum,
  Minimum,
  Magnitude,
  Element,
  Function,  // of one float: see `FloatMap`
};

struct FloatMap {
  double (*apply)(double) = nullptr;
  int slope = 1;  // -1 if it falls, and 0 if it is periodic
  /// Its domain.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  bool has_pole = false;  // a logarithm at 0, or the tangent
  bool is_root = false;   // the square root
};

/// The functions of MiniZinc's on_restart. The last argument is the result, which a search fixes at each
/// restart. That of `Complete` is a Boolean that ends the search.
enum class OnRestart : std::uint8_t { None, Status, Solution, LastValue, Uniform, Complete };

using Poster = std::function<void(const Posting&)>;

/// A row of the table. It needs `called`, a signature and a meaning. The meaning and the structure are
/// those of the plain relation; the postings see to the control Boolean too.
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

  // Its structure. The first two give its UTVPI shape.
  LinearForm linear = {};
  Extremum (*extremum)(const Arguments&) = nullptr;
  bool is_magnitude = false;    // the second argument is the absolute value of the first
  bool is_conjunction = false;  // of the Booleans in the first argument
  Clause (*clause)(const Arguments&) = nullptr;
  Resource (*resource)(const Arguments&) = nullptr;
  std::optional<Comparison> float_comparison = {};
  FloatOperation float_operation = FloatOperation::None;
  FloatMap float_map = {};
  Arithmetic arithmetic = Arithmetic::None;
  /// It sees its integers only through comparisons with each other, with its constants and with positions.
  bool only_compares = false;
  Tie tie = Tie::None;
  Chain chain = Chain::None;
  bool on_times = false;  // like a resource, it says as much of any wider range of its integers
  bool assumes = false;   // its first argument lists Booleans that hold, and among which a core is wanted
  OnRestart on_restart = OnRestart::None;

  /// Narrows its arguments to bounds that it implies. Those of a linear form need not be repeated here.
  void (*bounds)(const Narrowing&) = nullptr;
  /// Whether all values of the other arguments, within their bounds, give the last one a value.
  bool (*is_total)(const Narrowing&) = nullptr;

  /// Without this, a linear constraint is posted by its form, and any other by `post_by_meaning`. So is one
  /// with a wide constant, unless `gecode_takes_wide`. Each space gets its own copy of the poster, which may
  /// keep what its constraints share.
  Poster gecode = {};
  bool gecode_takes_wide = false;
  Determines determines = Determines::Nothing;

  /// For the learning solver. A constraint that is linear needs none.
  void (*solver)(const Encoding&) = nullptr;
  /// Among sums alone, Gecode's propagator often serves better than the solver's.
  bool suits_gecode = false;
  /// Gecode's propagator takes time quadratic in its variables.
  bool compares_all_pairs = false;

  // The table fills these in.
  std::string name = {};     // in FlatZinc, without the prefix "gecode_" or "fzn_"
  Mode mode = Mode::Always;  // unless it is Always, the last argument is the control Boolean
};

}  // namespace utvpi::detail::flatzinc
