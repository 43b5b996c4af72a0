// When a float's value matters. That of an absent optional float does not: MiniZinc reads it only as in
//     total = [value, 0.0][index];  absent \/ value <= 2.5
// where the index, or another literal, masks it. Logic synthesis calls this an observability don't care.
#pragma once

#include <map>
#include <vector>

#include "flatzinc/backends/floats/float_uses.hpp"
#include "flatzinc/predicates/model_writer.hpp"

namespace utvpi::detail::flatzinc {

class Observability {
 public:
  /// `question` has the model's integers and Booleans in their places. With `keeps_all`, what is printed is
  /// observed.
  Observability(const FloatUses& uses, Model& question, bool keeps_all);

  /// Adds a Boolean to the question. Wherever that cannot be true, the float can take any other value, and
  /// the solution stays one that is as good.
  Value may_be_observed(int variable);

 private:
  /// A variable that changes with the float.
  struct Dependant {
    const Constraint* definition = nullptr;
    std::optional<Value> observed = {};
  };

  [[nodiscard]] std::optional<int> output_of(const Constraint& constraint) const;
  bool find_fan_out(int variable);
  Value observed(int variable);
  Value observed_through(const Constraint& reader, int variable);
  Value selected(const FloatDefinition& lookup, int variable);
  void require_unmasked(const Arguments& gate, Value path);
  Value any_of(const ValueList& booleans);

  const FloatUses& uses_;
  const Model& model_;
  ModelWriter writer_;
  bool keeps_all_;
  std::vector<std::vector<const Constraint*>> readers_;  // by float and Boolean variable
  std::map<int, Dependant> fan_out_;                     // of the float that is asked about, and with it
};

}  // namespace utvpi::detail::flatzinc
