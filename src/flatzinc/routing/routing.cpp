#include "flatzinc/routing/routing.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "flatzinc/routing/shape.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// Over fewer values than this, Gecode goes round a cycle too few times to matter.
constexpr Weight kWideDomain = 10'000;
constexpr std::size_t kFewOthers = 50;
constexpr std::size_t kMostPairedTasks = 30;

class Router {
 public:
  explicit Router(const Model& model) : model_(model), in_graph_(model.variables.size()) {
    routing_.taken.resize(model.constraints.size());
    routing_.hidden.resize(model.variables.size());
  }

  Routing plan(bool hide_booleans) {
    ShapeReader reader(model_);
    Shape shape;
    weigh(reader);
    std::vector<std::size_t> lenders;
    for (std::size_t index = 0; index < model_.constraints.size(); ++index) {
      const Constraint& constraint = model_.constraints[index];
      if (!reader.read(constraint, shape)) {
        lend_pairs(constraint);
        continue;
      }
      const std::size_t arcs = count_arcs(shape);
      const auto worth = [&](const Inequality& each) {
        return makes_arcs(each) && (takes_narrow_ || wide(each));
      };
      if (std::none_of(shape.inequalities.begin(), shape.inequalities.end(), worth)) continue;
      if (shape.exact && !sees_holes(constraint, shape)) {
        routing_.taken[index] = true;
        routing_.routed += shape.equality ? 1 : arcs;
        add(shape);
      } else {
        lenders.push_back(index);
      }
    }
    for (const std::size_t index : lenders) {
      reader.read(model_.constraints[index], shape);
      lend(model_.constraints[index], shape);
    }
    if (hide_booleans && !routing_.conditional.empty()) hide();
    return std::move(routing_);
  }

 private:
  [[nodiscard]] Range bounds(Node node) const {
    return model_.bounds({Value::Kind::Variable, static_cast<int>(variable_of(node))});
  }

  // Two 0/1 variables in one inequality are a clause.
  [[nodiscard]] bool makes_arcs(const Inequality& inequality) const {
    const auto zero_one = [&](Node node) { return bounds(node).min == 0 && bounds(node).max == 1; };
    return inequality.q != kNoNode && !(zero_one(inequality.p) && zero_one(inequality.q));
  }

  [[nodiscard]] std::size_t count_arcs(const Shape& shape) const {
    return std::count_if(shape.inequalities.begin(), shape.inequalities.end(),
                         [&](const Inequality& each) { return makes_arcs(each); });
  }

  [[nodiscard]] bool wide(const Inequality& inequality) const {
    const auto width = [&](Node node) { return Weight{bounds(node).max} - bounds(node).min; };
    return std::min(width(inequality.p), width(inequality.q)) >= kWideDomain;
  }

  // Where other constraints pass bounds to and fro, the graph is only a detour. So over narrow domains it is
  // used when inequalities are the bulk of the model, and given equalities when there is little else.
  void weigh(ShapeReader& reader) {
    std::size_t inequalities = 0;
    std::size_t others = 0;
    Shape shape;
    for (const Constraint& constraint : model_.constraints) {
      if (!reader.read(constraint, shape) || !shape.exact) {
        ++others;
      } else if (!shape.equality) {
        inequalities += count_arcs(shape);
      }
    }
    lends_narrow_ = others < kFewOthers;
    takes_narrow_ = lends_narrow_ || inequalities >= others;
  }

  // Gecode passes holes through an equality, and the graph must not prune less.
  [[nodiscard]] bool sees_holes(const Constraint& constraint, const Shape& shape) const {
    return shape.equality && model_.annotation(constraint.annotations, "bounds") == nullptr;
  }

  void add(const Shape& shape) {
    bool second_half = false;
    for (const Inequality& each : shape.inequalities) {
      add(each, shape, second_half);
      second_half = shape.equality;
    }
    if (shape.mode != Mode::Equivalent) return;
    routing_.conditional.push_back({shape.inequalities.front().negated(), minus(shape.control), true});
  }

  void add(const Inequality& inequality, const Shape& shape, bool uncounted) {
    if (inequality.q != kNoNode) {
      in_graph_[variable_of(inequality.p)] = true;
      in_graph_[variable_of(inequality.q)] = true;
    }
    if (shape.mode == Mode::Always) {
      (uncounted ? routing_.uncounted : routing_.always).push_back(inequality);
    } else {
      routing_.conditional.push_back({inequality, plus(shape.control), uncounted});
    }
  }

  // Gecode keeps the constraint, so its arcs are extra work, worth it only where they can close a cycle.
  void lend(const Constraint& constraint, const Shape& shape) {
    // The compiler marks its array indices as `domain`, and those lead nowhere.
    const bool plain_equality = shape.mode == Mode::Always && shape.equality &&
                                model_.annotation(constraint.annotations, "domain") == nullptr;
    bool lent = false;
    for (const Inequality& each : shape.inequalities) {
      if (!makes_arcs(each)) continue;
      const bool joins =
          shape.mode == Mode::Always && in_graph_[variable_of(each.p)] && in_graph_[variable_of(each.q)];
      if (!wide(each) && !(lends_narrow_ && (plain_equality || joins))) continue;
      add(each, shape, true);
      lent = true;
    }
    routing_.routed += lent ? 1 : 0;
  }

  // Gecode's disjunctive implies these, but it is slow, and runs less often when they have run first.
  void lend_pairs(const Constraint& constraint) {
    const std::string_view name = model_.predicate(constraint);
    if (name != "utvpi_disjunctive" && name != "schedule_unary") return;
    const auto arguments = model_.items(constraint.arguments);
    const auto starts = model_.items(arguments[0]);
    if (starts.size() > kMostPairedTasks) return;
    std::vector<std::pair<Node, Weight>> tasks;
    for (std::size_t i = 0; i < starts.size(); ++i) {
      const int duration = model_.bounds(model_.items(arguments[1])[i]).min;
      const bool present = arguments.size() < 3 || model_.bounds(model_.items(arguments[2])[i]).min == 1;
      if (starts[i].is_variable() && duration > 0 && present)
        tasks.emplace_back(plus(starts[i].number), duration);
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        routing_.either.emplace_back(Inequality{tasks[i].first, opposite(tasks[j].first), -tasks[i].second},
                                     Inequality{tasks[j].first, opposite(tasks[i].first), -tasks[j].second});
      }
    }
    routing_.routed += tasks.size() > 1 ? 1 : 0;
  }

  void count_uses(Slice values, std::vector<std::uint32_t>& uses) const {
    for (const Value value : model_.items(values)) {
      if (value.is_variable()) ++uses[value.number];
      if (value.kind == Value::Kind::Array) count_uses(model_.arrays[value.number], uses);
      if (value.kind == Value::Kind::Call) count_uses(model_.calls[value.number].arguments, uses);
    }
  }

  [[nodiscard]] std::optional<std::array<Guard, 2>> as_binary_clause(const Constraint& constraint) const {
    const std::string_view name = model_.predicate(constraint);
    const auto arguments = model_.items(constraint.arguments);
    std::span<const Value> positive;
    std::span<const Value> negative;
    if (name == "bool_clause") {
      positive = model_.items(arguments[0]);
      negative = model_.items(arguments[1]);
    } else if (name == "array_bool_or" && (arguments.size() == 1 || model_.bounds(arguments[1]).min == 1)) {
      positive = model_.items(arguments[0]);
    }
    if (positive.size() + negative.size() != 2) return std::nullopt;
    std::array<Guard, 2> clause{};
    for (std::size_t i = 0; i < 2; ++i) {
      const Value value = i < positive.size() ? positive[i] : negative[i - positive.size()];
      if (!value.is_variable()) return std::nullopt;
      clause[i] = i < positive.size() ? plus(value.number) : minus(value.number);
    }
    return clause;
  }

  // With b -> c and (b \/ l) as the only uses of b, the two say (not l) -> c.
  void hide() {
    std::vector<std::uint32_t> uses(model_.variables.size());
    for (const Constraint& constraint : model_.constraints) count_uses(constraint.arguments, uses);
    count_uses(model_.solve_annotations, uses);
    if (model_.objective.is_variable()) ++uses[model_.objective.number];

    constexpr std::size_t kNone = SIZE_MAX;
    constexpr std::size_t kSeveral = SIZE_MAX - 1;
    std::vector<Conditional>& conditional = routing_.conditional;
    std::vector<std::size_t> guarded(2 * model_.variables.size(), kNone);
    for (std::size_t i = 0; i < conditional.size(); ++i) {
      std::size_t& slot = guarded[conditional[i].guard];
      slot = slot == kNone ? i : kSeveral;
    }
    const auto can_hide = [&](Guard guard) {
      const Variable& variable = model_.variables[variable_of(guard)];
      return guarded[guard] < kSeveral && uses[variable_of(guard)] == 2 && variable.introduced &&
             !variable.output;
    };

    for (std::size_t index = 0; index < model_.constraints.size(); ++index) {
      const auto clause = as_binary_clause(model_.constraints[index]);
      if (!clause) continue;
      auto [link, other] = *clause;
      if (!can_hide(link)) std::swap(link, other);
      if (!can_hide(link)) continue;
      routing_.taken[index] = true;
      routing_.hidden[variable_of(link)] = true;
      Conditional& linked = conditional[guarded[link]];
      if (can_hide(other)) {
        routing_.hidden[variable_of(other)] = true;
        routing_.either.emplace_back(linked.inequality, conditional[guarded[other]].inequality);
      } else {
        linked = {linked.inequality, opposite(other), false};
      }
    }
    std::erase_if(conditional,
                  [&](const Conditional& each) { return routing_.hidden[variable_of(each.guard)]; });
  }

  const Model& model_;
  Routing routing_;
  std::vector<bool> in_graph_;
  bool takes_narrow_ = true;
  bool lends_narrow_ = true;
};

}  // namespace

Routing plan_routing(const Model& model, bool hide_booleans) { return Router(model).plan(hide_booleans); }

}  // namespace utvpi::detail::flatzinc
