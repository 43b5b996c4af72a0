#include "flatzinc/backends/gecode/routing/routing.hpp"

#include <algorithm>

#include "flatzinc/backends/gecode/routing/cycles.hpp"
#include "flatzinc/predicates/shape.hpp"
#include "flatzinc/predicates/tasks.hpp"

namespace utvpi::detail::flatzinc {
namespace {

// Over fewer values than this, Gecode goes round a cycle too few times to matter.
constexpr Weight kWideDomain = 10'000;
constexpr std::size_t kFewOthers = 50;
constexpr std::size_t kMostPairedTasks = 30;

class Router {
 public:
  explicit Router(const Model& model) : model_(model) {
    routing_.taken.resize(model.constraints.size());
    routing_.hidden.resize(model.variables.size());
  }

  Routing plan() {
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
    const Cycles cycles = find_cycles(lenders, reader);
    for (const std::size_t index : lenders) {
      reader.read(model_.constraints[index], shape);
      lend(model_.constraints[index], shape, cycles);
    }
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
    lends_freely_ = others < kFewOthers;
    takes_narrow_ = lends_freely_ || inequalities >= others;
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
    if (shape.mode == Mode::Always) {
      (uncounted ? routing_.uncounted : routing_.always).push_back(inequality);
    } else {
      routing_.conditional.push_back({inequality, plus(shape.control), uncounted});
    }
  }

  [[nodiscard]] Cycles find_cycles(const std::vector<std::size_t>& lenders, ShapeReader& reader) const {
    Cycles cycles(lenders.empty() ? 0 : model_.variables.size());
    if (lenders.empty()) return cycles;
    for (const Inequality& each : routing_.always) cycles.add(each, false);
    for (const Inequality& each : routing_.uncounted) cycles.add(each, false);
    for (const Conditional& each : routing_.conditional) cycles.add(each.inequality, false);
    for (const auto& [first, second] : routing_.either) {
      cycles.add(first, false);
      cycles.add(second, false);
    }
    Shape shape;
    for (const std::size_t index : lenders) {
      reader.read(model_.constraints[index], shape);
      for (const Inequality& each : shape.inequalities) cycles.add(each, shape.equality);
    }
    cycles.find();
    return cycles;
  }

  // Gecode keeps the constraint, so its arcs are extra work. Among many other constraints they are worth it
  // only on a cycle over wide domains.
  void lend(const Constraint& constraint, const Shape& shape, const Cycles& cycles) {
    // The compiler marks its array indices as `domain`, and those lead nowhere.
    const bool plain =
        shape.mode == Mode::Always && model_.annotation(constraint.annotations, "domain") == nullptr;
    bool lent = false;
    for (const Inequality& each : shape.inequalities) {
      if (!makes_arcs(each)) continue;
      if (!(plain && lends_freely_) && !(wide(each) && cycles.contain(each))) continue;
      add(each, shape, true);
      lent = true;
    }
    routing_.routed += lent ? 1 : 0;
  }

  // Gecode's disjunctive implies these, but it is slow, and runs less often when they have run first.
  void lend_pairs(const Constraint& constraint) {
    const Predicate& predicate = model_.predicate(constraint);
    if (predicate.resource == nullptr) return;
    const Resource resource = predicate.resource(Arguments(model_, constraint));
    if (resource.capacity || resource.tasks.size() > kMostPairedTasks) return;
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
  Routing routing_;
  bool takes_narrow_ = true;
  bool lends_freely_ = true;
};

}  // namespace

Routing plan_routing(const Model& model, bool hide_booleans) {
  Routing routing = Router(model).plan();
  if (hide_booleans && !routing.conditional.empty()) hide_links(model, routing);
  return routing;
}

}  // namespace utvpi::detail::flatzinc
