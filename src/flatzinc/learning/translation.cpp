#include "flatzinc/learning/translation.hpp"

#include <algorithm>
#include <functional>
#include <map>

#include "flatzinc/learning/encoder.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using learning::kFalse;
using learning::kTrue;
using learning::kZero;
using learning::Literal;
using learning::Task;
using Control = Encoder::Control;
using Literals = Encoder::Literals;

class Translator {
 public:
  Translator(const Model& model, Translation& result)
      : model_(model), result_(result), problem_(result.problem), encoder_(problem_), linear_reader_(model) {
    add_boolean_rules();
    add_integer_rules();
    add_resource_rules();
  }

  void run() {
    std::vector<const Rule*> rule_of;
    for (const std::string& name : model_.predicates) {
      const auto found = rules_.find(name);
      rule_of.push_back(found == rules_.end() ? nullptr : &found->second);
    }
    for (const Constraint& constraint : model_.constraints) {
      if (rule_of[constraint.predicate] == nullptr && linear_reader_.rows(constraint) == 0 &&
          model_.predicate(constraint) != "utvpi_le_all") {
        return refuse(constraint, "");
      }
    }
    result_.views = make_views(model_, problem_);
    for (const Constraint& constraint : model_.constraints) {
      arguments_ = model_.items(constraint.arguments);
      if (const Rule* rule = rule_of[constraint.predicate]) {
        rule->encode(control(rule->mode));
      } else if (!encode_linear(constraint)) {
        return refuse(constraint, ", whose sums can pass 61 bits");
      }
    }
    if (model_.goal == Goal::Satisfy) return;
    result_.cost = model_.goal == Goal::Minimize ? view(model_.objective) : -view(model_.objective);
    problem_.objective = result_.cost.node;
  }

 private:
  using Encode = std::function<void(Control)>;
  struct Rule {
    Encode encode;
    Mode mode;  // unless it is Always, the last argument controls the constraint
  };

  void refuse(const Constraint& constraint, const std::string& detail) {
    result_.obstacle =
        std::string(model_.row(constraint).called) + " on line " + std::to_string(constraint.line) + detail;
  }

  [[nodiscard]] View view(Value value) const {
    return value.is_variable() ? result_.views[value.number] : View{kZero, value.number};
  }
  [[nodiscard]] Literal truth(Value value) const { return view(value).at_least(1); }
  [[nodiscard]] View view(std::size_t argument) const { return view(arguments_[argument]); }
  [[nodiscard]] Literal truth(std::size_t argument) const { return truth(arguments_[argument]); }

  [[nodiscard]] std::vector<View> views(std::size_t argument) const {
    std::vector<View> all;
    for (const Value value : model_.items(arguments_[argument])) all.push_back(view(value));
    return all;
  }

  [[nodiscard]] Literals truths(std::size_t argument) const {
    Literals all;
    for (const Value value : model_.items(arguments_[argument])) all.push_back(truth(value));
    return all;
  }

  [[nodiscard]] Control control(Mode mode) const {
    if (mode == Mode::Always) return {};
    const Literal literal = truth(arguments_.back());
    return {literal, mode == Mode::Equivalent ? !literal : kFalse};
  }

  bool encode_linear(const Constraint& constraint) {
    for (std::size_t row = 0; row < linear_reader_.rows(constraint); ++row) {
      if (!linear_reader_.read(constraint, row, linear_)) return false;
      terms_.clear();
      __extension__ __int128 d = linear_.d;
      for (const auto& [coefficient, variable] : linear_.terms) {
        terms_.push_back({coefficient, result_.views[variable].node});
        d -= __extension__ __int128{coefficient} * result_.views[variable].offset;
      }
      constexpr Weight kLimit = Weight{1} << 61;
      if (d <= -kLimit || d >= kLimit) return false;
      if (!encoder_.linear(terms_, linear_.relation, static_cast<Weight>(d), control(linear_.mode)))
        return false;
    }
    return true;
  }

  void add(const std::string& name, const Encode& encode, Mode mode = Mode::Always) {
    rules_[name] = {encode, mode};
  }

  // `name`, with its _reif and _imp forms.
  void add_reifiable(const std::string& name, const Encode& encode) {
    add(name, encode);
    add(name + "_reif", encode, Mode::Equivalent);
    add(name + "_imp", encode, Mode::Implied);
  }

  // `name`, whose last argument is its result, with its _imp form.
  void add_function(const std::string& name, const Encode& encode) {
    add(name, encode, Mode::Equivalent);
    add(name + "_imp", encode, Mode::Implied);
  }

  void add_boolean_rules() {
    const Encode differ = [this](Control when) { encoder_.odd(Literals{truth(0), truth(1)}, when); };
    const Encode same = [differ](Control when) { differ(!when); };
    const Encode implies = [this](Control when) { encoder_.any_of({!truth(0), truth(1)}, when); };
    const Encode follows = [this](Control when) { encoder_.any_of({truth(0), !truth(1)}, when); };
    add_reifiable("bool_eq", same);
    add_reifiable("bool_ne", differ);
    add_reifiable("bool_le", implies);
    add_reifiable("bool_ge", follows);
    add_reifiable("bool_gt", [implies](Control when) { implies(!when); });
    add_reifiable("bool_lt", [follows](Control when) { follows(!when); });
    add("bool_not", differ);
    add("bool_right_imp", implies, Mode::Equivalent);
    add("bool_left_imp", follows, Mode::Equivalent);
    add_function("bool_xor", differ);
    add_function("bool_and", [this](Control when) { encoder_.all_of({truth(0), truth(1)}, when); });
    add_function("bool_or", [this](Control when) { encoder_.any_of({truth(0), truth(1)}, when); });
    add_function("array_bool_and", [this](Control when) { encoder_.all_of(truths(0), when); });
    add_function("array_bool_or", [this](Control when) { encoder_.any_of(truths(0), when); });
    add_function("array_bool_xor", [this](Control when) { encoder_.odd(truths(0), when); });
    add_reifiable("bool_clause", [this](Control when) {
      Literals literals = truths(0);
      for (const Literal literal : truths(1)) literals.push_back(!literal);
      encoder_.any_of(std::move(literals), when);
    });
  }

  void extremum(bool greatest, View result, std::vector<View> operands) {
    for (View& operand : operands) operand = greatest ? operand : -operand;
    encoder_.maximum(greatest ? result : -result, operands);
  }

  void chain(const std::vector<View>& items, bool rising, bool falling) {
    for (std::size_t i = 1; i < items.size(); ++i) {
      if (rising) encoder_.ordered(kTrue, items[i - 1], items[i]);
      if (falling) encoder_.ordered(kTrue, items[i], items[i - 1]);
    }
  }

  void add_integer_rules() {
    add("bool2int", [this](Control) { chain({view(0), view(1)}, true, true); });
    add("all_equal_int", [this](Control) { chain(views(0), true, true); });
    add("int_max", [this](Control) { extremum(true, view(2), {view(0), view(1)}); });
    add("int_min", [this](Control) { extremum(false, view(2), {view(0), view(1)}); });
    add("array_int_maximum", [this](Control) { extremum(true, view(0), views(1)); });
    add("array_int_minimum", [this](Control) { extremum(false, view(0), views(1)); });
    add("int_abs", [this](Control) {
      problem_.add_clause({view(1).at_least(0)});
      extremum(true, view(1), {view(0), -view(0)});
    });
    for (const std::string type : {"int", "bool"}) {
      add("increasing_" + type, [this](Control) { chain(views(0), true, false); });
      add("decreasing_" + type, [this](Control) { chain(views(0), false, true); });
      for (const std::string& name : {"array_" + type + "_element", "array_var_" + type + "_element"}) {
        add(name, [this](Control) { encoder_.element(view(0), views(1), view(2)); });
      }
    }
    for (const std::string name : {"set_in", "int_in"}) {
      add_reifiable(
          name, [this](Control when) { encoder_.member(view(0), model_.sets[arguments_[1].number], when); });
    }
  }

  // The columns are argument numbers, or kAbsent where every task has a 1.
  static constexpr std::size_t kAbsent = SIZE_MAX;
  std::vector<Task> tasks(std::size_t duration, std::size_t demand, std::size_t present) {
    std::vector<Task> all;
    for (std::size_t row = 0; row < model_.items(arguments_[0]).size(); ++row) {
      const auto cell = [&](std::size_t column) {
        return column == kAbsent ? View{kZero, 1} : view(model_.items(arguments_[column])[row]);
      };
      problem_.add_clause({cell(duration).at_least(0)});
      problem_.add_clause({cell(demand).at_least(0)});
      all.push_back({encoder_.node_for(cell(0)), encoder_.node_for(cell(duration)),
                     encoder_.node_for(cell(demand)), cell(present).at_least(1)});
    }
    return all;
  }

  void cumulative(std::size_t present) {
    std::vector<Task> all = tasks(1, 2, present);
    if (all.empty()) return;
    problem_.add_clause({view(arguments_.back()).at_least(0)});
    problem_.cumulatives.push_back({std::move(all), encoder_.node_for(view(arguments_.back()))});
  }

  void add_resource_rules() {
    const auto disjunctive = [this](std::size_t duration, std::size_t present, bool strict) {
      problem_.disjunctives.push_back({tasks(duration, kAbsent, present), strict});
    };
    add("utvpi_disjunctive", [=, this](Control) { disjunctive(1, 2, arguments_[3].number != 0); });
    add("schedule_unary", [=](Control) { disjunctive(1, kAbsent, true); });
    add("schedule_unary_optional", [=](Control) { disjunctive(1, 2, true); });
    add("utvpi_cumulative", [this](Control) { cumulative(3); });
    add("schedule_cumulative_optional", [this](Control) { cumulative(3); });
    add("cumulatives", [this](Control) { cumulative(kAbsent); });
    // MiniZinc writes a resource of unit tasks this way. In other models Gecode's own serves better.
    const auto is_resource = [](const std::string& name) {
      return name == "utvpi_disjunctive" || name == "utvpi_cumulative";
    };
    if (std::any_of(model_.predicates.begin(), model_.predicates.end(), is_resource)) {
      add("all_different_int", [=](Control) { disjunctive(kAbsent, kAbsent, true); });
    }
  }

  const Model& model_;
  Translation& result_;
  learning::Problem& problem_;
  Encoder encoder_;
  LinearReader linear_reader_;
  std::map<std::string, Rule> rules_;
  std::span<const Value> arguments_;  // of the constraint in hand
  Linear linear_;
  std::vector<learning::Term> terms_;
};

}  // namespace

bool Translation::has_choices() const {
  return !problem.clauses.empty() || !problem.sums.empty() || !problem.disjunctives.empty() ||
         !problem.cumulatives.empty() ||
         std::any_of(problem.edges.begin(), problem.edges.end(),
                     [](const learning::Edge& edge) { return edge.guard != kTrue; });
}

std::vector<int> Translation::model_values(const learning::Assignment& values) const {
  std::vector<int> result;
  result.reserve(views.size());
  for (const View view : views)
    result.push_back(
        static_cast<int>(problem.original(view.node, learning::value_of(values, view.node)) + view.offset));
  return result;
}

Translation translate(const Model& model, bool enumerate) {
  Translation result;
  for (const Variable& variable : model.variables) {
    if (variable.type != Variable::Type::Float && variable.type != Variable::Type::Set) continue;
    result.obstacle =
        (variable.type == Variable::Type::Set ? "the set variable " : "the float variable ") + variable.name;
    return result;
  }
  if (model.objective.kind == Value::Kind::Float) {
    result.obstacle = "the float objective";
    return result;
  }
  Translator(model, result).run();
  if (result.obstacle) return result;
  result.problem.infeasible = result.problem.infeasible || model.empty_domain.has_value();
  std::vector<Node>& projection = result.problem.projection;
  for (std::size_t variable = 0; enumerate && variable < model.variables.size(); ++variable) {
    if (model.variables[variable].output)
      projection.push_back(plus(variable_of(result.views[variable].node)));
  }
  std::sort(projection.begin(), projection.end());
  projection.erase(std::unique(projection.begin(), projection.end()), projection.end());
  return result;
}

}  // namespace utvpi::detail::flatzinc
