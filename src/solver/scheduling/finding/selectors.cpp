// Finds the choices of machine, mode or position, and tries each option to see which variables it fixes.
#include <algorithm>
#include <map>
#include <set>

#include "solver/constraints/circuit.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/scheduling/finding/draft.hpp"
#include "solver/scheduling/finding/partition.hpp"
#include "solver/scheduling/finding/probe.hpp"

namespace utvpi::detail::solver {
namespace {

using Permutation = std::vector<std::uint32_t>;  // of variables

bool has_time(const Draft& draft, const Statement& row) {
  return std::any_of(row.sum.begin(), row.sum.end(),
                     [&](const Summand& each) { return draft.of(each.node).is_time; });
}

bool has_competition(const Draft& draft) {
  for (const Cumulative* resource : draft.problem.all<Cumulative>()) {
    for (const Task& task : resource->tasks) {
      if (draft.of(task.start).is_time) return true;
    }
  }
  const bool has_circuit = !draft.problem.all<NoSubtours>().empty();
  return std::any_of(draft.statements.rows.begin(), draft.statements.rows.end(), [&](const Statement& row) {
    return row.guard != kTrue && !row.tight && (has_circuit || !row.is_equation()) && draft.precedence(row);
  });
}

void mark_as_order(Draft& draft, std::uint32_t variable) {
  draft.variables[variable].orders = true;
  const auto domain = draft.problem.domains.find(variable);
  if (domain == draft.problem.domains.end()) return;
  for (const auto& [value, literal] : domain->second.literals)
    draft.variables[variable_of(literal.node)].orders = true;
}

// Integers that have as many values as there are of them, and take each at most once. Covers what says so.
std::vector<Permutation> find_permutations(Draft& draft) {
  const Problem& problem = draft.problem;
  std::vector<std::pair<std::uint32_t, Weight>> meanings(problem.node_count(), {Draft::kNone, 0});
  for (const auto& [variable, domain] : problem.domains) {
    for (const auto& [value, literal] : domain.literals) meanings[literal.node] = {variable, value};
  }
  // The first integer, if the literals are several integers' for one value.
  const auto sharer = [&](const auto& items, bool negated) {
    const auto meaning = [&](const auto& item) {
      return meanings[negated ? opposite(item.node) : item.node];
    };
    const auto agrees = [&](const auto& item) {
      return meaning(item).first != Draft::kNone && meaning(item).second == meaning(items.front()).second;
    };
    return items.size() > 2 && std::all_of(items.begin(), items.end(), agrees) ? meaning(items.front()).first
                                                                               : Draft::kNone;
  };
  Partition parts(problem.variable_count());
  std::map<std::uint32_t, std::set<Weight>> shared;  // by variable
  for (const Statement& row : draft.statements.rows) {
    const std::uint32_t first = row.guard == kTrue ? sharer(row.sum, true) : Draft::kNone;
    for (const Summand& each : first != Draft::kNone && row.d == 1 ? row.sum : std::span<const Summand>()) {
      const auto [variable, value] = meanings[opposite(each.node)];
      parts.join(variable, first);
      shared[variable].insert(value);
    }
  }
  std::map<std::uint32_t, std::pair<Permutation, std::set<Weight>>> groups;
  for (const auto& [variable, values] : shared) {
    auto& [members, all_values] = groups[parts.root(variable)];
    members.push_back(variable);
    all_values.insert(values.begin(), values.end());
  }
  std::erase_if(groups, [&](const auto& group) {
    const auto& [members, values] = group.second;
    const auto has_others = [&](std::uint32_t each) {
      return problem.count_values(plus(each)) > std::ssize(shared[each]);
    };
    return members.size() != values.size() || std::any_of(members.begin(), members.end(), has_others);
  });
  const auto is_own = [&](std::uint32_t variable) {
    return variable != Draft::kNone && groups.contains(parts.root(variable));
  };
  for (Statement& row : draft.statements.rows)
    row.covered = row.covered || (row.d == 1 && is_own(sharer(row.sum, true)));
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    const std::uint32_t first = sharer(problem.clauses[index], false);
    if (is_own(first) && problem.clauses[index].size() + 1 >= groups[parts.root(first)].first.size())
      draft.statements.covered_clauses[index] = true;
  }
  std::vector<Permutation> found;
  found.reserve(groups.size());
  for (auto& [root, group] : groups) found.push_back(std::move(group.first));
  return found;
}

const Tour* find_tour(const Problem& problem, const Permutation& permutation) {
  for (const NoSubtours* circuit : problem.all<NoSubtours>()) {
    const std::vector<Values>& next = circuit->tour().next;
    const auto is_member = [&](const Values& each) {
      return !is_minus(each.view.node) &&
             std::binary_search(permutation.begin(), permutation.end(), variable_of(each.view.node));
    };
    if (!std::any_of(next.begin(), next.end(), is_member)) continue;
    if (next.size() != permutation.size() || !std::all_of(next.begin(), next.end(), is_member))
      return nullptr;
    return &circuit->tour();
  }
  return nullptr;
}

/// As in start[next[i]].
bool reads_time_by(const Draft& draft, std::uint32_t variable) {
  const std::map<Weight, Literal>& literals = draft.problem.domains.at(variable).literals;
  return std::any_of(literals.begin(), literals.end(), [&](const auto& each) {
    const std::span<const std::uint32_t> rows = draft.statements.rows_under.out(each.second.node);
    return !rows.empty() && draft.statements.rows[rows.front()].is_equation() &&
           draft.precedence(draft.statements.rows[rows.front()]);
  });
}

class SelectorFinder {
 public:
  explicit SelectorFinder(Draft& draft)
      : draft_(draft), problem_(draft.problem), statements_(draft.statements) {}

  // One that fixes another has at least as many options, so it goes first.
  void try_all() {
    for (const Literals& clause : problem_.clauses) {
      if (may_be_exclusive(clause)) try_clause(clause);
    }
    std::vector<std::pair<Wide, std::uint32_t>> candidates;
    const auto consider = [&](Node node) {
      candidates.emplace_back(-problem_.count_values(node), variable_of(node));
    };
    for (std::size_t i = 0; i < (problem_.objective ? problem_.decisions.size() : problem_.variable_count());
         ++i) {
      const Node node = problem_.objective ? problem_.decisions[i].node : plus(static_cast<std::uint32_t>(i));
      if (is_free(node) && !follows_times(node)) consider(node);
    }
    for (const Cumulative* resource : problem_.all<Cumulative>()) {
      for (const Task& task : resource->tasks) {
        if (is_free(task.present.node)) consider(task.present.node);
      }
    }
    std::sort(candidates.begin(), candidates.end());
    for (const auto& [values, variable] : candidates) {
      if (-values <= draft_.thresholds.most_options && is_free(plus(variable))) try_integer(variable);
    }
    try_attributes();
  }

  /// Keeps what its values fix, but as variables of the order.
  void try_successor(std::uint32_t variable) {
    if (!try_integer(variable)) return;
    const auto number = static_cast<std::uint32_t>(draft_.plan.selectors.size() - 1);
    for (const std::uint32_t each : last_fixed_) {
      Draft::Variable& own = draft_.variables[each];
      own.selector = Draft::kNone;
      own.successor = variable;
      own.orders = true;
    }
    draft_.plan.selectors.resize(number);
  }

  bool try_integer(std::uint32_t variable) {
    Plan::Selector selector;
    const auto domain = problem_.domains.find(variable);
    for (Weight value = problem_.lower(plus(variable)); value <= problem_.upper(plus(variable)); ++value) {
      if (domain != problem_.domains.end() && domain->second.holes.contains(value)) {
        value = domain->second.holes.at(value);
        continue;
      }
      draft_.spend(1);
      selector.options.push_back({at_most(plus(variable), value), at_least(plus(variable), value)});
      selector.values.push_back(value);
    }
    return try_selector(std::move(selector), {});
  }

 private:
  static constexpr std::int64_t kPerTrial = 100;

  [[nodiscard]] bool is_free(Node node) const { return !draft_.is_selected(node) && may_be_selected(node); }
  [[nodiscard]] bool may_be_selected(Node node) const {
    return !draft_.of(node).is_time && !draft_.of(node).orders &&
           variable_of(node) != variable_of(problem_.objective.value_or(kZero));
  }

  [[nodiscard]] bool guards_times(Node node) const {
    const std::span<const std::uint32_t> rows = statements_.rows_under.out(node);
    return std::any_of(rows.begin(), rows.end(), [&](std::uint32_t index) {
      return has_time(draft_, statements_.rows[index]) && !statements_.rows[index].is_equation();
    });
  }

  // Such as the day of a start, or whether a task is late or comes first.
  [[nodiscard]] bool follows_times(Node node) const {
    const auto reads_times = [&](Literal each) {
      return draft_.of(each.node).is_time || guards_times(each.node);
    };
    const auto both_ways = [&](const auto& test) { return test(node) && test(opposite(node)); };
    const auto is_pushed = [&](Node side) {
      const std::span<const std::uint32_t> rows = statements_.rows_with.out(side);
      return std::any_of(rows.begin(), rows.end(), [&](std::uint32_t index) {
        const Statement& row = statements_.rows[index];
        const auto is_scaled = [&](const Summand& each) { return each.node == side && each.coefficient > 1; };
        const auto is_time = [&](const Summand& each) { return draft_.of(each.node).is_time; };
        return std::count_if(row.sum.begin(), row.sum.end(), is_time) == 1 && row.sum.size() <= 3 &&
               std::any_of(row.sum.begin(), row.sum.end(), is_scaled);
      });
    };
    const auto asks_of_times = [&](Node side) {
      const std::span<const std::uint32_t> clauses = statements_.clauses_with.out(opposite(side));
      return guards_times(side) || std::any_of(clauses.begin(), clauses.end(), [&](std::uint32_t index) {
               return std::count_if(problem_.clauses[index].begin(), problem_.clauses[index].end(),
                                    reads_times) == 1;
             });
    };
    return problem_.is_boolean(node) ? both_ways(asks_of_times) && !sets_lag(node) : both_ways(is_pushed);
  }

  /// Both of its values put the same time first.
  [[nodiscard]] bool sets_lag(Node node) const {
    const auto earlier = [&](Node side) {
      const std::span<const std::uint32_t> rows = statements_.rows_under.out(side);
      const std::optional<Precedence> first =
          rows.empty() ? std::nullopt : draft_.precedence(statements_.rows[rows.front()]);
      return first ? first->earlier : Draft::kNone;
    };
    return earlier(node) != Draft::kNone && earlier(node) == earlier(opposite(node));
  }

  // A table ties a task's duration to its demands, with no variable for the row.
  void try_attributes() {
    std::vector<bool> is_decision(problem_.variable_count());
    for (const Decision& each : problem_.decisions) is_decision[variable_of(each.node)] = true;
    std::map<Node, std::set<std::uint32_t>> attributes;  // by start
    for (const Cumulative* resource : problem_.all<Cumulative>()) {
      for (const Task& task : resource->tasks) {
        for (const Node node : {task.duration, task.demand}) {
          if (is_decision[variable_of(node)] && draft_.of(node).selector != Draft::kNone)
            attributes[task.start].insert(variable_of(node));
        }
      }
    }
    for (const auto& [start, variables] : attributes) {
      Plan::Selector selector;
      Literals path;
      const auto is_apart = [&, first = *variables.begin()](std::uint32_t each) {
        return draft_.variables[each].selector != draft_.variables[first].selector;
      };
      if (std::any_of(variables.begin(), variables.end(), is_apart) &&
          list_joint_values(variables.begin(), variables.end(), path, selector.options))
        try_selector(std::move(selector), {});
    }
  }

  /// Returns false if there are too many.
  template <class Iterator>
  bool list_joint_values(Iterator next, Iterator end, Literals& path, std::vector<Literals>& options) {
    if (next == end) {
      options.push_back(path);
      return std::ssize(options) <= draft_.thresholds.most_options;
    }
    const Node node = plus(*next);
    bool few = probe().state().width(node) < draft_.thresholds.most_options;
    for (Weight value = probe().state().lower(node); few && value <= probe().state().upper(node); ++value) {
      draft_.spend(kPerTrial);
      path.insert(path.end(), {at_most(node, value), at_least(node, value)});
      few =
          !probe_->assume(std::span(path).last(2)) || list_joint_values(std::next(next), end, path, options);
      probe_->undo();
      path.resize(path.size() - 2);
    }
    return few;
  }

  [[nodiscard]] bool may_be_exclusive(const Literals& clause) const {
    const auto is_option = [&](Literal each) { return problem_.is_boolean(each.node) && is_free(each.node); };
    if (std::ssize(clause) > draft_.thresholds.most_options ||
        !std::all_of(clause.begin(), clause.end(), is_option))
      return false;
    const Node first = opposite(clause[0].node);
    const auto has_second = [&](const auto& items) {
      return std::any_of(items.begin(), items.end(),
                         [&](const auto& each) { return each.node == opposite(clause[1].node); });
    };
    const std::span<const std::uint32_t> clauses = statements_.clauses_with.out(first);
    const std::span<const std::uint32_t> rows = statements_.rows_with.out(first);
    draft_.spend(std::ssize(clauses));
    return std::any_of(clauses.begin(), clauses.end(),
                       [&](std::uint32_t each) {
                         return problem_.clauses[each].size() == 2 && has_second(problem_.clauses[each]);
                       }) ||
           std::any_of(rows.begin(), rows.end(),
                       [&](std::uint32_t each) { return has_second(statements_.rows[each].sum); });
  }

  void try_clause(const Literals& clause) {
    Plan::Selector selector;
    for (const Literal literal : clause) selector.options.push_back({literal});
    try_selector(std::move(selector), clause);
  }

  Probe& probe() {
    const auto has_no_time = [&](std::span<const Node> nodes) {
      return std::none_of(nodes.begin(), nodes.end(), [&](Node node) {
        return draft_.of(node).is_time || draft_.of(node).orders || guards_order(node);
      });
    };
    if (!probe_) probe_.emplace(problem_, has_no_time, draft_.thresholds);
    if (!probe_->consistent()) throw NoPlan();
    return *probe_;
  }

  // Leaving these out spares each option the clauses of all its pairs.
  [[nodiscard]] bool guards_order(Node node) const {
    return problem_.is_boolean(node) && statements_.clauses_with.out(node).size() == 1 &&
           problem_.clauses[statements_.clauses_with.out(node).front()].size() > 2 &&
           statements_.clauses_with.out(opposite(node)).empty() &&
           statements_.rows_with.out(opposite(node)).empty() && guards_times(node);
  }

  /// Each option must fix all of `exclusive`.
  bool try_selector(Plan::Selector given, const Literals& exclusive) {
    const State& state = probe().state();
    const std::int64_t before = probe_->work();
    Plan::Selector selector;
    std::map<std::uint32_t, std::vector<Weight>> fixed;
    const auto note_fixed = [&] {
      for (EventIndex index = 0; selector.options.empty() && index < state.trail().size(); ++index) {
        if (const Node node = state.trail().event(index).node; may_be_selected(node))
          fixed[variable_of(node)];
      }
      std::erase_if(fixed, [&](const auto& each) { return !state.fixed(plus(each.first)); });
      for (auto& [variable, values] : fixed) values.push_back(state.upper(plus(variable)));
    };
    for (const Literals& option : given.options) fixed[variable_of(option.front().node)];
    bool sound = true;
    for (std::size_t option = 0; sound && option < given.options.size(); ++option) {
      if (probe_->assume(given.options[option])) {
        note_fixed();
        sound =
            std::none_of(exclusive.begin(), exclusive.end(), [&](Literal each) { return state.open(each); });
        selector.options.push_back(std::move(given.options[option]));
        if (!given.values.empty()) selector.values.push_back(given.values[option]);
      }
      probe_->undo();
    }
    draft_.spend(probe_->work() - before);
    if (!sound || selector.options.empty()) return false;
    // It takes over from another selector only if it tells that one's option.
    const auto is_told = [&](const Literals& option) {
      return fixed.contains(variable_of(option.front().node));
    };
    std::erase_if(fixed, [&](const auto& each) {
      const std::uint32_t other = draft_.variables[each.first].selector;
      return other != Draft::kNone && !std::all_of(draft_.plan.selectors[other].options.begin(),
                                                   draft_.plan.selectors[other].options.end(), is_told);
    });
    last_fixed_.clear();
    for (auto& [variable, values] : fixed) {
      last_fixed_.push_back(variable);
      draft_.variables[variable].selector = static_cast<std::uint32_t>(draft_.plan.selectors.size());
      draft_.variables[variable].values = std::move(values);
    }
    draft_.plan.selectors.push_back(std::move(selector));
    return true;
  }

  Draft& draft_;
  const Problem& problem_;
  const Statements& statements_;
  std::optional<Probe> probe_;
  std::vector<std::uint32_t> last_fixed_;
};

// In a tour, the selectors stand in the order of its nodes.
void add_permutation(Draft& draft, SelectorFinder& finder, const Permutation& variables, const Tour* tour) {
  Plan::Permutation& permutation =
      draft.plan.permutations.emplace_back(Plan::Permutation{{}, tour != nullptr});
  for (std::size_t place = 0; place < variables.size(); ++place) {
    const std::uint32_t variable =
        tour != nullptr ? variable_of(tour->next[place].view.node) : variables[place];
    if (!finder.try_integer(variable)) throw NoPlan();
    permutation.selectors.push_back(draft.variables[variable].selector);
    for (Weight& value : draft.plan.selectors.back().values)
      value += tour != nullptr ? as_bound(tour->next[place].view.offset) : 0;
  }
}

}  // namespace

void find_selectors(Draft& draft) {
  const Problem& problem = draft.problem;
  // Beside tasks that compete, a permutation is their order, which a list of them gives already.
  const bool competing = has_competition(draft);
  const std::vector<Permutation> permutations = find_permutations(draft);
  if (!competing && (permutations.empty() || !problem.objective)) throw NoPlan();
  SelectorFinder finder(draft);
  for (const Permutation& permutation : permutations) {
    const Tour* tour = find_tour(problem, permutation);
    if (!competing) add_permutation(draft, finder, permutation, tour);
    for (const std::uint32_t variable : competing ? permutation : Permutation()) {
      if (tour != nullptr && reads_time_by(draft, variable)) finder.try_successor(variable);
      mark_as_order(draft, variable);
    }
  }
  for (const NoSubtours* circuit : competing ? problem.all<NoSubtours>() : std::vector<NoSubtours*>()) {
    for (const Values& next : circuit->tour().next) mark_as_order(draft, variable_of(next.view.node));
  }
  finder.try_all();
  draft.picks.resize(draft.plan.selectors.size());
}

}  // namespace utvpi::detail::solver
