// A FlatZinc model as read: checked, with aliases resolved, and free of Gecode.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace utvpi::detail::flatzinc {

struct Predicate;

using Integer = std::int64_t;
using Int128 = __int128_t;

/// The largest magnitude of an integer, which is Gecode's.
inline constexpr int kIntegerLimit = 2147483646;

struct Range {
  int min;
  int max;

  bool operator==(const Range&) const = default;
};

/// Sorted, with a gap between neighbours. Empty for the empty set.
using Ranges = std::vector<Range>;

/// An argument or an annotation.
struct Value {
  /// The last two occur in annotations only, and index `strings`. A `Large` is the text of an integer beyond
  /// the limit, or of infinity. An `Other` says what it stands for, such as a set of floats.
  enum class Kind : std::uint8_t { Bool, Int, Float, Set, String, Variable, Array, Call, Large, Other };

  Kind kind;
  int number;  // the value of a Bool or an Int; otherwise an index into the model's table for that kind

  [[nodiscard]] bool is_variable() const { return kind == Kind::Variable; }
};

/// A stretch of `Model::values`.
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
  bool unbounded = false;  // declared with no domain, so its domain is the solver's limits
  bool introduced = false;
  bool defined = false;
  bool output = false;  // printed, alone or in an array
  Ranges domain;        // an Int's values, a Bool's within 0..1, a Set's possible members
  double float_min = 0;
  double float_max = 0;
  std::string name;
  Slice annotations;  // those that the fields above do not stand for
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
  Goal goal = Goal::Satisfy;
  Value objective{Value::Kind::Int, 0};
  Slice solve_annotations;
  std::uint32_t solve_line = 0;
  /// Set when declarations alone leave a variable without a value. Its domain is then arbitrary but not
  /// empty.
  std::optional<std::string> empty_domain;

  std::vector<std::string> predicates;  // each once, and without the prefix "gecode_"
  std::vector<const Predicate*> rows;   // beside `predicates`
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
  [[nodiscard]] std::string_view predicate(const Constraint& constraint) const {
    return predicates[constraint.predicate];
  }

  [[nodiscard]] const Predicate& row(const Constraint& constraint) const {
    return *rows[constraint.predicate];
  }

  /// The value of an integer or Boolean literal.
  [[nodiscard]] Integer integer(Value literal) const { return literal.number; }

  /// The first annotation of that name, or null.
  [[nodiscard]] const Call* annotation(Slice annotations, std::string_view name) const {
    for (const Value value : items(annotations)) {
      if (value.kind == Value::Kind::Call && calls[value.number].name == name) return &calls[value.number];
    }
    return nullptr;
  }

  /// The least and greatest value of an integer or Boolean, be it a literal or a variable.
  [[nodiscard]] Range bounds(Value value) const {
    if (!value.is_variable()) return {value.number, value.number};
    const Ranges& domain = variables[value.number].domain;
    return {domain.front().min, domain.back().max};
  }
};

}  // namespace utvpi::detail::flatzinc
