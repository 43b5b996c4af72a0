#include "solver/api/handles.hpp"

namespace utvpi::solver {
namespace {

using detail::Wide;
using detail::library::Handles;
using detail::library::require;

std::int64_t narrowed(Wide number) {
  require(number >= INT64_MIN && number <= INT64_MAX, "a number in an expression passes 64 bits");
  return static_cast<std::int64_t>(number);
}

}  // namespace

Expression::Expression(Int value) : constant_(narrowed(Handles::view(value).offset)) {
  if (Handles::index(value) != 0) terms_.emplace_back(1, value);
}

Expression::Expression(Bool value) : Expression(Handles::variable(value)) {
  if (Handles::is_negated(value)) *this = 1 - *this;
}

Expression& Expression::operator+=(const Expression& other) {
  if (&other == this) return *this *= 2;
  constant_ = narrowed(Wide{constant_} + other.constant_);
  terms_.insert(terms_.end(), other.terms_.begin(), other.terms_.end());
  return *this;
}

Expression& Expression::operator-=(const Expression& other) { return *this += -other; }

Expression& Expression::operator*=(std::int64_t factor) {
  for (const auto& term : terms_) narrowed(Wide{term.first} * factor);
  constant_ = narrowed(Wide{constant_} * factor);
  for (auto& term : terms_) term.first *= factor;
  return *this;
}

std::int64_t Solution::operator[](const Expression& expression) const {
  Wide total = Handles::constant(expression);
  for (const auto& [coefficient, variable] : Handles::terms(expression)) {
    require(Handles::owner(variable) == owner_, "a variable belongs to another solver");
    require(Handles::index(variable) < values_.size(), "a variable is newer than the solution");
    total = narrowed(total + Wide{coefficient} * values_[Handles::index(variable)]);
  }
  return narrowed(total);
}

bool Solution::operator[](Bool value) const { return (*this)[Expression(value)] == 1; }

}  // namespace utvpi::solver
