// Adds integer functions to a model, each with a new variable that has the bounds that follow.
#pragma once

#include <vector>

#include "flatzinc/predicates/model_writer.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {

/// Throws Unscalable where a variable that has bounds would pass 61 bits.
class IntegerWriter : public ModelWriter {
 public:
  /// `bounds` are those of the model's variables so far.
  IntegerWriter(Model& model, Bounds bounds)
      : ModelWriter(model), model_(model), bounds_(std::move(bounds)) {}

  [[nodiscard]] Range bounds(Value value) const {
    return value.is_variable() ? bounds_.by_variable[value.number] : model_.bounds(value);
  }
  Value constant(Wide number);
  /// A `var int`, until it is restricted at both ends.
  Value open_variable();
  Value add_boolean();
  /// Either end may be of any size.
  void restrict(Value value, Wide min, Wide max);

  /// It may leave out the values beyond `wanted`, but need not.
  Value sum(WrittenSum terms, Range wanted = {-kEndless, kEndless});
  Value product(Value x, Value y);
  Value extremum(const ValueList& operands, bool greatest);
  Value absolute(Value x);
  Value element(Value index, Value array);

  /// min <= sum <= max holds exactly if the control Boolean is `truth`. An end that is left out is no limit.
  void bound_sum(const WrittenSum& sum, std::optional<Wide> min, std::optional<Wide> max, Value control,
                 bool truth);

 private:
  Value define(const std::string& predicate, const ValueList& arguments, Value result);
  void compare(WrittenSum sum, Comparison comparison, Wide limit, Value control);
  void require(bool truth, Value control);

  Model& model_;
  Bounds bounds_;
};

}  // namespace utvpi::detail::flatzinc
