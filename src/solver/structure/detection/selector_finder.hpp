// Finds selectors, the choices of machine, mode or position, and probes each option to see what it fixes.
#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "solver/constraints/cumulative.hpp"
#include "solver/structure/detection/dependents.hpp"
#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

class SelectorFinder {
 public:
  explicit SelectorFinder(Draft& draft)
      : draft_(draft),
        problem_(draft.problem),
        row_index_(draft.row_index),
        members_(draft.variables.size()) {}

  /// Call it before probing. Constraints between members are left out, or each probe would visit them all.
  void note_member(std::uint32_t variable, std::uint32_t permutation, std::uint32_t member) {
    members_[variable] = {permutation, member};
  }

  // A selector that determines another has at least as many options, so the largest domains go first.
  void try_all() {
    // A table's clauses look like choices too, but list only some of an integer's values. Those are skipped.
    std::vector<Wide> values_of_owner(problem_.variable_count());
    for (const auto& [variable, domain] : problem_.domains) {
      const Wide values = problem_.count_values(plus(variable));
      for (const auto& [value, literal] : domain.literals)
        values_of_owner[variable_of(literal.node)] = values;
    }
    for (const Literals& clause : problem_.clauses) {
      interruption_point(clause.size());
      const auto has_others = [&](Literal each) {
        return values_of_owner[variable_of(each.node)] > std::ssize(clause);
      };
      if (std::ranges::none_of(clause, has_others) && may_be_exclusive(clause)) try_clause(clause);
    }
    std::vector<std::pair<Wide, std::uint32_t>> candidates;
    const auto consider = [&](Node node) {
      interruption_point();
      candidates.emplace_back(-problem_.count_values(node), variable_of(node));
    };
    for (std::size_t i = 0; i < (problem_.objective ? problem_.decisions.size() : problem_.variable_count());
         ++i) {
      const Node node = problem_.objective ? problem_.decisions[i].node : plus(static_cast<std::uint32_t>(i));
      if (is_free(node) && !follows_times(draft_, node)) consider(node);
    }
    for (const Cumulative* resource : problem_.all<Cumulative>()) {
      for (const Task& task : resource->tasks) {
        if (is_free(task.present.node)) consider(task.present.node);
      }
    }
    std::sort(candidates.begin(), candidates.end(), interruptible());
    for (const auto& [values, variable] : candidates) {
      interruption_point();
      if (-values <= draft_.parameters.most_options && is_free(plus(variable)) &&
          !compares_selected(draft_, plus(variable)))
        try_integer(variable);
    }
    try_attributes();
  }

  /// Records what each value of a circuit's successor fixes, but as part of the order and not as a selector.
  void try_successor(std::uint32_t variable) {
    if (!try_integer(variable)) return;
    const auto number = static_cast<std::uint32_t>(draft_.instance.selectors.size() - 1);
    for (const std::uint32_t each : last_fixed_) {
      Draft::Variable& own = draft_.variables[each];
      own.selector = Draft::kNone;
      own.successor = variable;
      own.orders = true;
    }
    draft_.instance.selectors.resize(number);
  }

  bool try_integer(std::uint32_t variable) {
    SchedulingInstance::Selector selector;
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

  /// Tries a row of a permutation matrix, in which one literal holds.
  bool try_row(const std::vector<ValueLiteral>& row) {
    SchedulingInstance::Selector selector;
    for (const ValueLiteral& each : row) selector.options.push_back({each.literal});
    if (!try_selector(std::move(selector), {})) return false;
    SchedulingInstance::Selector& found = draft_.instance.selectors.back();
    for (const auto [value, literal] : row) {
      if (found.values.size() < found.options.size() && found.options[found.values.size()].front() == literal)
        found.values.push_back(value);
    }
    return true;
  }

  /// How many integers the latest selector fixes.
  [[nodiscard]] std::ptrdiff_t count_fixed() const {
    return std::ranges::count_if(last_fixed_,
                                 [&](std::uint32_t each) { return !problem_.is_boolean(plus(each)); });
  }

 private:
  static constexpr std::int64_t kPerTrial = 100;

  struct Member {
    std::uint32_t permutation = Draft::kNone;
    std::uint32_t number = 0;
  };

  [[nodiscard]] bool joins_members(std::span<const Node> nodes) const {
    Member first;
    for (const Node node : nodes) {
      const Member own = members_[variable_of(node)];
      if (first.permutation == Draft::kNone) first = own;
      if (own.permutation == first.permutation && own.number != first.number) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_free(Node node) const { return !draft_.is_selected(node) && may_be_selected(node); }
  [[nodiscard]] bool may_be_selected(Node node) const {
    return !draft_.of(node).is_time && !draft_.of(node).orders &&
           variable_of(node) != variable_of(problem_.objective.value_or(kZero));
  }

  // A table may relate a task's duration and demands, with no variable for its row. Each tuple is an option.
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
      SchedulingInstance::Selector selector;
      Literals path;
      const auto is_apart = [&, first = *variables.begin()](std::uint32_t each) {
        return draft_.variables[each].selector != draft_.variables[first].selector;
      };
      if (std::ranges::any_of(variables, is_apart) &&
          list_joint_values(variables.begin(), variables.end(), path, selector.options))
        try_selector(std::move(selector), {});
    }
  }

  /// Appends each tuple of values that propagation allows. Returns false if there are too many.
  template <class Iterator>
  bool list_joint_values(Iterator next, Iterator end, Literals& path, std::vector<Literals>& options) {
    if (next == end) {
      options.push_back(path);
      return std::ssize(options) <= draft_.parameters.most_options;
    }
    const Node node = plus(*next);
    bool few = prober().state().width(node) < draft_.parameters.most_options;
    for (Weight value = prober().state().lower(node); few && value <= prober().state().upper(node); ++value) {
      draft_.spend(kPerTrial);
      path.insert(path.end(), {at_most(node, value), at_least(node, value)});
      few =
          !prober_->assume(std::span(path).last(2)) || list_joint_values(std::next(next), end, path, options);
      prober_->undo();
      path.resize(path.size() - 2);
    }
    return few;
  }

  [[nodiscard]] bool may_be_exclusive(const Literals& clause) const {
    const auto is_option = [&](Literal each) { return problem_.is_boolean(each.node) && is_free(each.node); };
    if (std::ssize(clause) > draft_.parameters.most_options || !std::ranges::all_of(clause, is_option))
      return false;
    const Node first = opposite(clause[0].node);
    const auto has_second = [&](const auto& items) {
      interruption_point(items.size());
      return std::ranges::any_of(items,
                                 [&](const auto& each) { return each.node == opposite(clause[1].node); });
    };
    const std::span<const std::uint32_t> clauses = row_index_.clauses_with.out(first);
    const std::span<const std::uint32_t> rows = row_index_.rows_with.out(first);
    draft_.spend(std::ssize(clauses));
    const auto is_binary_with_second = [&](std::uint32_t each) {
      return problem_.clauses[each].size() == 2 && has_second(problem_.clauses[each]);
    };
    return std::ranges::any_of(clauses, is_binary_with_second) ||
           std::ranges::any_of(rows,
                               [&](std::uint32_t each) { return has_second(row_index_.rows[each].sum); });
  }

  void try_clause(const Literals& clause) {
    SchedulingInstance::Selector selector;
    for (const Literal literal : clause) selector.options.push_back({literal});
    try_selector(std::move(selector), clause);
  }

  Prober& prober() {
    const auto keeps = [&](std::span<const Node> nodes) {
      return !joins_members(nodes) && std::ranges::none_of(nodes, [&](Node node) {
        return draft_.of(node).is_time || draft_.of(node).orders || guards_order(draft_, node);
      });
    };
    if (!prober_) prober_ = draft_.make_prober(keeps);
    return *prober_;
  }

  // Bisects an integer's range, so that neighbouring values share most of their propagation.
  template <class Visit>
  void each_possible(const SchedulingInstance::Selector& selector, std::size_t first, std::size_t last,
                     const Visit& visit) {
    constexpr std::size_t kFew = 3;
    if (selector.values.empty() || last - first <= kFew) {
      for (std::size_t option = first; option < last; ++option) {
        if (prober_->assume(selector.options[option])) visit(option);
        prober_->undo();
      }
      return;
    }
    const std::size_t middle = (first + last) / 2;
    const Literal low = selector.options[middle - 1].front();
    for (const Literal half : {low, !low}) {
      if (prober_->assume(std::array{half}))
        each_possible(selector, half == low ? first : middle, half == low ? middle : last, visit);
      prober_->undo();
    }
  }

  /// Adds the selector with its possible options. Fails unless each of them decides all of `exclusive`.
  bool try_selector(SchedulingInstance::Selector given, const Literals& exclusive) {
    const State& state = prober().state();
    const std::int64_t before = prober_->work();
    SchedulingInstance::Selector selector;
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
    each_possible(given, 0, given.options.size(), [&](std::size_t option) {
      note_fixed();
      sound = sound && std::ranges::none_of(exclusive, [&](Literal each) { return state.open(each); });
      selector.options.push_back(given.options[option]);
      if (!given.values.empty()) selector.values.push_back(given.values[option]);
    });
    draft_.spend(prober_->work() - before);
    if (!sound || selector.options.empty()) return false;
    // A variable passes from an earlier selector to this one only if this one determines that one's option.
    const auto is_told = [&](const Literals& option) {
      interruption_point();
      return fixed.contains(variable_of(option.front().node));
    };
    std::erase_if(fixed, [&](const auto& each) {
      const std::uint32_t other = draft_.variables[each.first].selector;
      return other != Draft::kNone && !std::ranges::all_of(draft_.instance.selectors[other].options, is_told);
    });
    last_fixed_.clear();
    for (auto& [variable, values] : fixed) {
      last_fixed_.push_back(variable);
      draft_.variables[variable].selector = static_cast<std::uint32_t>(draft_.instance.selectors.size());
      draft_.variables[variable].values = std::move(values);
    }
    draft_.instance.selectors.push_back(std::move(selector));
    return true;
  }

  Draft& draft_;
  const Problem& problem_;
  const RowIndex& row_index_;
  std::vector<Member> members_;  // by variable
  Disposable<Prober> prober_;
  std::vector<std::uint32_t> last_fixed_;
};

}  // namespace utvpi::detail::solver
