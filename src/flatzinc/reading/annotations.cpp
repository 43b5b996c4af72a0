#include "flatzinc/reading/annotations.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <set>
#include <string_view>

#include "flatzinc/input_error.hpp"
#include "flatzinc/predicates/predicate.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// For each variable selection, its merit and whether the lowest merit wins.
const std::map<std::string_view, std::pair<Merit, bool>>& merit_names() {
  static const std::map<std::string_view, std::pair<Merit, bool>> names = {
      {"input_order", {Merit::InputOrder, false}},
      {"random", {Merit::Random, false}},
      {"random_order", {Merit::Random, false}},
      {"first_fail", {Merit::Size, true}},
      {"anti_first_fail", {Merit::Size, false}},
      {"smallest", {Merit::Min, true}},
      {"largest", {Merit::Max, false}},
      {"smallest_largest", {Merit::Max, true}},
      {"largest_smallest", {Merit::Min, false}},
      {"max_regret", {Merit::Regret, false}},
      {"occurrence", {Merit::Degree, false}},
      {"most_constrained", {Merit::SmallThenDegree, false}},
      {"dom_w_deg", {Merit::FailuresPerSize, false}},
      {"impact", {Merit::Impact, false}},
      {"afc_min", {Merit::Failures, true}},
      {"afc_max", {Merit::Failures, false}},
      {"afc_size_min", {Merit::FailuresPerSize, true}},
      {"afc_size_max", {Merit::FailuresPerSize, false}},
      {"action_min", {Merit::Action, true}},
      {"action_max", {Merit::Action, false}},
      {"action_size_min", {Merit::ActionPerSize, true}},
      {"action_size_max", {Merit::ActionPerSize, false}},
  };
  return names;
}

/// For each value selection, its value and whether the left branch excludes that value.
const std::map<std::string_view, std::pair<ValueChoice, bool>>& value_names() {
  static const std::map<std::string_view, std::pair<ValueChoice, bool>> names = {
      {"indomain", {ValueChoice::Each, false}},
      {"indomain_min", {ValueChoice::Min, false}},
      {"indomain_max", {ValueChoice::Max, false}},
      {"indomain_median", {ValueChoice::Median, false}},
      {"indomain_middle", {ValueChoice::Middle, false}},
      {"indomain_random", {ValueChoice::Random, false}},
      {"indomain_split", {ValueChoice::Split, false}},
      {"indomain_reverse_split", {ValueChoice::ReverseSplit, false}},
      {"indomain_split_random", {ValueChoice::RandomSplit, false}},
      {"indomain_interval", {ValueChoice::Interval, false}},
      {"outdomain_min", {ValueChoice::Min, true}},
      {"outdomain_max", {ValueChoice::Max, true}},
      {"outdomain_median", {ValueChoice::Median, true}},
      {"outdomain_random", {ValueChoice::Random, true}},
  };
  return names;
}

class AnnotationReader {
 public:
  explicit AnnotationReader(const Model& model) : model_(model) {}

  Annotations read() && {
    for (const Value annotation : model_.items(model_.solve_annotations)) read(annotation);
    result_.on_restart = std::any_of(model_.predicates.begin(), model_.predicates.end(),
                                     [](const Predicate* row) { return row->on_restart != OnRestart::None; });
    return std::move(result_);
  }

 private:
  using Type = Variable::Type;

  void read(Value annotation) {
    if (annotation.kind == Value::Kind::Array) {
      for (const Value item : model_.items(annotation)) read(item);
      return;
    }
    if (annotation.kind != Value::Kind::Call) {
      throw InputError("the solve item has a value where an annotation is expected", model_.solve_line);
    }
    name_ = model_.calls[annotation.number].name;
    arguments_ = model_.items(model_.calls[annotation.number].arguments);
    if (name_ == "seq_search" || name_ == "warm_start_array") {
      expect_arguments(1, 1);
      read(arguments_[0]);
    } else if (name_ == "warm_start") {
      expect_arguments(2, 2);
      read_hints(array(0), array(1));
    } else if (name_ == "relax_and_reconstruct") {
      read_neighbourhood();
    } else if (!read_restarts() && !read_search() && !is_only_a_label()) {
      warn("ignored the unknown search annotation " + std::string(name_));
    }
  }

  [[nodiscard]] bool is_only_a_label() const {
    return name_ == "empty_annotation" || name_.starts_with("mzn_") || name_.ends_with("_name");
  }

  /// Reads TYPE_search, TYPE_default_search or TYPE_assign. Returns false for any other annotation.
  bool read_search() {
    return read_typed("int", Type::Int, result_.int_default) ||
           read_typed("bool", Type::Bool, result_.bool_default) ||
           read_typed("float", Type::Float, result_.float_default) ||
           read_typed("set", Type::Set, result_.set_default);
  }

  bool read_typed(std::string_view prefix, Type type, std::optional<Strategy>& default_strategy) {
    if (!name_.starts_with(prefix)) return false;
    const std::string_view rest = name_.substr(prefix.size());
    if (rest == "_search") {
      // A float is always split as far as it goes, which meets any precision.
      const std::size_t first = type == Type::Float ? 2 : 1;
      expect_arguments(first + 2, first + 3);
      add_search(type, strategy(first));
    } else if (rest == "_default_search") {
      expect_arguments(2, 2);
      default_strategy = strategy(0);
    } else if (rest == "_assign") {
      expect_arguments(2, 2);
      Strategy in_order{Merit::InputOrder, false, ValueChoice::Min, false};
      look_up(1, value_names(), in_order.value, in_order.exclude);
      add_search(type, in_order);
    } else {
      return false;
    }
    return true;
  }

  void add_search(Type type, Strategy strategy) {
    // Unassigned Booleans all have the same domain, so these merits need no scan.
    const Merit merit = strategy.merit;
    if (type == Type::Bool &&
        (merit == Merit::Size || merit == Merit::Min || merit == Merit::Max || merit == Merit::Regret)) {
      strategy.merit = Merit::InputOrder;
    }
    result_.searches.push_back({variables(type), strategy});
  }

  bool read_restarts() {
    static const std::map<std::string_view, RestartKind> kinds = {
        {"restart_none", RestartKind::None},
        {"restart_constant", RestartKind::Constant},
        {"restart_linear", RestartKind::Linear},
        {"restart_luby", RestartKind::Luby},
        {"restart_geometric", RestartKind::Geometric}};
    const auto found = kinds.find(name_);
    if (found == kinds.end()) return false;
    Restarts restarts;
    restarts.kind = found->second;
    if (restarts.kind == RestartKind::Geometric) {
      expect_arguments(2, 2);
      const Value base = arguments_[0];
      restarts.base =
          base.kind == Value::Kind::Float ? model_.floats[base.number] : static_cast<double>(integer(0));
      if (restarts.base < 1) refuse("its base must be at least 1");
      restarts.scale = integer(1);
    } else if (restarts.kind != RestartKind::None) {
      expect_arguments(1, 1);
      restarts.scale = integer(0);
    }
    if (restarts.scale < 0) refuse("its scale must not be negative");
    restarts.scale = std::max<std::int64_t>(restarts.scale, 1);
    result_.restarts = restarts;
    return true;
  }

  void read_neighbourhood() {
    expect_arguments(2, 3);
    if (result_.neighbourhood) refuse("it may be given only once");
    const std::int64_t percent = integer(1);
    if (percent < 0 || percent > 100) refuse("its percentage must be from 0 to 100");
    result_.neighbourhood = {variables(Type::Int), static_cast<int>(percent)};
    if (arguments_.size() == 3) read_hints(array(0), array(2));
  }

  void read_hints(std::span<const Value> variables, std::span<const Value> values) {
    if (variables.size() != values.size()) {
      warn("the arrays of " + std::string(name_) + " differ in length, so the surplus is ignored");
    }
    for (std::size_t i = 0; i < std::min(variables.size(), values.size()); ++i) {
      // A value beyond the integers fits no variable, and `<>` is no hint.
      if (!variables[i].is_variable() || values[i].kind == Value::Kind::Large ||
          values[i].kind == Value::Kind::Other)
        continue;
      const Type type = model_.variables[variables[i].number].type;
      if (values[i].is_variable() || !has_type(values[i], type)) refuse("a value does not fit its variable");
      result_.warm_start.push_back({variables[i].number, values[i]});
    }
  }

  [[nodiscard]] bool has_type(Value value, Type wanted) const {
    switch (value.kind) {
      case Value::Kind::Variable: {
        const Type type = model_.variables[value.number].type;
        return type == wanted || (type == Type::Bool && wanted == Type::Int);
      }
      case Value::Kind::Bool:
        return wanted == Type::Bool || wanted == Type::Int;
      case Value::Kind::Int:
      case Value::Kind::Large:
        return wanted == Type::Int || wanted == Type::Float;
      case Value::Kind::Float:
        return wanted == Type::Float;
      case Value::Kind::Set:
        return wanted == Type::Set;
      default:
        return false;
    }
  }

  [[nodiscard]] std::vector<int> variables(Type type) const {
    std::vector<int> found;
    for (const Value item : array(0)) {
      if (!has_type(item, type)) refuse("its array holds an element of another type");
      if (item.is_variable()) found.push_back(item.number);
    }
    return found;
  }

  Strategy strategy(std::size_t first_argument) {
    Strategy read{Merit::InputOrder, false, ValueChoice::Min, false};
    look_up(first_argument, merit_names(), read.merit, read.least);
    look_up(first_argument + 1, value_names(), read.value, read.exclude);
    return read;
  }

  template <class Table, class Choice>
  void look_up(std::size_t argument, const Table& table, Choice& choice, bool& reversed) {
    if (arguments_[argument].kind != Value::Kind::Call) refuse_argument(argument, "an annotation");
    const std::string& name = model_.calls[arguments_[argument].number].name;
    if (const auto found = table.find(name); found != table.end()) {
      std::tie(choice, reversed) = found->second;
    } else {
      warn("ignored the unknown search annotation " + name);
    }
  }

  [[nodiscard]] std::span<const Value> array(std::size_t argument) const {
    if (arguments_[argument].kind != Value::Kind::Array) refuse_argument(argument, "an array");
    return model_.items(arguments_[argument]);
  }

  /// An integer beyond the limit is clamped to ±1e18, which no count of failures reaches.
  [[nodiscard]] std::int64_t integer(std::size_t argument) const {
    if (arguments_[argument].kind == Value::Kind::Large) {
      constexpr double kLargest = 1e18;
      const double value = std::strtod(model_.strings[arguments_[argument].number].c_str(), nullptr);
      // strtod reads an octal literal as 0.
      return static_cast<std::int64_t>(value == 0 ? std::copysign(kLargest, value)
                                                  : std::clamp(value, -kLargest, kLargest));
    }
    if (arguments_[argument].kind != Value::Kind::Int) refuse_argument(argument, "an integer");
    return model_.integer(arguments_[argument]);
  }

  void expect_arguments(std::size_t least, std::size_t most) const {
    if (arguments_.size() >= least && arguments_.size() <= most) return;
    refuse("it takes " + std::to_string(least) + (least == most ? "" : " or " + std::to_string(most)) +
           " arguments, not " + std::to_string(arguments_.size()));
  }

  [[noreturn]] void refuse_argument(std::size_t argument, const std::string& wanted) const {
    refuse("argument " + std::to_string(argument + 1) + " must be " + wanted);
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("ill-formed annotation " + std::string(name_) + ": " + cause, model_.solve_line);
  }

  void warn(const std::string& message) {
    if (warned_.insert(message).second) result_.warnings.push_back(message);
  }

  const Model& model_;
  Annotations result_;
  std::set<std::string> warned_;
  std::string_view name_;  // of the annotation being read
  std::span<const Value> arguments_;
};

}  // namespace

Annotations read_annotations(const Model& model) { return AnnotationReader(model).read(); }

}  // namespace utvpi::detail::flatzinc
