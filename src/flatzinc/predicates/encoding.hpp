// What a row's posting to the learning solver is given.
#pragma once

#include <vector>

#include "flatzinc/predicates/linear.hpp"
#include "flatzinc/predicates/tasks.hpp"
#include "solver/encoder.hpp"

namespace utvpi::detail::flatzinc {

using solver::Encoder;
using solver::View;

/// The arguments as the solver's views and literals. Posting may throw solver::TooLarge.
class Encoding : public Arguments {
 public:
  using Literal = solver::Literal;
  using Literals = solver::Literals;
  using Views = std::vector<View>;

  /// `views` has one for each of the model's variables.
  Encoding(const Model& model, const Constraint& constraint, Encoder& encoder, const Views& views)
      : Arguments(model, constraint), encoder(encoder), views_(views) {}

  [[nodiscard]] View view(Value value) const { return view_of(model, views_, value); }
  [[nodiscard]] Literal truth(Value value) const { return view(value).at_least(1); }
  [[nodiscard]] View view(int i) const { return view((*this)[i]); }
  [[nodiscard]] Literal truth(int i) const { return truth((*this)[i]); }
  [[nodiscard]] Views views(int i) const;
  [[nodiscard]] Literals truths(int i) const;
  [[nodiscard]] Encoder::Control control() const { return control(predicate().mode); }

  // What several rows post.
  void rising(const Views& items) const;
  void all_equal(Views items) const;
  void member(View x, const Ranges& set) const;
  void resource(const Resource& resource) const;
  void linear(const Linear& linear) const;

  static View view_of(const Model& model, const Views& views, Value value) {
    return value.is_variable() ? views[value.number] : View{solver::kZero, model.integer(value)};
  }

  Encoder& encoder;

 private:
  [[nodiscard]] Encoder::Control control(Mode mode) const;

  const Views& views_;
};

}  // namespace utvpi::detail::flatzinc
