// What a row's posting to the learning solver is given.
#pragma once

#include <unordered_map>
#include <vector>

#include "flatzinc/predicates/linear.hpp"
#include "flatzinc/predicates/tasks.hpp"
#include "solver/encodings/encoder.hpp"
#include "solver/encodings/sets.hpp"

namespace utvpi::detail::flatzinc {

using solver::Encoder;
using solver::View;

/// Which half of `b <-> c` is needed: both, `b -> c`, or `c -> b`.
enum class Polarity : std::uint8_t { Mixed, Positive, Negative };

/// The model's variables as the learning solver has them.
struct SolverVariables {
  solver::Views views;  // by variable; that of a set means nothing
  std::unordered_map<int, solver::Set> sets;
  std::vector<Polarity> polarities;  // by variable, or empty if all are mixed

  [[nodiscard]] View view(const Model& model, Value value) const {
    return value.is_variable() ? views[value.number] : solver::constant_view(model.integer(value));
  }
};

/// The arguments as the solver's views and literals. Posting may throw solver::TooLarge.
class Encoding : public Arguments {
 public:
  using Literal = solver::Literal;
  using Literals = solver::Literals;
  using Views = solver::Views;

  Encoding(const Model& model, const Constraint& constraint, Encoder& encoder,
           const SolverVariables& variables)
      : Arguments(model, constraint), encoder(encoder), variables_(variables) {}

  [[nodiscard]] View view(Value value) const { return variables_.view(model, value); }
  [[nodiscard]] Literal truth(Value value) const { return view(value).at_least(1); }
  [[nodiscard]] solver::Set set(Value value) const;
  [[nodiscard]] View view(int i) const { return view((*this)[i]); }
  [[nodiscard]] Literal truth(int i) const { return truth((*this)[i]); }
  [[nodiscard]] solver::Set set(int i) const { return set((*this)[i]); }
  /// Each less `first`.
  [[nodiscard]] Views views(int i, Integer first = 0) const;
  [[nodiscard]] Literals truths(int i) const;
  [[nodiscard]] solver::Sets sets(int i) const;
  [[nodiscard]] std::vector<Weight> constants(int i) const;
  [[nodiscard]] Encoder::Control control() const { return control(predicate().mode); }

  // What several rows post.
  void rising(const Views& items) const;
  void all_equal(Views items) const;
  /// For each item of array `i`, whether it is in the set.
  [[nodiscard]] Literals memberships(int i, const solver::Set& set) const;
  void resource(const Resource& resource) const;
  void linear(const Linear& linear) const;

  Encoder& encoder;

 private:
  [[nodiscard]] Encoder::Control control(Mode mode) const;

  const SolverVariables& variables_;
};

}  // namespace utvpi::detail::flatzinc
