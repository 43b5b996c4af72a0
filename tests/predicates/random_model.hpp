// Small random FlatZinc models around one call of a predicate.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "flatzinc/predicates/signature.hpp"
#include "flatzinc/predicates/table.hpp"
#include "tests/predicates/oracle.hpp"

namespace utvpi::detail::flatzinc::test {

/// Its models have empty arrays, repeated variables, constants, holes, and numbers up to the limits. The
/// reader may refuse some, for sizes or ranges that do not go together.
class RandomModel : private Dice {
 public:
  RandomModel(std::string predicate, unsigned seed) : Dice(seed), predicate_(std::move(predicate)) {}

  /// With a `companion`, a call of that predicate comes first, often on the same variables.
  std::string text(const std::string& companion = "") && {
    std::string calls;
    if (!companion.empty()) {
      calls = call(companion);
      percent_repeated_ = 60;
    }
    calls += call(predicate_);
    return declarations_ + ties_ + calls + "solve :: " + random_search() + " satisfy;\n";
  }

 private:
  using Type = Variable::Type;
  static constexpr int kMostAssignments = 1500;

  std::string call(const std::string& predicate) {
    hints_ = hints_for(predicate);
    const Signature signature(find_predicate(predicate)->signature);
    std::string arguments;
    for (int i = 0; i < std::ssize(signature.parameters); ++i) {
      arguments += (i == 0 ? "" : ", ") + argument(signature.parameters[i], i);
    }
    const std::array levels{"", "", " :: domain", " :: bounds", " :: val"};
    return "constraint " + predicate + "(" + arguments + ")" + levels.at(between(0, 4)) + ";\n";
  }

  Integer number(Integer limit) {
    if (!chance(percent_large_)) return between(least_, least_ + width_);
    const std::array<Integer, 7> sizes{
        limit, limit, limit / 2 + 1, limit / 3, std::min<Integer>(limit, kGecodeLimit + 1), 46342, 33};
    const Integer size = sizes.at(between(0, 6)) - between(0, 2);
    return chance(least_ < 0 ? 50 : 10) ? -size : size;
  }

  std::set<Integer> numbers(int count, Integer limit) {
    std::set<Integer> values;
    for (int i = 0; i < count; ++i) values.insert(number(limit));
    return values;
  }

  static std::string braces(const std::set<Integer>& values) {
    std::string text;
    for (const Integer value : values) text += (text.empty() ? "" : ",") + std::to_string(value);
    return "{" + text + "}";
  }

  std::string literal(Type type) {
    if (type == Type::Bool) return chance(60) ? "true" : "false";
    return type == Type::Set ? braces(numbers(between(0, 3), constant_limit_ > kGecodeLimit && chance(30)
                                                                 ? constant_limit_
                                                                 : kSetMemberLimit))
                             : std::to_string(number(constant_limit_));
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
      const std::set<Integer> members = numbers(between(0, 4), kSetMemberLimit);
      return declare(type, "set of " + braces(members), 1 << members.size());
    }
    if (chance(percent_boolean_)) {
      const std::string boolean = declare(Type::Bool, "bool", 2);
      std::string integer = declare(type, "0..1", 2);
      ties_ += "constraint bool2int(" + boolean + ", " + integer + ");\n";
      return integer;
    }
    const std::set<Integer> values = numbers(between(1, 7), variable_limit_);
    return declare(type, braces(values), static_cast<int>(values.size()));
  }

  // A propagator has to be right whatever the order of pruning.
  std::string random_search() {
    std::array searches{std::pair{Type::Int, "int"}, std::pair{Type::Bool, "bool"},
                        std::pair{Type::Set, "set"}};
    std::rotate(searches.begin(), searches.begin() + between(0, 2), searches.end());
    std::string text;
    for (const auto& [type, word] : searches) {
      text.append(word).append("_search([");
      for (const std::string& name : names(type)) text.append(name).append(",");
      text.append("],random,indomain_random),");
    }
    return "seq_search([" + text + "])";
  }

  std::vector<std::string>& names(Type type) { return names_.at(static_cast<std::size_t>(type)); }

  std::string term(TypeSet types, int percent_literal) {
    const bool takes_int = (types & literal_or_var_of(Type::Int)) != 0;
    const bool takes_bool = (types & literal_or_var_of(Type::Bool)) != 0;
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

  int array_length(const Signature::Parameter& parameter, int position) {
    if (const auto hinted = hints_.length ? hints_.length(position, length_, *this) : std::nullopt)
      return *hinted;
    return parameter.matched || chance(50) ? length_ : between(0, 5);
  }

  std::string argument(const Signature::Parameter& parameter, int position) {
    const int percent_literal = !parameter.type.array        ? 20
                                : position > 0 && chance(35) ? 100
                                                             : between(0, 30);
    const auto element = [&] {
      const auto hinted = hints_.constant ? hints_.constant(position, *this) : std::nullopt;
      return hinted ? *hinted : term(parameter.type.elements, percent_literal);
    };
    if (!parameter.type.array) return element();
    std::string items;
    for (int i = array_length(parameter, position); i > 0; --i) items += element() + (i > 1 ? "," : "");
    return "[" + items + "]";
  }

  std::string predicate_;
  Hints hints_;
  int least_ = std::array{-3, -1, 0, 0, 0, 1, 1}.at(between(0, 6));
  int width_ = between(1, least_ < 0 ? 7 : 4);
  int length_ = chance(90) ? between(2, 4) : between(0, 6);
  Integer constant_limit_ = chance(70) ? kGecodeLimit : chance(50) ? kValueLimit : Integer{1} << 41;
  Integer variable_limit_ = chance(50) ? kGecodeLimit : constant_limit_;
  int percent_large_ = chance(25) || constant_limit_ > kGecodeLimit ? between(5, 70) : 0;
  int percent_repeated_ = chance(50) ? 30 : 0;
  int percent_boolean_ = find_predicate(predicate_)->linear.append_sum != nullptr && chance(50) ? 85 : 3;
  int count_ = 0;
  int assignments_ = 1;
  std::array<std::vector<std::string>, 4> names_;
  std::string declarations_;
  std::string ties_;
};

}  // namespace utvpi::detail::flatzinc::test
