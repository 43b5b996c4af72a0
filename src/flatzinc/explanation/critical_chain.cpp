// x *blocks* y if y cannot decrease unless x does: `x + d <= y` is tight, or task x ends on a resource just
// as task y starts. A breadth-first search follows blockers from the objective back to the earliest task.
#include "flatzinc/explanation/critical_chain.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/shape.hpp"

namespace utvpi::detail::flatzinc {
namespace {

class ChainFinder {
 public:
  ChainFinder(const Model& model, const Solution& solution)
      : model_(model),
        solution_(solution),
        blockings_of_(2 * model.variables.size()),
        is_start_(model.variables.size()) {
    LinearReader reader(model);
    for (constraint_ = 0; constraint_ < model.constraints.size(); ++constraint_) {
      const Arguments arguments(model, model.constraints[constraint_]);
      const Predicate& row = arguments.predicate();
      for (int which = 0; which < linear_count(arguments).value_or(0); ++which)
        add_relation(reader.read(arguments, which));
      if (row.resource != nullptr) add_resource(row.resource(arguments));
      if (row.tight_precedences != nullptr) {
        add_precedences(row.tight_precedences({model, arguments.constraint, solution}));
      } else if (row.extremum != nullptr || row.on_times) {
        add_equal_values(arguments);
      }
    }
  }

  struct Hop {
    Node node;
    std::uint32_t constraint;  // the tight constraint between it and the next hop
  };

  /// From the earliest to the objective.
  [[nodiscard]] std::vector<Hop> find(Node objective) const {
    std::vector<Hop> reached{{objective, 0}};
    std::vector<std::size_t> next{0};
    std::vector<bool> seen(model_.variables.size());
    std::vector<bool> followed(blockings_.size());
    seen[variable_of(objective)] = true;
    std::size_t earliest = 0;
    for (std::size_t position = 0; position < reached.size(); ++position) {
      if (rank(reached[position].node) > rank(reached[earliest].node)) earliest = position;
      for (const std::size_t blocking : blockings_of_[reached[position].node]) {
        if (followed[blocking]) continue;
        followed[blocking] = true;
        for (const Node blocker : blockings_[blocking].blockers) {
          if (seen[variable_of(blocker)]) continue;
          seen[variable_of(blocker)] = true;
          reached.push_back({blocker, blockings_[blocking].constraint});
          next.push_back(position);
        }
      }
    }
    std::vector<Hop> hops{reached[earliest]};
    for (std::size_t position = earliest; position != 0;) {
      position = next[position];
      hops.push_back(reached[position]);
    }
    return hops;
  }

  [[nodiscard]] bool is_start(Node node) const { return is_start_[variable_of(node)]; }
  [[nodiscard]] Integer number(Value value) const {
    return value.is_variable() ? solution_.integers[value.number] : model_.integer(value);
  }

 private:
  /// A tight constraint, and the signed variables by which it blocks others.
  struct Blocking {
    std::vector<Node> blockers;
    std::uint32_t constraint;
  };

  /// The chain starts at the node of highest rank: a task's start if possible, and the earliest.
  [[nodiscard]] std::tuple<bool, bool, Integer> rank(Node node) const {
    return {!is_minus(node), is_start(node), -solution_.integers[variable_of(node)]};
  }

  void add_blocking(const std::vector<Node>& blocked, std::vector<Node> blockers) {
    std::erase_if(blockers, [&](Node node) {
      return model_.bounds({Value::Kind::Variable, static_cast<int>(variable_of(node))}) == Range{0, 1};
    });
    if (blockers.empty()) return;
    for (const Node node : blocked) blockings_of_[node].push_back(blockings_.size());
    blockings_.push_back({std::move(blockers), constraint_});
  }

  void add_relation(const Linear& linear) {
    const bool is_off = linear.mode != Mode::Always && solution_.integers[linear.control] == 0;
    const bool orders = linear.relation == Linear::Relation::AtMost;
    if (linear.relation == Linear::Relation::Unequal ||
        (is_off && !(orders && linear.mode == Mode::Equivalent)))
      return;
    long double sum = 0;
    std::vector<Node> terms;
    std::vector<Node> opposites;
    for (const Linear::Term& term : linear.terms) {
      sum += static_cast<long double>(term.coefficient) *
             static_cast<long double>(solution_.integers[term.variable]);
      terms.push_back(term.node());
      opposites.push_back(opposite(term.node()));
    }
    if (sum != static_cast<long double>(linear.d + (is_off ? 1 : 0))) return;
    if (!is_off) add_blocking(opposites, terms);
    if (is_off || !orders) add_blocking(terms, opposites);
  }

  void add_resource(const Resource& resource) {
    std::map<Wide, std::pair<std::vector<Node>, std::vector<Node>>> starting_and_ending;
    for (const Task& task : resource.tasks) {
      if (!task.start.is_variable() || number(task.present) == 0 || number(task.duration) == 0 ||
          number(task.demand) == 0)
        continue;
      is_start_[task.start.number] = true;
      starting_and_ending[number(task.start)].first.push_back(plus(task.start.number));
      starting_and_ending[Wide{number(task.start)} + number(task.duration)].second.push_back(
          plus(task.start.number));
    }
    for (const auto& [time, tasks] : starting_and_ending) add_blocking(tasks.first, tasks.second);
  }

  void add_precedences(const std::vector<std::pair<Value, Value>>& pairs) {
    for (const auto& [earlier, later] : pairs) {
      if (earlier.is_variable() && later.is_variable())
        add_blocking({plus(later.number)}, {plus(earlier.number)});
    }
  }

  // A maximum is blocked by the operands that equal it. In `span` and `alternative`, variables of equal value
  // block each other.
  void add_equal_values(const Arguments& arguments) {
    std::map<Integer, std::vector<Node>> equal;
    arguments.for_each([&](Value value) {
      if (value.is_variable()) equal[number(value)].push_back(plus(value.number));
    });
    for (const auto& [value, nodes] : equal) {
      if (nodes.size() == 1) continue;
      if (arguments.predicate().extremum == nullptr) {
        add_blocking(nodes, nodes);
      } else if (const Value result = arguments.predicate().extremum(arguments).result;
                 result.is_variable() && number(result) == value) {
        add_blocking({plus(result.number)}, nodes);
      }
    }
  }

  const Model& model_;
  const Solution& solution_;
  std::uint32_t constraint_ = 0;
  std::vector<Blocking> blockings_;
  std::vector<std::vector<std::size_t>> blockings_of_;  // by the node that they block
  std::vector<bool> is_start_;
};

Load load_in_solution(const Resource& resource, const ChainFinder& values, const Wording& wording) {
  Load load{.tasks = {}, .measure = Load::Measure::Work};
  if (resource.capacity) load.capacity = values.number(*resource.capacity);
  Wide first = kEndless;
  Wide last = -kEndless;
  for (const Task& task : resource.tasks) {
    const Wide work =
        Wide{values.number(task.duration)} * values.number(task.demand) * values.number(task.present);
    if (work == 0) continue;
    load.tasks.push_back(wording.task(task));
    load.need += work;
    first = std::min<Wide>(first, values.number(task.start));
    last = std::max(last, Wide{values.number(task.start)} + values.number(task.duration));
  }
  load.window = last - first;
  return load;
}

// The resource that accounts for most of the chain's length. A user's constraint with either-ors counts as a
// resource too.
std::optional<Citation> find_bottleneck(const Model& model, const std::vector<ChainFinder::Hop>& hops,
                                        const ChainFinder& values, const Outline& outline,
                                        const Wording& wording) {
  std::vector<std::size_t> user_constraint_of(model.constraints.size(), outline.user_constraints.size());
  for (std::size_t user_constraint = 0; user_constraint < outline.user_constraints.size();
       ++user_constraint) {
    for (const Piece& piece : outline.user_constraints[user_constraint]) {
      if (!piece.is_on_variable()) user_constraint_of[piece.index] = user_constraint;
    }
  }
  const auto time = [&](const ChainFinder::Hop& hop) {
    return Wide{values.number({Value::Kind::Variable, static_cast<int>(variable_of(hop.node))})};
  };
  std::map<std::pair<bool, std::size_t>, Wide> waits;
  for (std::size_t i = 0; i + 1 < hops.size(); ++i) {
    const Predicate& row = model.predicate(model.constraints[hops[i].constraint]);
    const std::size_t user_constraint = user_constraint_of[outline.owners[hops[i].constraint]];
    if (row.resource != nullptr) {
      waits[{true, hops[i].constraint}] += time(hops[i + 1]) - time(hops[i]);
    } else if (row.mode != Mode::Always && user_constraint < outline.user_constraints.size()) {
      waits[{false, user_constraint}] += time(hops[i + 1]) - time(hops[i]);
    }
  }
  if (waits.empty()) return std::nullopt;
  const auto [is_resource, index] =
      std::max_element(waits.begin(), waits.end(), [](const auto& a, const auto& b) {
        return a.second < b.second;
      })->first;
  if (!is_resource) return wording.user_constraint(outline.user_constraints[index]);
  const Arguments arguments(model, model.constraints[index]);
  Citation citation = wording.owner(index);
  citation.load = load_in_solution(arguments.predicate().resource(arguments), values, wording);
  return citation;
}

}  // namespace

void add_critical_chain(const Model& solved, const Solution& solution, const Outline& outline,
                        const Wording& wording, Explanation& explanation) {
  if (!solved.objective.is_variable() || is_float(solved, solved.objective)) return;
  const ChainFinder finder(solved, solution);
  const std::vector<ChainFinder::Hop> hops = finder.find(
      solved.goal == Goal::Minimize ? plus(solved.objective.number) : minus(solved.objective.number));
  const auto variable_at = [&](std::size_t position) {
    return Value{Value::Kind::Variable, static_cast<int>(variable_of(hops[position].node))};
  };
  const auto is_named = [&](const ChainFinder::Hop& hop) {
    return !outline.names.declaration(variable_of(hop.node)).empty();
  };
  const bool has_names = std::any_of(hops.begin(), hops.end() - 1, is_named);
  std::vector<Explanation::Step> steps;
  Wide longest = 0;  // of the hops since the last step
  for (std::size_t position = 0; position < hops.size(); ++position) {
    const Value variable = variable_at(position);
    const bool is_last = position + 1 == hops.size();
    const bool is_own = !outline.definitions.of(variable.number);
    // The chain shows the user's own variables, and introduced ones only at its ends and as starts of tasks.
    const bool is_shown = is_own ? is_named(hops[position]) || !has_names
                                 : position == 0 || finder.is_start(hops[position].node);
    if (is_last || is_shown) {
      steps.push_back(
          {is_last && !is_own ? "the objective" : wording.value(variable), finder.number(variable), {}});
      longest = -Wide{kEndless};
    }
    if (is_last || steps.empty()) continue;
    if (const Wide wait = Wide{finder.number(variable_at(position + 1))} - finder.number(variable);
        wait > longest) {
      longest = wait;
      steps.back().link = wording.owner(hops[position].constraint);
    }
  }
  if (steps.size() < (finder.is_start(hops.front().node) ? 2 : 3)) return;
  explanation.chain = std::move(steps);
  explanation.bottleneck = find_bottleneck(solved, hops, finder, outline, wording);
}

}  // namespace utvpi::detail::flatzinc
