// Small random FlatZinc models around one call of a predicate.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "flatzinc/reading/limits.hpp"
#include "flatzinc/reading/signatures.hpp"

namespace utvpi::detail::flatzinc::test {

/// Its models have empty arrays, repeated variables, constants, holes, and numbers up to the limits. The
/// reader may refuse some, for sizes or ranges that do not go together.
class RandomModel {
 public:
  RandomModel(std::string predicate, unsigned seed) : predicate_(std::move(predicate)), random_(seed) {}

  std::string text() && {
    const Signature& signature = *find_signature(predicate_);
    std::string arguments;
    for (std::size_t i = 0; i < signature.parameters.size(); ++i) {
      arguments += (i == 0 ? "" : ", ") + argument(signature.parameters[i], i);
    }
    const std::array levels{"", "", " :: domain", " :: bounds", " :: val"};
    return declarations_ + ties_ + "constraint " + predicate_ + "(" + arguments + ")" +
           levels.at(between(0, 4)) + ";\nsolve satisfy;\n";
  }

 private:
  using Type = Variable::Type;
  static constexpr int kMostAssignments = 1500;

  int between(int least, int greatest) {
    return least + static_cast<int>(random_() % (greatest - least + 1));
  }
  bool chance(int percent) { return between(0, 99) < percent; }

  int number(int limit = kIntegerLimit) {
    if (!chance(percent_large_)) return between(least_, least_ + width_);
    const std::array sizes{limit, limit, limit / 2 + 1, limit / 3, 46342, 33};
    const int size = sizes.at(between(0, 5)) - between(0, 2);
    return chance(least_ < 0 ? 50 : 10) ? -size : size;
  }

  std::set<int> numbers(int count, int limit) {
    std::set<int> values;
    for (int i = 0; i < count; ++i) values.insert(number(limit));
    return values;
  }

  static std::string braces(const std::set<int>& values) {
    std::string text;
    for (const int value : values) text += (text.empty() ? "" : ",") + std::to_string(value);
    return "{" + text + "}";
  }

  std::string literal(Type type) {
    if (type == Type::Bool) return chance(60) ? "true" : "false";
    return type == Type::Set ? braces(numbers(between(0, 3), kSetMemberLimit)) : std::to_string(number());
  }

  std::string declare(Type type, const std::string& domain, int values) {
    std::string name = "v" + std::to_string(count_++);
    declarations_ += "var " + domain + ": " + name + " :: output_var;\n";
    assignments_ *= values;
    return names(type).emplace_back(std::move(name));
  }

  std::string new_variable(Type type) {
    if (type == Type::Bool) return declare(type, "bool", 2);
    if (type == Type::Set) {
      const std::set<int> members = numbers(between(0, 4), kSetMemberLimit);
      return declare(type, "set of " + braces(members), 1 << members.size());
    }
    if (chance(percent_boolean_)) {
      const std::string boolean = declare(Type::Bool, "bool", 2);
      std::string integer = declare(type, "0..1", 2);
      ties_ += "constraint bool2int(" + boolean + ", " + integer + ");\n";
      return integer;
    }
    const std::set<int> values = numbers(between(1, 7), kIntegerLimit);
    return declare(type, braces(values), static_cast<int>(values.size()));
  }

  std::vector<std::string>& names(Type type) { return names_.at(static_cast<std::size_t>(type)); }

  std::string term(TypeSet types, int percent_literal) {
    const bool takes_int = (types & term_of(Type::Int)) != 0;
    const bool takes_bool = (types & term_of(Type::Bool)) != 0;
    const Type type = takes_bool && (!takes_int || chance(percent_boolean_)) ? Type::Bool
                      : takes_int                                            ? Type::Int
                                                                             : Type::Set;
    if ((types & var_of(type)) == 0 || chance(percent_literal)) return literal(type);
    const bool full = assignments_ * 4 > kMostAssignments;
    if (!names(type).empty() && chance(full ? 30 : percent_repeated_)) {
      return names(type)[between(0, static_cast<int>(names(type).size()) - 1)];
    }
    return full ? literal(type) : new_variable(type);
  }

  // Constants that the reader would seldom accept if they were left to chance.
  std::string tied_constant(std::size_t position) {
    if (predicate_.starts_with("utvpi_le") && (position == 0 || position == 2))
      return std::to_string(between(-1, 1));
    if (predicate_ != "regular" || position == 0) return "";
    if (position == 5)
      return braces(chance(10) ? std::set<int>{} : std::set<int>{between(1, 3), between(1, 3)});
    return std::to_string(position <= 2 ? 3 : between(position == 3 ? 0 : 1, 3));
  }

  int array_length(const Signature::Parameter& parameter, std::size_t position) {
    if (predicate_ == "regular" && position == 3) return 9;
    if (predicate_.starts_with("table")) return position == 0 ? length_ : length_ * between(0, 12);
    if (predicate_.starts_with("circuit_cost")) return position == 0 ? length_ * length_ : length_;
    return parameter.matched || chance(50) ? length_ : between(0, 5);
  }

  std::string argument(const Signature::Parameter& parameter, std::size_t position) {
    const int percent_literal = !parameter.type.array        ? 20
                                : position > 0 && chance(35) ? 100
                                                             : between(0, 30);
    const auto element = [&] {
      const std::string tied = tied_constant(position);
      return tied.empty() ? term(parameter.type.elements, percent_literal) : tied;
    };
    if (!parameter.type.array) return element();
    std::string items;
    for (int i = array_length(parameter, position); i > 0; --i) items += element() + (i > 1 ? "," : "");
    return "[" + items + "]";
  }

  std::string predicate_;
  std::mt19937 random_;
  int least_ = std::array{-3, -1, 0, 0, 0, 1, 1}.at(between(0, 6));
  int width_ = between(1, least_ < 0 ? 7 : 4);
  int length_ = chance(90) ? between(2, 4) : between(0, 6);
  int percent_large_ = chance(25) ? between(5, 70) : 0;
  int percent_repeated_ = chance(50) ? 30 : 0;
  int percent_boolean_ = predicate_.find("_lin_") != std::string::npos && chance(50) ? 85 : 3;
  int count_ = 0;
  int assignments_ = 1;
  std::array<std::vector<std::string>, 4> names_;
  std::string declarations_;
  std::string ties_;
};

}  // namespace utvpi::detail::flatzinc::test
