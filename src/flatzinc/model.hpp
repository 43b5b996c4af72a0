// A FlatZinc model as read: checked, with aliases resolved, and free of Gecode.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::flatzinc {

struct Predicate;

/// No larger than kValueLimit.
using Integer = std::int64_t;

/// Infinity, as the end of a range: -kEndless below and kEndless above.
inline constexpr Integer kEndless = kValueLimit + 1;
/// The largest magnitude that Gecode takes, and the usual range of a `var int`. A larger number is *wide*.
inline constexpr int kGecodeLimit = 2147483646;
/// The largest magnitude of a set variable's member, which is Gecode's.
inline constexpr int kSetMemberLimit = 1073741822;

struct Range {
  Integer min;
  Integer max;

  bool operator==(const Range&) const = default;
};

inline bool fits_gecode(Integer value) { return -kGecodeLimit <= value && value <= kGecodeLimit; }
inline bool fits_gecode(Range range) { return fits_gecode(range.min) && fits_gecode(range.max); }

/// Sorted, with a gap between neighbours. Empty for the empty set.
using Ranges = std::vector<Range>;

/// An argument or an annotation.
struct Value {
  /// The last two occur in annotations only, and index `strings`. A `Large` holds the text of an integer
  /// beyond kValueLimit, or of infinity. An `Other` holds a description, such as "a set of floats".
  enum class Kind : std::uint8_t { Bool, Int, Float, Set, String, Variable, Array, Call, Large, Other };

  Value() = default;
  constexpr Value(Kind kind, int number, bool wide = false) : kind(kind), wide(wide), number(number) {}

  Kind kind = Kind::Int;
  bool wide = false;  // an Int that is kept in `Model::wide_integers`, so that a Value takes only 8 bytes
  int number = 0;  // the value of a Bool or any other Int; otherwise an index into the model's table for it

  [[nodiscard]] bool is_variable() const { return kind == Kind::Variable; }
};

template <typename Item>
Value append_value(Value::Kind kind, std::vector<Item>& table, Item item) {
  table.push_back(std::move(item));
  return {kind, static_cast<int>(table.size() - 1)};
}

/// A run of consecutive `Model::values`.
struct Slice {
  std::uint32_t begin = 0;
  std::uint32_t size = 0;
};

/// An annotation. One that is a bare name has no arguments.
struct Call {
  std::string name;
  Slice arguments;
};

struct Variable {
  enum class Type : std::uint8_t { Bool, Int, Float, Set };

  Type type = Type::Int;
  bool unbounded = false;   // declared with no domain, so its domain is the solver's limits
  bool introduced = false;  // var_is_introduced
  bool defined = false;     // is_defined_var
  bool output = false;      // printed, alone or in an array
  Ranges domain;            // an Int's values, a Bool's within 0..1, a Set's possible members
  double float_min = 0;
  double float_max = 0;
  std::string name;
  Slice annotations;  // those that the fields above do not stand for

  [[nodiscard]] bool is_integral() const { return type == Type::Int || type == Type::Bool; }
};

struct Constraint {
  std::uint32_t predicate;  // index into `Model::predicates`
  std::uint32_t line;
  Slice arguments;
  Slice annotations;
};

struct Output {
  std::string name;
  Value value;  // an Array exactly when there are index sets
  std::vector<Range> index_sets;
};

enum class Goal : std::uint8_t { Satisfy, Minimize, Maximize };

struct Model {
  std::vector<Variable> variables;
  std::vector<Constraint> constraints;
  std::vector<Output> outputs;
  std::vector<Output> declared_arrays;  // outputs again, under the names that the MiniZinc model gave them
  Goal goal = Goal::Satisfy;
  Value objective{Value::Kind::Int, 0};
  Slice solve_annotations;
  std::uint32_t solve_line = 0;
  /// Set when declarations alone leave a variable without a value. Its domain is then arbitrary but not
  /// empty.
  std::optional<std::string> empty_domain;

  /// False guarantees that no constant or bound is wide.
  bool has_wide_numbers = false;

  std::vector<const Predicate*> predicates;  // each once
  std::vector<Integer> wide_integers;
  std::vector<Value> values;
  std::vector<Slice> arrays;
  std::vector<double> floats;
  std::vector<Ranges> sets;
  std::vector<std::string> strings;
  std::vector<Call> calls;

  [[nodiscard]] std::span<const Value> items(Slice slice) const {
    return {values.data() + slice.begin, slice.size};
  }
  [[nodiscard]] std::span<const Value> items(Value array) const { return items(arrays[array.number]); }
  [[nodiscard]] const Predicate& predicate(const Constraint& constraint) const {
    return *predicates[constraint.predicate];
  }

  /// The value of an integer or Boolean literal.
  [[nodiscard]] Integer integer(Value literal) const {
    return literal.wide ? wide_integers[literal.number] : literal.number;
  }

  Value add_integer(Integer number) {
    if (fits_gecode(number)) return {Value::Kind::Int, static_cast<int>(number)};
    has_wide_numbers = true;
    wide_integers.push_back(number);
    return {Value::Kind::Int, static_cast<int>(wide_integers.size() - 1), true};
  }

  /// The first annotation of that name, or null.
  [[nodiscard]] const Call* annotation(Slice annotations, std::string_view name) const {
    for (const Value value : items(annotations)) {
      if (value.kind == Value::Kind::Call && calls[value.number].name == name) return &calls[value.number];
    }
    return nullptr;
  }

  /// The least and greatest value of an integer or Boolean, be it a literal or a variable.
  [[nodiscard]] Range bounds(Value value) const {
    if (!value.is_variable()) return {integer(value), integer(value)};
    const Ranges& domain = variables[value.number].domain;
    return {domain.front().min, domain.back().max};
  }
};

}  // namespace utvpi::detail::flatzinc
