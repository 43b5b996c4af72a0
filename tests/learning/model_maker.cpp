#include "tests/learning/model_maker.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace utvpi::testing {
namespace {

const std::map<std::string, std::function<bool(int, int)>> kRelations{
    {"eq", std::equal_to<>()}, {"ne", std::not_equal_to<>()},  {"le", std::less_equal<>()},
    {"lt", std::less<>()},     {"ge", std::greater_equal<>()}, {"gt", std::greater<>()}};

Values evaluate(const ModelMaker::Operands& operands, const Values& values) {
  Values result;
  for (const ModelMaker::Operand& operand : operands) result.push_back(operand(values));
  return result;
}

int count_true(const ModelMaker::Operands& operands, const Values& values) {
  const Values all = evaluate(operands, values);
  return static_cast<int>(std::count(all.begin(), all.end(), 1));
}

}  // namespace

ModelMaker::ModelMaker(unsigned seed, int integers, int booleans, int width)
    : random_(seed), integers_(integers) {
  for (int i = 0; i < integers + booleans; ++i) {
    Values& domain = domains_.emplace_back();
    std::string type = "bool";
    if (i < integers) {
      const bool holes = between(0, 3) == 0;
      const int low = between(-2, 1);
      const int high = low + between(width / 2, width);
      type = "{";
      for (int value = low; value <= high; ++value) {
        if (holes && value > low && between(0, 2) == 0) continue;
        type += (value == low ? "" : ",") + std::to_string(value);
        domain.push_back(value);
      }
      type += "}";
    } else {
      domain = {0, 1};
    }
    witness_.push_back(pick(domain));
    declarations_ += "var " + type + ": v" + std::to_string(i) + " :: output_var;\n";
  }
}

ModelMaker::Operand ModelMaker::integer() {
  if (between(0, 11) == 0) return constant(between(-1, 3));
  const int number = between(0, integers_ - 1);
  return {true, number, "v" + std::to_string(number)};
}

ModelMaker::Operand ModelMaker::boolean() {
  const int number = between(integers_, static_cast<int>(domains_.size()) - 1);
  if (between(0, 7) != 0) return {true, number, "v" + std::to_string(number)};
  return between(0, 1) == 0 ? Operand{false, 0, "false"} : Operand{false, 1, "true"};
}

ModelMaker::Operands ModelMaker::several(int count, const std::function<Operand()>& make) {
  Operands operands(count);
  std::generate(operands.begin(), operands.end(), make);
  return operands;
}

std::string ModelMaker::list(const Operands& operands) {
  std::string text;
  for (const Operand& operand : operands) text += (text.empty() ? "" : ",") + operand.text;
  return "[" + text + "]";
}

void ModelMaker::post(const std::string& name, const std::string& arguments, const Test& test) {
  constraints_ += "constraint " + name + "(" + arguments + ");\n";
  tests_.push_back(test);
}

void ModelMaker::post_controlled(const std::string& name, const std::string& arguments, const Test& test,
                                 bool function) {
  const int form = between(function ? 1 : 0, 2);
  if (form == 0) return post(name, arguments, test);
  const Operand control = boolean();
  const std::string suffix = form == 2 ? "_imp" : (function ? "" : "_reif");
  post(name + suffix, arguments + "," + control.text,
       [=](const Values& v) { return control(v) == 1 ? test(v) : form == 2 || !test(v); });
}

void ModelMaker::add_comparison() {
  const auto relation = pick(kRelations);
  const int size = pick(std::array{1, 2, 2, 2, 2, 3, 4});
  const int largest = pick(std::array{1, 1, 3});
  const Operands factors = several(size, [&] {
    return constant(between(1, largest) * pick(std::array{-1, 1}));
  });
  const Operands terms = several(size, [&] { return integer(); });
  const int d = between(-3, 5);
  post_controlled("int_lin_" + relation.first, list(factors) + "," + list(terms) + "," + std::to_string(d),
                  [=](const Values& v) {
                    int sum = 0;
                    for (int i = 0; i < size; ++i) sum += factors[i].number * terms[i](v);
                    return relation.second(sum, d);
                  });
}

void ModelMaker::add_boolean_constraint() {
  const Operands a = several(between(0, 3), [&] { return boolean(); });
  const Operands b = several(2, [&] { return boolean(); });
  const std::string pair = b[0].text + "," + b[1].text;
  const auto relation = pick(kRelations);
  const Operand x = integer();
  switch (between(0, 9)) {
    case 0:
      return post_controlled("bool_clause", list(a) + "," + list(b),
                             [=](const Values& v) { return count_true(a, v) > 0 || count_true(b, v) < 2; });
    case 1:
      return post_controlled(
          "array_bool_and", list(a), [=](const Values& v) { return count_true(a, v) == std::ssize(a); },
          true);
    case 2:
      return post_controlled(
          "array_bool_or", list(a), [=](const Values& v) { return count_true(a, v) > 0; }, true);
    case 3:
      return post_controlled(
          "array_bool_xor", list(a), [=](const Values& v) { return count_true(a, v) % 2 == 1; }, true);
    case 4:
      return post_controlled(
          "bool_xor", pair, [=](const Values& v) { return count_true(b, v) == 1; }, true);
    case 5:
      return post_controlled(
          "bool_and", pair, [=](const Values& v) { return count_true(b, v) == 2; }, true);
    case 6:
      return post("bool_not", pair, [=](const Values& v) { return count_true(b, v) == 1; });
    case 7:
      return post("bool2int", b[0].text + "," + x.text, [=](const Values& v) { return b[0](v) == x(v); });
    case 8:
      return post_controlled("bool_lin_" + relation.first, "[2,-1]," + list(b) + "," + x.text,
                             [=](const Values& v) { return relation.second(2 * b[0](v) - b[1](v), x(v)); });
    default:
      return post_controlled("bool_" + relation.first, pair,
                             [=](const Values& v) { return relation.second(b[0](v), b[1](v)); });
  }
}

void ModelMaker::add_function() {
  const Operands items = several(between(1, 3), [&] { return integer(); });
  const Operand x = integer();
  const Operand y = integer();
  const Operand z = integer();
  const std::string three = x.text + "," + y.text + "," + z.text;
  const auto relation = pick(kRelations);
  switch (between(0, 9)) {
    case 0:
      return post("int_max", three, [=](const Values& v) { return std::max(x(v), y(v)) == z(v); });
    case 1:
      return post("array_int_minimum", x.text + "," + list(items), [=](const Values& v) {
        const Values all = evaluate(items, v);
        return *std::min_element(all.begin(), all.end()) == x(v);
      });
    case 2:
      return post("int_abs", x.text + "," + y.text, [=](const Values& v) { return std::abs(x(v)) == y(v); });
    case 3:
    case 4:
      return post("array_var_int_element", x.text + "," + list(items) + "," + y.text, [=](const Values& v) {
        return x(v) >= 1 && x(v) <= std::ssize(items) && items[x(v) - 1](v) == y(v);
      });
    case 5:
      return post_controlled("set_in", x.text + ",{-1,1,2,4}", [=](const Values& v) {
        return std::set{-1, 1, 2, 4}.contains(x(v));
      });
    case 6:
      return post("int_plus", three, [=](const Values& v) { return x(v) + y(v) == z(v); });
    case 7:
      return post("int_times", x.text + ",2," + y.text, [=](const Values& v) { return 2 * x(v) == y(v); });
    default:
      return post_controlled("int_" + relation.first, x.text + "," + y.text,
                             [=](const Values& v) { return relation.second(x(v), y(v)); });
  }
}

// As the compiler writes it: two introduced Booleans and a clause.
void ModelMaker::add_either_or() {
  const Operands pair = several(2, [&] { return integer(); });
  const bool ordering = between(0, 2) != 0;
  std::array<Test, 2> sides;
  std::string names;
  for (int side = 0; side < 2; ++side) {
    const Operand x = ordering ? pair[side] : integer();
    const Operand y = ordering ? pair[1 - side] : integer();
    const int a = ordering ? 1 : pick(std::array{-1, 1});
    const int d = -between(ordering ? 0 : -2, 3);
    const std::string name = "h" + std::to_string(introduced_++);
    declarations_ += "var bool: " + name + " :: var_is_introduced;\n";
    constraints_ += std::string("constraint utvpi_le_") + pick(std::array{"imp", "reif"}) + "(" +
                    std::to_string(a) + "," + x.text + ",-1," + y.text + "," + std::to_string(d) + "," +
                    name + ");\n";
    sides[side] = [=](const Values& v) { return a * x(v) - y(v) <= d; };
    names += (side == 0 ? "" : ",") + name;
  }
  post("bool_clause", "[" + names + "],[]", [=](const Values& v) { return sides[0](v) || sides[1](v); });
}

void ModelMaker::add_resource() {
  const int size = between(2, std::max(3, integers_ - 1));
  const int first = between(0, integers_ - 1);
  int task = 0;
  const Operands start = several(size, [&] {
    const int number = (first + task++) % integers_;
    return between(0, 9) == 0 ? integer() : Operand{true, number, "v" + std::to_string(number)};
  });
  const auto amount = [&] {
    return between(0, 9) == 0 ? integer() : constant(between(0, 7) == 0 ? 0 : between(1, 3));
  };
  const Operands duration = several(size, amount);
  const Operands present = several(size, [&] {
    return between(0, 3) == 0 ? boolean() : Operand{false, 1, "true"};
  });
  const auto natural = [](const Operands& operands, const Values& v) {
    return std::all_of(operands.begin(), operands.end(), [&](const Operand& each) { return each(v) >= 0; });
  };
  const std::string tasks = list(start) + "," + list(duration) + ",";
  if (between(0, 1) == 0) {
    const bool strict = between(0, 1) == 0;
    return post(
        "utvpi_disjunctive", tasks + list(present) + (strict ? ",true" : ",false"), [=](const Values& v) {
          const auto counts = [&](int i) { return present[i](v) == 1 && (strict || duration[i](v) > 0); };
          const auto before = [&](int i, int j) { return start[i](v) + duration[i](v) <= start[j](v); };
          for (int i = 0; i < size; ++i) {
            for (int j = 0; j < i; ++j) {
              if (counts(i) && counts(j) && !before(i, j) && !before(j, i)) return false;
            }
          }
          return natural(duration, v);
        });
  }
  const Operands demand = several(size, amount);
  const Operand capacity = between(0, 5) == 0 ? integer() : constant(between(2, 5));
  post("utvpi_cumulative", tasks + list(demand) + "," + list(present) + "," + capacity.text,
       [=](const Values& v) {
         for (const Operand& time : start) {
           int height = 0;
           for (int i = 0; i < size; ++i) {
             if (start[i](v) <= time(v) && time(v) < start[i](v) + duration[i](v))
               height += present[i](v) * demand[i](v);
           }
           if (height > capacity(v)) return false;
         }
         return natural(duration, v) && natural(demand, v);
       });
}

void ModelMaker::add_any_constraint() {
  (this->*pick(std::array{&ModelMaker::add_comparison, &ModelMaker::add_comparison,
                          &ModelMaker::add_boolean_constraint, &ModelMaker::add_function,
                          &ModelMaker::add_either_or, &ModelMaker::add_resource}))();
}

void ModelMaker::add_satisfiable(void (ModelMaker::*add)()) {
  const ModelMaker before = *this;
  for ((this->*add)(); !holds(witness_); (this->*add)()) {
    tests_ = before.tests_;
    declarations_ = before.declarations_;
    constraints_ = before.constraints_;
  }
}

bool ModelMaker::holds(const Values& values) const {
  for (std::size_t i = 0; i < domains_.size(); ++i) {
    if (!std::binary_search(domains_[i].begin(), domains_[i].end(), values[i])) return false;
  }
  return std::all_of(tests_.begin(), tests_.end(), [&](const Test& test) { return test(values); });
}

std::set<Values> ModelMaker::brute_force() const {
  std::set<Values> solutions;
  Values values(domains_.size());
  const std::function<void(std::size_t)> assign = [&](std::size_t next) {
    if (next == values.size()) {
      if (holds(values)) solutions.insert(values);
      return;
    }
    for (const int value : domains_[next]) {
      values[next] = value;
      assign(next + 1);
    }
  };
  assign(0);
  return solutions;
}

}  // namespace utvpi::testing
