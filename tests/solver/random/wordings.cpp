// Ways to write a schedule that presolve rewrites, and near misses of them.
#include <array>
#include <utility>

#include "tests/solver/random/model_maker.hpp"

namespace utvpi::testing {

void ModelMaker::add_wording() {
  (this->*pick(std::array{&ModelMaker::add_switched_precedence, &ModelMaker::add_switched_precedence,
                          &ModelMaker::add_compared_tasks, &ModelMaker::add_rectangles_in_rows}))();
}

// The constant is often too small to switch the precedence off.
void ModelMaker::add_switched_precedence() {
  Operands terms = integers(2, 3);
  Operands weights{constant(1), constant(-1)};
  if (terms.size() == 3) weights.push_back(constant(pick(std::array{1, 1, -1, 2})));
  std::int64_t most = -between(-1, 3);
  Item links;
  for (int count = between(1, 3); count > 0; --count) {
    Operand& flag = terms.emplace_back(boolean());
    const std::string name = "h" + std::to_string(introduced_++);
    links.declarations += "var 0..1: " + name + " :: var_is_introduced;\n";
    links.text += "constraint bool2int(" + std::exchange(flag.text, name) + "," + name + ");\n";
    weights.push_back(constant(pick(std::array{3, 4, 6, 9, 1000}) * pick(std::array{-1, 1})));
    most += std::max<std::int64_t>(weights.back().number, 0);
  }
  post_at_most(weights, terms, most);
  constraints_.back().declarations = links.declarations;
  constraints_.back().text += links.text;
}

void ModelMaker::add_compared_tasks() {
  const Operands start = integers(2, 3);
  const int size = static_cast<int>(start.size());
  const auto amount = [&] { return between(0, 7) == 0 && !wide_ ? integer() : constant(between(0, 3)); };
  const Operands duration = several(size, amount);
  const Operands demand = several(size, amount);
  const Operands present = several(size, [&] {
    return between(0, 7) == 0 ? boolean() : Operand{false, 1, "true"};
  });
  post_cumulative(start, duration, demand, present, constant(between(2, 4)));
  const Operand& a = start[0];
  const Operand& b = start[1];
  const int most = between(-2, 3);
  post_controlled("int_lin_le", "[1,-1]," + list({a, b}) + "," + std::to_string(most),
                  [=](const Values& v) { return a(v) - b(v) <= most; });
}

void ModelMaker::add_rectangles_in_rows() {
  const Operands x = integers(2, 4);
  const int size = static_cast<int>(x.size());
  const Operands row = several(size, [&] { return constant(between(0, 2)); });
  const Operands width =
      several(size, [&] { return between(0, 5) == 0 && !wide_ ? integer() : constant(between(0, 3)); });
  const Operands height = several(size, [&] { return constant(between(0, 11) == 0 ? 0 : between(1, 2)); });
  between(0, 1) == 0 ? post_rectangles(x, width, row, height) : post_rectangles(row, height, x, width);
}

}  // namespace utvpi::testing
