#include "tests/solver/random/model_maker.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <span>

namespace utvpi::testing {
namespace {

const std::map<std::string, std::function<bool(Exact, Exact)>> kRelations{
    {"eq", std::equal_to<>()}, {"ne", std::not_equal_to<>()},  {"le", std::less_equal<>()},
    {"lt", std::less<>()},     {"ge", std::greater_equal<>()}, {"gt", std::greater<>()}};

Exact dot(const ModelMaker::Operands& factors, const ModelMaker::Operands& terms, const Values& values) {
  Exact sum = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) sum += factors[i].number * terms[i](values);
  return sum;
}

bool natural(const ModelMaker::Operands& operands, const Values& values) {
  return std::all_of(operands.begin(), operands.end(), [&](const auto& each) { return each(values) >= 0; });
}

int count_true(const ModelMaker::Operands& operands, const Values& values) {
  return static_cast<int>(
      std::count_if(operands.begin(), operands.end(), [&](const auto& each) { return each(values) == 1; }));
}

}  // namespace

ModelMaker::ModelMaker(unsigned seed, int integers, int booleans, int width, bool wide)
    : random_(seed), integers_(integers), wide_(wide), domains_(integers + booleans, {0, 1}) {
  for (Values& domain : std::span(domains_).first(integers)) {
    const bool holes = between(0, 3) == 0;
    const int low = between(-2, 1);
    const int high = low + between(width / 2, width);
    std::set<std::int64_t> values;
    std::int64_t moved = shift();
    for (int value = low; value <= high; ++value) {
      if (between(0, 3) == 0) moved = shift();
      if (!holes || value == low || between(0, 2) != 0) values.insert(moved + value);
    }
    domain.assign(values.begin(), values.end());
  }
  for (const Values& domain : domains_) witness_.push_back(pick(domain));
}

Values ModelMaker::evaluate(const Operands& operands, const Values& values) {
  Values result;
  for (const Operand& operand : operands) result.push_back(static_cast<std::int64_t>(operand(values)));
  return result;
}

std::int64_t ModelMaker::shift(bool natural) {
  constexpr std::int64_t kNearLimit = (std::int64_t{1} << 62) - 8;
  if (!wide_ || between(0, 1) == 0) return 0;
  return pick(std::array{kNearLimit, kNearLimit / 2, std::int64_t{1} << 32}) *
         (natural ? 1 : pick(std::array{-1, 1}));
}

void ModelMaker::set_range(int number, int low, int high) {
  domains_[number].resize(high - low + 1);
  std::iota(domains_[number].begin(), domains_[number].end(), low);
}

void ModelMaker::name_constraints() {
  for (std::size_t index = 0; index < constraints_.size(); ++index) {
    const std::string name = " :: mzn_constraint_name(\"c" + std::to_string(index) + "\")";
    std::string& text = constraints_[index].text;
    for (auto end = text.find(';'); end != std::string::npos; end = text.find(';', end + name.size() + 1))
      text.insert(end, name);
  }
}

std::string ModelMaker::text(const std::string& goal) const {
  std::string text;
  for (int number = 0; number < std::ssize(domains_); ++number) {
    const Values& domain = domains_[number];
    std::string type = std::to_string(domain.front()) + ".." + std::to_string(domain.back());
    if (domain.back() - domain.front() >= std::ssize(domain)) {
      type.clear();
      for (const std::int64_t value : domain) type += (type.empty() ? "{" : ",") + std::to_string(value);
      type += "}";
    }
    text +=
        "var " + (number < integers_ ? type : "bool") + ": " + variable(number).text + " :: output_var;\n";
  }
  for (const Item& item : constraints_) text += item.declarations;
  for (const Item& item : constraints_) text += item.text;
  return text + "solve " + goal + ";\n";
}

ModelMaker::Operand ModelMaker::integer() {
  return between(0, 11) == 0 ? constant(shift() + between(-1, 3))
                             : variable(between(first_free_, integers_ - 1));
}

ModelMaker::Operand ModelMaker::boolean() {
  const int number = between(integers_, static_cast<int>(domains_.size()) - 1);
  if (between(0, 7) != 0) return variable(number);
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
  constraints_.push_back({"", "constraint " + name + "(" + arguments + ");\n", test});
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
    return constant((between(1, largest) + (largest > 1 ? shift(true) / 8 : 0)) * pick(std::array{-1, 1}));
  });
  const Operands terms = several(size, [&] { return integer(); });
  const std::int64_t d = shift() + between(-3, 5);
  post_controlled("int_lin_" + relation.first, list(factors) + "," + list(terms) + "," + std::to_string(d),
                  [=](const Values& v) { return relation.second(dot(factors, terms, v), d); });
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
      return post("int_abs", x.text + "," + y.text,
                  [=](const Values& v) { return std::max(x(v), -x(v)) == y(v); });
    case 3:
    case 4:
      return post("array_var_int_element", x.text + "," + list(items) + "," + y.text, [=](const Values& v) {
        return x(v) >= 1 && x(v) <= std::ssize(items) && items[x(v) - 1](v) == y(v);
      });
    case 5:
      return post_controlled("set_in", x.text + ",{-1,1,2,4}", [=](const Values& v) {
        return std::set<Exact>{-1, 1, 2, 4}.contains(x(v));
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
  Item item;
  for (int side = 0; side < 2; ++side) {
    const Operand x = ordering ? pair[side] : integer();
    const Operand y = ordering ? pair[1 - side] : integer();
    const int a = ordering ? 1 : pick(std::array{-1, 1});
    const std::int64_t d = shift() - between(ordering ? 0 : -2, 3);
    const std::string name = "h" + std::to_string(introduced_++);
    item.declarations += "var bool: " + name + " :: var_is_introduced;\n";
    item.text += std::string("constraint utvpi_le_") + pick(std::array{"imp", "reif"}) + "(" +
                 std::to_string(a) + "," + x.text + ",-1," + y.text + "," + std::to_string(d) + "," + name +
                 ");\n";
    sides[side] = [=](const Values& v) { return a * x(v) - y(v) <= d; };
    names += (side == 0 ? "" : ",") + name;
  }
  item.text += "constraint bool_clause([" + names + "],[]);\n";
  item.test = [=](const Values& v) { return sides[0](v) || sides[1](v); };
  constraints_.push_back(std::move(item));
}

void ModelMaker::add_dense_clauses() {
  constexpr Exact kLargest = (Exact{1} << 62) - 2;
  for (int count = between(60, 200); count > 0; --count) {
    std::vector<Test> sides;
    std::string names;
    Item item;
    while (sides.size() < 3) {
      const Operand x = variable(between(0, integers_ - 1));
      const Operand y = variable(between(0, integers_ - 1));
      const int a = pick(std::array{-1, 1});
      const Exact near = Exact{a} * pick(domains_[x.number]) - pick(domains_[y.number]);
      if (x.number == y.number || near > kLargest || near < -kLargest) continue;
      const auto d = static_cast<std::int64_t>(near) - between(0, 1);
      const std::string name = "h" + std::to_string(introduced_++);
      item.declarations += "var bool: " + name + " :: var_is_introduced;\n";
      item.text += "constraint utvpi_le_imp(" + std::to_string(a) + "," + x.text + ",-1," + y.text + "," +
                   std::to_string(d) + "," + name + ");\n";
      names += (sides.empty() ? "" : ",") + name;
      sides.emplace_back([=](const Values& v) { return a * x(v) - y(v) <= d; });
    }
    item.text += "constraint bool_clause([" + names + "],[]);\n";
    item.test = [=](const Values& v) { return sides[0](v) || sides[1](v) || sides[2](v); };
    if (item.test(witness_) || between(0, 19) == 0) constraints_.push_back(std::move(item));
  }
}

void ModelMaker::post_at_most(const Operands& weights, const Operands& terms, std::int64_t most) {
  post("int_lin_le", list(weights) + "," + list(terms) + "," + std::to_string(most),
       [=](const Values& v) { return dot(weights, terms, v) <= most; });
}

void ModelMaker::post_disjunctive(const Operands& start, const Operands& duration, const Operands& present,
                                  bool strict) {
  post("utvpi_disjunctive",
       list(start) + "," + list(duration) + "," + list(present) + (strict ? ",true" : ",false"),
       [=](const Values& v) {
         const auto counts = [&](int i) { return present[i](v) == 1 && (strict || duration[i](v) > 0); };
         const auto before = [&](int i, int j) { return start[i](v) + duration[i](v) <= start[j](v); };
         for (int i = 0; i < std::ssize(start); ++i) {
           for (int j = 0; j < i; ++j) {
             if (counts(i) && counts(j) && !before(i, j) && !before(j, i)) return false;
           }
         }
         return natural(duration, v);
       });
}

void ModelMaker::post_cumulative(const Operands& start, const Operands& duration, const Operands& demand,
                                 const Operands& present, const Operand& capacity) {
  post("utvpi_cumulative",
       list(start) + "," + list(duration) + "," + list(demand) + "," + list(present) + "," + capacity.text,
       [=](const Values& v) {
         for (const Operand& time : start) {
           Exact height = 0;
           for (int i = 0; i < std::ssize(start); ++i) {
             if (start[i](v) <= time(v) && time(v) < start[i](v) + duration[i](v))
               height += present[i](v) * demand[i](v);
           }
           if (height > capacity(v)) return false;
         }
         return natural(duration, v) && natural(demand, v);
       });
}

void ModelMaker::add_resource() {
  const int usable = integers_ - first_free_;
  const int size = between(2, std::max(3, usable - 1));
  int next = between(0, usable - 1);
  const Operands start =
      several(size, [&] { return between(0, 9) == 0 ? integer() : variable(first_free_ + next++ % usable); });
  const auto amount = [&](bool small) {
    if (between(0, 9) == 0 && !(small && wide_)) return integer();
    return constant((small ? 0 : shift(true)) + (between(0, 7) == 0 ? 0 : between(1, 3)));
  };
  const Operands duration = several(size, [&] { return amount(false); });
  const Operands present = several(size, [&] {
    return between(0, 3) == 0 ? boolean() : Operand{false, 1, "true"};
  });
  if (between(0, 1) == 0) return post_disjunctive(start, duration, present, between(0, 1) == 0);
  const Operands demand = several(size, [&] { return amount(true); });
  post_cumulative(start, duration, demand, present, between(0, 5) == 0 ? integer() : constant(between(2, 5)));
}

void ModelMaker::add_busy_resource() {
  int next = first_free_;
  const Operands start =
      several(std::min(integers_ - first_free_, between(5, 6)), [&] { return variable(next++); });
  const auto small = [&] { return constant(between(1, 3)); };
  const int size = static_cast<int>(start.size());
  const Operands duration = several(size, small);
  const Operands demand = several(size, small);
  post_cumulative(start, duration, demand, Operands(size, {false, 1, "true"}), constant(between(3, 4)));
}

void ModelMaker::add_weighted_objective() {
  const int least = pick(std::array{1, -2});
  int next = 1;
  const Operands terms = several(integers_ - 1, [&] { return variable(next++); });
  const Operands weights = several(integers_ - 1, [&] { return constant(between(least, 3)); });
  set_range(0, -500, 500);
  first_free_ = 1;
  witness_[0] = static_cast<std::int64_t>(dot(weights, terms, witness_));
  post("int_lin_eq", "[-1," + list(weights).substr(1) + ",[v0," + list(terms).substr(1) + ",0",
       [=](const Values& v) { return dot(weights, terms, v) == v[0]; });
}

void ModelMaker::add_job_shop(int jobs, int machines) {
  const int horizon = between(4, 9) * jobs;
  for (int number = 0; number < integers_; ++number) set_range(number, 0, horizon);
  first_free_ = 1;
  std::vector<Operands> start(machines);
  std::vector<Operands> duration(machines);
  for (int job = 0; job < jobs; ++job) {
    const int first_machine = between(0, machines - 1);
    const int direction = pick(std::array{1, machines - 1});
    for (int step = 0; step < machines; ++step) {
      const int machine = (first_machine + direction * step) % machines;
      const Operand own = start[machine].emplace_back(variable(1 + job * machines + step));
      const Operand next = variable(step + 1 == machines ? 0 : 2 + job * machines + step);
      const Operand length = duration[machine].emplace_back(constant(between(1, 6)));
      post("utvpi_le", "1," + own.text + ",-1," + next.text + ",-" + length.text,
           [=](const Values& v) { return own(v) + length(v) <= next(v); });
    }
  }
  for (int machine = 0; machine < machines; ++machine)
    post_disjunctive(start[machine], duration[machine], Operands(jobs, {false, 1, "true"}), true);
}

void ModelMaker::add_colouring() {
  add_weighted_objective();
  for (int number = 1; number < integers_; ++number) set_range(number, between(0, 1), between(4, 6));
  for (int count = between(1, 3) * integers_; count > 0; --count) {
    const int first = between(1, integers_ - 2);
    const Operand x = variable(first);
    const Operand y = variable(between(first + 1, integers_ - 1));
    post("int_ne", x.text + "," + y.text, [=](const Values& v) { return x(v) != y(v); });
  }
  const Operands chain = several(integers_, [&] { return integer(); });
  post("utvpi_seq_precede_chain", list(chain), [=](const Values& v) {
    std::set<Exact> seen;
    return std::all_of(chain.begin(), chain.end(), [&](const Operand& item) {
      seen.insert(item(v));
      return item(v) <= 1 || seen.contains(item(v) - 1);
    });
  });
}

void ModelMaker::add_any_constraint() {
  (this->*pick(std::array{&ModelMaker::add_comparison, &ModelMaker::add_comparison,
                          &ModelMaker::add_boolean_constraint, &ModelMaker::add_function,
                          &ModelMaker::add_either_or, &ModelMaker::add_resource}))();
}

void ModelMaker::add_satisfiable(void (ModelMaker::*add)()) {
  for ((this->*add)(); !constraints_.back().test(witness_); (this->*add)()) constraints_.pop_back();
}

bool ModelMaker::holds(const Values& values) const {
  for (std::size_t i = 0; i < domains_.size(); ++i) {
    if (!std::binary_search(domains_[i].begin(), domains_[i].end(), values[i])) return false;
  }
  return std::all_of(constraints_.begin(), constraints_.end(),
                     [&](const Item& item) { return item.test(values); });
}

std::set<Values> ModelMaker::brute_force() const {
  std::set<Values> solutions;
  Values values(domains_.size());
  const std::function<void(std::size_t)> assign = [&](std::size_t next) {
    if (next == values.size()) {
      if (holds(values)) solutions.insert(values);
      return;
    }
    for (const std::int64_t value : domains_[next]) {
      values[next] = value;
      assign(next + 1);
    }
  };
  assign(0);
  return solutions;
}

}  // namespace utvpi::testing
