#include "tests/predicates/oracle.hpp"

#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

Oracle& oracle() {
  static Oracle all;
  return all;
}

std::string plain_form(const std::string& predicate) {
  return oracle().of.contains(predicate) ? predicate : predicate.substr(0, predicate.rfind('_'));
}

Ranges each_member(const Ranges& ranges) {
  Ranges members;
  for (const Range range : ranges) {
    for (auto member = range.min; member <= range.max; ++member) members.push_back({member, member});
  }
  return members;
}

Ground ground_of(const Model& model, Value value, const Solution& assignment) {
  Ground ground;
  if (value.kind == Value::Kind::Array) {
    for (const Value item : model.items(value)) {
      Ground element = ground_of(model, item, assignment);
      ground.numbers.push_back(element.number);
      ground.sets.push_back(std::move(element.members));
    }
  } else if (value.kind == Value::Kind::Set ||
             (value.is_variable() && assignment.sets.contains(value.number))) {
    const Ranges& set = value.is_variable() ? assignment.sets.at(value.number) : model.sets[value.number];
    for (const Range member : each_member(set)) ground.members.insert(member.min);
  } else {
    ground.number = value.is_variable() ? assignment.integers[value.number] : model.integer(value);
  }
  return ground;
}

void assign_from(int index, const Model& model, Solution& assignment,
                 const std::function<void(const Solution&)>& visit) {
  if (index == std::ssize(model.variables)) return visit(assignment);
  const Ranges members = each_member(model.variables[index].domain);
  if (model.variables[index].type != Variable::Type::Set) {
    for (const Range member : members) {
      assignment.integers[index] = member.min;
      assign_from(index + 1, model, assignment, visit);
    }
    return;
  }
  for (unsigned chosen = 0; chosen < 1U << members.size(); ++chosen) {
    Ranges& set = assignment.sets[index] = {};
    for (std::size_t i = 0; i < members.size(); ++i) {
      if ((chosen >> i & 1U) == 0) continue;
      if (set.empty() || set.back().max + 1 != members[i].min) set.push_back(members[i]);
      set.back().max = members[i].max;
    }
    assign_from(index + 1, model, assignment, visit);
  }
}

}  // namespace

Family::Family(void (*enter)(Oracle&)) { enter(oracle()); }

Hints hints_for(const std::string& predicate) { return oracle().hints[plain_form(predicate)]; }

bool oracle_accepts(const Model& model, const Constraint& constraint, const Solution& assignment) {
  std::vector<Ground> arguments;
  for (const Value value : model.items(constraint.arguments))
    arguments.push_back(ground_of(model, value, assignment));
  const std::string& name = model.predicate(constraint).name;
  const std::string plain = plain_form(name);
  const bool holds = oracle().of.at(plain)(arguments);
  if (plain == name) return holds;
  const bool control = arguments.back().number != 0;
  return name.ends_with("_imp") ? !control || holds : control == holds;
}

void for_each_assignment(const Model& model, const std::function<void(const Solution&)>& visit) {
  Solution assignment{std::vector<Integer>(model.variables.size())};
  if (!model.empty_domain) assign_from(0, model, assignment, visit);
}

std::vector<Solution> solutions_by_brute_force(const Model& model) {
  std::vector<Solution> solutions;
  for_each_assignment(model, [&](const Solution& assignment) {
    const auto holds = [&](const Constraint& each) { return oracle_accepts(model, each, assignment); };
    if (std::all_of(model.constraints.begin(), model.constraints.end(), holds))
      solutions.push_back(assignment);
  });
  return solutions;
}

}  // namespace utvpi::detail::flatzinc::test
