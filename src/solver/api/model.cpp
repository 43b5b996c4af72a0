#include "solver/api/model.hpp"

#include <algorithm>

namespace utvpi::detail::library {
namespace {

class Judge {
 public:
  explicit Judge(const Values& values) : values_(values) {}

  bool operator()(const api::Relation& relation) const {
    const Wide sum = value_in(values_, relation.sum);
    return relation.kind == api::Relation::Kind::AtMost
               ? sum <= 0
               : (sum == 0) == (relation.kind == api::Relation::Kind::Equal);
  }

  bool operator()(const Clause& clause) const {
    return std::any_of(clause.any.begin(), clause.any.end(),
                       [&](api::Bool each) { return value_in(values_, each); });
  }

  bool operator()(const Alternative& alternative) const {
    int chosen = 0;
    for (const api::Task& option : alternative.options) {
      if (!is_present(option)) continue;
      if (start(option) != start(alternative.task) || end(option) != end(alternative.task)) return false;
      ++chosen;
    }
    return chosen == (is_present(alternative.task) ? 1 : 0);
  }

  bool operator()(const Resource& resource) const {
    // At one time, the ends come before the starts, so the load never passes its value at that time.
    std::vector<std::pair<Weight, Weight>> changes;
    for (const auto& [task, amount] : resource.demands) {
      const Weight demand = value_in(values_, amount);
      if (!is_present(task)) continue;
      changes.emplace_back(start(task), demand);
      changes.emplace_back(end(task), -demand);
    }
    std::sort(changes.begin(), changes.end());
    Wide load = 0;
    return std::all_of(changes.begin(), changes.end(), [&](const auto& change) {
      return (load += change.second) <= value_in(values_, resource.capacity);
    });
  }

  bool operator()(const SetupMachine& machine) const {
    std::vector<std::pair<Weight, std::size_t>> order;
    for (std::size_t index = 0; index < machine.tasks.size(); ++index) {
      if (is_present(machine.tasks[index])) order.emplace_back(start(machine.tasks[index]), index);
    }
    std::sort(order.begin(), order.end());
    const auto is_too_close = [&](const auto& before, const auto& after) {
      return end(machine.tasks[before.second]) + machine.setup(before.second, after.second) > after.first;
    };
    return std::adjacent_find(order.begin(), order.end(), is_too_close) == order.end();
  }

  bool operator()(const Calendar& calendar) const {
    const api::Task& task = calendar.task;
    if (!is_present(task)) return true;
    Weight finish = calendar.work ? start(task) + value_in(values_, *calendar.work) : end(task);
    for (const api::Period& rest : calendar.breaks) {
      if (rest.end <= start(task)) continue;
      if (calendar.work ? rest.start <= start(task) : rest.start < finish) return false;
      if (rest.start < finish) finish += rest.end - rest.start;
    }
    return finish == end(task);
  }

 private:
  [[nodiscard]] bool is_present(const api::Task& task) const { return value_in(values_, task.present); }
  [[nodiscard]] Weight start(const api::Task& task) const { return value_in(values_, task.start); }
  [[nodiscard]] Weight end(const api::Task& task) const {
    return start(task) + value_in(values_, task.duration);
  }

  const Values& values_;
};

}  // namespace

void Model::derive_cost(Values& values) const {
  values[kCost] = 0;
  if (objective && has_cost_variable())
    values[kCost] = static_cast<Weight>(
        (value_in(values, objective->sum) - Handles::constant(objective->sum)) / objective->scale);
}

bool is_solution(const Model& model, const Assumptions& assumptions, const Values& values,
                 const IdFilter& counts) {
  const auto is_ignored = [&](std::optional<api::Id> id) { return id && counts && !counts(*id); };
  const auto is_within = [](Weight value, solver::Interval domain) {
    return domain.min <= value && value <= domain.max;
  };
  const auto is_met = [&](const api::Assumption& each) {
    return is_ignored(each.id) || value_in(values, each.holds);
  };
  const auto holds = [&](const Statement& each) {
    return is_ignored(each.terms.id) || !value_in(values, each.terms.when) ||
           std::visit(Judge(values), each.what);
  };
  return std::equal(values.begin(), values.end(), model.domains.begin(), model.domains.end(), is_within) &&
         std::all_of(assumptions.begin(), assumptions.end(), is_met) &&
         std::all_of(model.statements.begin(), model.statements.end(), holds);
}

void check_solution(const Model& model, const Assumptions& assumptions, const Values& values,
                    const IdFilter& counts) {
  if (!is_solution(model, assumptions, values, counts))
    throw std::logic_error("utvpi: internal error: the search found a solution that breaks a constraint");
}

}  // namespace utvpi::detail::library
