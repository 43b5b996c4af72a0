// One form for the many FlatZinc predicates that state a linear relation.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/node.hpp"
#include "flatzinc/model.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {

/// sum(terms) ~ d. No variable is fixed or repeated, no coefficient is zero, and they have no common factor.
struct Linear {
  enum class Relation : std::uint8_t { AtMost, Equal, Unequal };
  struct Term {
    Weight coefficient;
    std::uint32_t variable;

    /// The variable with the coefficient's sign.
    [[nodiscard]] Node node() const { return coefficient > 0 ? plus(variable) : minus(variable); }
  };

  std::vector<Term> terms;
  Relation relation = Relation::AtMost;
  Weight d = 0;
  Mode mode = Mode::Always;
  std::uint32_t control = 0;  // a variable that is not fixed, unless the mode is Always

  void negate();
};

class LinearReader {
 public:
  explicit LinearReader(const Model& model);

  /// How many linear relations the constraint stands for: 0, 1, or a row count for `utvpi_le_all`.
  [[nodiscard]] std::size_t rows(const Constraint& constraint) const;
  /// Returns false if fixed terms add up to more than 62 bits.
  bool read(const Constraint& constraint, std::size_t row, Linear& linear) const;

 private:
  enum class Layout : std::uint8_t { None, Pair, Sum, Plus, Minus, Negate, Times, Unit, UnitRows };
  struct Form {
    Layout layout = Layout::None;
    Linear::Relation relation = Linear::Relation::AtMost;
    bool negated = false;
    int offset = 0;  // -1 for a strict comparison
    Mode mode = Mode::Always;
  };

  static Form form_of(std::string_view name);

  const Model& model_;
  std::vector<Form> forms_;    // by predicate
  std::vector<Range> bounds_;  // by variable, close together for the cache's sake
};

}  // namespace utvpi::detail::flatzinc
