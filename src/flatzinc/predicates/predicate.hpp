// All that the solver knows of one FlatZinc predicate. Each predicate is a *row* of the table in table.hpp,
// and the fields of `Predicate` are its *columns*. No code outside the table tests a predicate's name.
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

// The parameter types of the columns. Each holds the arguments of one constraint, and what that column's job
// needs.
class Arguments;
class Evaluation;
class Narrowing;
class Posting;
class Modelling;

struct Resource;

/// Reification of a relation c by a *control* Boolean b: `c`, `b -> c` or `b <-> c`.
enum class Mode : std::uint8_t { Always, Implied, Equivalent };

enum class Comparison : std::uint8_t { Equal, Unequal, AtMost, Below, AtLeast, Above };

/// Coefficients and operands, before normalisation: operands may be constant, and variables may repeat.
using WrittenSum = std::vector<std::pair<Integer, Value>>;

/// A constraint as one or more relations `sum ~ 0`, with `comparison` for `~`.
struct LinearForm {
  Comparison comparison = Comparison::Equal;
  void (*append_sum)(const Arguments&, int which, WrittenSum&) = nullptr;
  /// The number of relations; null means one. It returns nothing if these arguments make the constraint
  /// nonlinear.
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

/// Whether the unreified form says `a = b` or `a = not b` of its first two arguments, so that they can share
/// a variable.
enum class Tie : std::uint8_t { None, Same, Complement };

/// Marks `increasing` and `decreasing`, which the reader splits into inequalities for the graph.
enum class Chain : std::uint8_t { None, Rising, Falling };

/// Which argument Gecode's propagation is sure to fix once the others are fixed. With any value but Nothing,
/// the `_reif` form fixes its control Boolean. AnyTerm is for linear equations.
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
  long double (*precise)(long double) = nullptr;
  int slope = 1;  // -1 if it falls, and 0 if it is periodic
  /// Its domain.
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
  bool has_pole = false;     // a logarithm at 0, or the tangent
  int quarters_to_peak = 0;  // if it is periodic: in quarter turns from 0, to a maximum or a pole

  [[nodiscard]] double apply(double x) const { return static_cast<double>(precise(x)); }
};

/// The functions of MiniZinc's on_restart. The last argument is the result, which a search fixes at each
/// restart. That of `Complete` is a Boolean that ends the search.
enum class OnRestart : std::uint8_t { None, Status, Solution, LastValue, Uniform, Complete };

using Poster = std::function<void(const Posting&)>;

/// A row of the table. It needs `called`, `signature`, and `meaning` or `solver`. The meaning and the
/// structure describe the unreified relation; `gecode` and `solver` must handle the control Boolean too.
struct Predicate {
  /// What a message calls it: the user's word in MiniZinc, or a phrase.
  std::string_view called;

  /// A word for each parameter. b, i, f and s are a constant Boolean, integer, float and set. The capitals
  /// may be variables too, and N is I or B. A word that ends in * is an array; in =, an array as long as the
  /// others so marked; in ?, true when left out.
  std::string signature;
  /// Validates well-typed arguments. Returns what is wrong with them, or null.
  const char* (*check)(const Arguments&) = nullptr;

  /// The checker: whether it holds on fixed values. It is exact, takes near-linear time, and shares no code
  /// with a propagator. Without it, the kinds that `solver` states check themselves.
  std::function<bool(const Evaluation&)> meaning = {};

  // Its structure. The first two give its UTVPI shape.
  LinearForm linear = {};
  Extremum (*extremum)(const Arguments&) = nullptr;
  bool is_magnitude = false;    // the second argument is the absolute value of the first
  bool is_conjunction = false;  // of the Booleans in the first argument
  Clause (*clause)(const Arguments&) = nullptr;
  Resource (*resource)(const Arguments&) = nullptr;
  /// The pairs of times in a solution of which the second cannot fall unless the first does.
  std::vector<std::pair<Value, Value>> (*tight_precedences)(const Evaluation&) = nullptr;
  std::optional<Comparison> float_comparison = {};
  FloatOperation float_operation = FloatOperation::None;
  FloatMap float_map = {};
  Arithmetic arithmetic = Arithmetic::None;
  /// It only compares its integers with each other, with its constants and with array positions, and does no
  /// arithmetic on them.
  bool only_compares = false;
  Tie tie = Tie::None;
  Chain chain = Chain::None;
  /// Its integers are times, as in `span` and `diffn`. It only compares sums such as start + duration, so it
  /// keeps its meaning on wider domains.
  bool on_times = false;
  bool assumes = false;  // its first argument lists Booleans that hold, and among which a core is wanted
  OnRestart on_restart = OnRestart::None;

  /// Bound propagation, with no limit on integers. A linear form's own need not be repeated here.
  void (*bounds)(const Narrowing&) = nullptr;
  /// Whether the last argument is a total function of the others, within their bounds.
  bool (*is_total)(const Narrowing&) = nullptr;

  /// Posts it to Gecode. The fallback is `post_linear_form` if it is linear, and else `post_by_meaning`. A
  /// constraint with a wide constant takes the fallback too, unless `gecode_takes_wide`. Each space gets its
  /// own copy of the poster, which may cache what its constraints share.
  Poster gecode = {};
  bool gecode_takes_wide = false;
  Determines determines = Determines::Nothing;

  /// States it as kinds of the solver's model. A constraint that is linear needs none.
  void (*solver)(const Modelling&) = nullptr;
  /// Among sums alone, Gecode's propagator often serves better than the solver's.
  bool suits_gecode = false;
  /// Gecode's propagator takes time quadratic in its variables.
  bool compares_all_pairs = false;

  // The table fills these in.
  std::string name = {};     // in FlatZinc, without the prefix "gecode_" or "fzn_"
  Mode mode = Mode::Always;  // unless it is Always, the last argument is the control Boolean
};

}  // namespace utvpi::detail::flatzinc
