#include "flatzinc/explanation/loads.hpp"

#include <utvpi/engine.hpp>

#include "flatzinc/backends/graph/translate.hpp"
#include "flatzinc/predicates/shape.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class DistanceBounds {
 public:
  explicit DistanceBounds(const Model& model) : model_(model) {
    engine_.add_variables(model.variables.size());
    std::vector<utvpi::Constraint> all;
    const auto add = [&](const Inequality& each) {
      if (std::abs(each.d) <= engine_.max_constant())
        all.push_back(term_of_node(each.p) + term_of_node(each.q) <= each.d);
    };
    ShapeReader reader(model);
    Shape shape;
    for (const Constraint& constraint : model.constraints) {
      if (reader.read(constraint, shape) && shape.mode == Mode::Always)
        std::for_each(shape.inequalities.begin(), shape.inequalities.end(), add);
    }
    for (Node node = 0; node < 2 * model.variables.size(); ++node) {
      if (model.variables[variable_of(node)].is_integral()) add(graph_only::domain_bound(model, node));
    }
    // If they are inconsistent, none is added and every distance is unbounded.
    static_cast<void>(engine_.add_all(all));
  }

  /// An upper bound on `to.start + min(to.duration) - from.start`.
  [[nodiscard]] std::optional<Wide> reach(const Task& from, const Task& to) const {
    const std::optional<Wide> lag = most(to.start, from.start);
    return lag ? std::optional(*lag + model_.bounds(to.duration).min) : lag;
  }

  /// An upper bound on a - b.
  [[nodiscard]] std::optional<Wide> most(Value a, Value b) const {
    const auto term = [](Value value) {
      return value.is_variable() ? term_of_node(plus(value.number)) : utvpi::Term();
    };
    const auto constant = [&](Value value) { return value.is_variable() ? 0 : Wide{model_.integer(value)}; };
    const std::optional<std::int64_t> bound = engine_.upper_bound(term(a) - term(b));
    if (!bound) return std::nullopt;
    return *bound + constant(a) - constant(b);
  }

 private:
  static utvpi::Term term_of_node(Node node) {
    return node == kNoNode ? utvpi::Term() : utvpi::Term(is_minus(node) ? -1 : 1, {variable_of(node)});
  }

  const Model& model_;
  Engine engine_;
};

Load measure(const Model& model, const Resource& resource, const DistanceBounds& distances) {
  constexpr std::size_t kMostPaired = 40;
  constexpr Wide kLargestWork = Wide{1} << 125U;
  const std::vector<Task>& tasks = resource.tasks;
  Load load{};
  if (resource.capacity) load.capacity = model.bounds(*resource.capacity).max;
  Wide demand = 0;
  for (const Task& task : tasks) {
    const Integer duration = model.bounds(task.duration).min;
    const Integer height = model.bounds(task.demand).min;
    if (model.bounds(task.present).min == 0 || duration <= 0 || height <= 0 || load.need > kLargestWork)
      return {};
    load.need += Wide{duration} * height;
    demand += height;
  }
  if (tasks.size() > kMostPaired) return {};
  bool all_overlap = true;
  for (const Task& from : tasks) {
    for (const Task& to : tasks) {
      const std::optional<Wide> reach = distances.reach(from, to);
      if (!reach) return {};
      load.window = std::max(load.window, *reach);
      all_overlap =
          all_overlap && *reach < Wide{model.bounds(from.duration).min} + model.bounds(to.duration).min;
    }
  }
  load.measure = Load::Measure::Work;
  if (all_overlap && load.capacity && demand > *load.capacity) {
    load.measure = Load::Measure::Demand;
    load.need = demand;
    return load;
  }
  // If the energy fits the window, the conflict has another cause, and no figures are given.
  return load.need > load.window * load.capacity.value_or(1) ? load : Load{};
}

}  // namespace

std::map<std::uint32_t, Load> measure_loads(const Excerpt& excerpt) {
  std::map<std::uint32_t, Load> loads;
  if (excerpt.resources.empty()) return loads;
  const DistanceBounds distances(excerpt.model);
  for (const auto& [index, origin] : excerpt.resources) {
    const Arguments arguments(excerpt.model, excerpt.model.constraints[index]);
    loads.emplace(origin, measure(excerpt.model, arguments.predicate().resource(arguments), distances));
  }
  return loads;
}

}  // namespace utvpi::detail::flatzinc
