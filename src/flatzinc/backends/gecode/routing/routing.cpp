#include "flatzinc/backends/gecode/routing/routing.hpp"

#include <algorithm>

#include "flatzinc/backends/gecode/routing/cycles.hpp"
#include "flatzinc/backends/gecode/routing/maxima.hpp"
#include "flatzinc/predicates/shape.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class Router {
 public:
  Router(const Model& model, const RoutingThresholds& thresholds) : model_(model), thresholds_(thresholds) {
    routing_.replaced.resize(model.constraints.size());
    routing_.eliminated.resize(model.variables.size());
  }

  Routing plan() {
    ShapeReader reader(model_);
    Shape shape;
    choose_policy(reader);
    std::vector<std::size_t> redundant;
    for (std::size_t index = 0; index < model_.constraints.size(); ++index) {
      const Constraint& constraint = model_.constraints[index];
      if (collect_maximum(constraint)) continue;
      if (!reader.read(constraint, shape)) {
        add_task_pairs(constraint);
        continue;
      }
      const std::size_t arcs = count_arcs(shape);
      const auto is_worth_routing = [&](const Inequality& each) {
        return makes_arcs(each) && (takes_narrow_ || is_wide_inequality(each));
      };
      if (std::none_of(shape.inequalities.begin(), shape.inequalities.end(), is_worth_routing)) continue;
      if (shape.exact && !needs_domain_consistency(constraint, shape)) {
        routing_.replaced[index] = true;
        routing_.routed += shape.equality ? 1 : arcs;
        add(shape);
      } else {
        redundant.push_back(index);
      }
    }
    const Cycles cycles = find_cycles(redundant, reader);
    for (const std::size_t index : redundant) {
      reader.read(model_.constraints[index], shape);
      add_redundant(model_.constraints[index], shape, cycles);
    }
    for (const auto& [constraint, maximum] : maxima_) add_redundant_maximum(*constraint, maximum, cycles);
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

  [[nodiscard]] bool is_wide_inequality(const Inequality& inequality) const {
    const auto width = [&](Node node) { return Weight{bounds(node).max} - bounds(node).min; };
    return std::min(width(inequality.p), width(inequality.q)) >= thresholds_.wide_domain;
  }

  // Among many other constraints the graph is only overhead, unless domains are wide. So it replaces narrow
  // inequalities only if they outnumber the others or the others are few, and takes redundant arcs freely
  // only if the others are few.
  void choose_policy(ShapeReader& reader) {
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
    adds_redundant_freely_ = others < thresholds_.many_others;
    takes_narrow_ = adds_redundant_freely_ || inequalities >= others;
  }

  // Gecode's equality is domain consistent and the graph only bounds consistent. So an equality keeps its
  // propagator, unless it is annotated `bounds`.
  [[nodiscard]] bool needs_domain_consistency(const Constraint& constraint, const Shape& shape) const {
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
    if (shape.mode == Mode::Always) {
      (uncounted ? routing_.uncounted : routing_.always).push_back(inequality);
    } else {
      routing_.conditional.push_back({inequality, plus(shape.control), uncounted});
    }
  }

  [[nodiscard]] Cycles find_cycles(const std::vector<std::size_t>& redundant, ShapeReader& reader) const {
    const bool wanted = !redundant.empty() || !maxima_.empty();
    Cycles cycles(wanted ? model_.variables.size() : 0);
    if (!wanted) return cycles;
    for (const Inequality& each : routing_.always) cycles.add(each);
    for (const Inequality& each : routing_.uncounted) cycles.add(each);
    for (const Conditional& each : routing_.conditional) cycles.add(each.inequality);
    for (const auto& [first, second] : routing_.either) {
      cycles.add(first);
      cycles.add(second);
    }
    Shape shape;
    for (const std::size_t index : redundant) {
      reader.read(model_.constraints[index], shape);
      for (const Inequality& each : shape.inequalities)
        cycles.add(each, shape.equality ? Cycles::Share::Half : Cycles::Share::Whole);
    }
    // Bounds pass both ways between a maximum and an operand. The two signs in `abs` alone make no cycle.
    for (const auto& [constraint, maximum] : maxima_) {
      for (const Node operand : maximum.operands) {
        const bool second_sign = model_.predicate(*constraint).is_magnitude && is_minus(operand);
        cycles.add(at_most(operand, maximum.result), Cycles::Share::Half);
        cycles.add(at_most(maximum.result, operand),
                   second_sign ? Cycles::Share::Nothing : Cycles::Share::Half);
      }
    }
    cycles.find();
    return cycles;
  }

  // Adds redundant arcs for a constraint that Gecode keeps. Among many other constraints they pay only on a
  // cycle over wide domains.
  void add_redundant(const Constraint& constraint, const Shape& shape, const Cycles& cycles) {
    // MiniZinc annotates the equations for array indices with `domain`. Their arcs would prune nothing.
    const bool plain = shape.mode == Mode::Always && !model_.predicate(constraint).is_magnitude &&
                       model_.annotation(constraint.annotations, "domain") == nullptr;
    bool has_added = false;
    for (const Inequality& each : shape.inequalities) {
      if (!makes_arcs(each)) continue;
      if (!(plain && adds_redundant_freely_) && !(is_wide_inequality(each) && cycles.contain(each))) continue;
      add(each, shape, true);
      has_added = true;
    }
    routing_.routed += has_added ? 1 : 0;
  }

  static Inequality at_most(Node smaller, Node larger) { return {smaller, opposite(larger), 0}; }

  bool collect_maximum(const Constraint& constraint) {
    std::optional<Maximum> maximum = as_maximum(model_, constraint);
    const auto is_wide = [&](Node operand) { return is_wide_inequality(at_most(operand, maximum->result)); };
    if (!maximum || std::none_of(maximum->operands.begin(), maximum->operands.end(), is_wide)) return false;
    maxima_.emplace_back(&constraint, std::move(*maximum));
    return true;
  }

  void add_redundant_maximum(const Constraint& constraint, const Maximum& maximum, const Cycles& cycles) {
    Shape shape;
    for (const Node operand : maximum.operands)
      shape.inequalities.push_back(at_most(operand, maximum.result));
    add_redundant(constraint, shape, cycles);
    if (cycles.contain(shape.inequalities.front())) routing_.maxima.push_back(maximum);
  }

  // For each pair of tasks, adds `s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]`. Gecode's `unary` implies
  // these, but it is slow, and runs less often if the graph has pruned first.
  void add_task_pairs(const Constraint& constraint) {
    const Predicate& predicate = model_.predicate(constraint);
    if (predicate.resource == nullptr) return;
    const Resource resource = predicate.resource(Arguments(model_, constraint));
    if (resource.capacity || resource.tasks.size() > thresholds_.most_paired_tasks) return;
    std::vector<std::pair<Node, Weight>> tasks;
    for (const Task& task : resource.tasks) {
      const Integer duration = model_.bounds(task.duration).min;
      if (task.start.is_variable() && duration > 0 && model_.bounds(task.present).min == 1) {
        tasks.emplace_back(plus(task.start.number), duration);
      }
    }
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        routing_.either.emplace_back(Inequality{tasks[i].first, opposite(tasks[j].first), -tasks[i].second},
                                     Inequality{tasks[j].first, opposite(tasks[i].first), -tasks[j].second});
      }
    }
    routing_.routed += tasks.size() > 1 ? 1 : 0;
  }

  const Model& model_;
  const RoutingThresholds& thresholds_;
  std::vector<std::pair<const Constraint*, Maximum>> maxima_;
  Routing routing_;
  bool takes_narrow_ = true;
  bool adds_redundant_freely_ = true;
};

}  // namespace

Routing plan_routing(const Model& model, bool eliminates_guards, const RoutingThresholds& thresholds) {
  Routing routing = Router(model, thresholds).plan();
  if (eliminates_guards && !routing.conditional.empty()) eliminate_guards(model, routing);
  return routing;
}

}  // namespace utvpi::detail::flatzinc
