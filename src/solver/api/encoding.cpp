#include "solver/api/encoding.hpp"

#include <algorithm>
#include <map>

#include "solver/encodings/ordering.hpp"
#include "solver/encodings/spans.hpp"

namespace utvpi::detail::library {
namespace {

using solver::Encoder;
using solver::kFalse;
using solver::kTrue;
using solver::Literal;
using solver::Literals;
using solver::TaskViews;
using solver::View;

/// Writes one statement, which holds if the guard does.
class StatementWriter {
 public:
  StatementWriter(Encoder& encoder, Literal guard)
      : encoder_(encoder), problem_(encoder.problem), guard_(guard) {}

  void operator()(const api::Relation& relation) const {
    constexpr std::array kRelations{solver::Relation::AtMost, solver::Relation::Equal,
                                    solver::Relation::Unequal};
    Encoder::Terms terms;
    for (const auto& [coefficient, variable] : Handles::terms(relation.sum))
      terms.push_back({coefficient, view(variable)});
    encoder_.linear(terms, kRelations.at(static_cast<std::size_t>(relation.kind)),
                    -Wide{Handles::constant(relation.sum)}, {guard_, kFalse});
  }

  void operator()(const Clause& clause) const {
    Literals literals;
    for (const api::Bool each : clause.any) literals.push_back(Handles::literal(each));
    encoder_.any_of(std::move(literals), {guard_, kFalse});
  }

  void operator()(const Alternative& alternative) const {
    const TaskViews whole = views(alternative.task);
    const std::vector<TaskViews> options = views(alternative.options);
    if (problem_.holds(whole.present)) return encode_alternative(encoder_, whole, options);
    Literals presences;
    for (const TaskViews& option : options) {
      presences.push_back(option.present);
      encoder_.equate(option.start, whole.start, {option.present, kFalse});
      encoder_.equate(option.duration, whole.duration, {option.present, kFalse});
    }
    encoder_.any_of(presences, {whole.present, !whole.present});
    encoder_.at_most_one(std::move(presences));
  }

  void operator()(const Resource& resource) const {
    std::vector<TaskViews> tasks;
    for (const auto& [task, amount] : resource.demands) tasks.emplace_back(views(task)).demand = view(amount);
    encode_cumulative(encoder_, tasks, view(resource.capacity));
  }

  void operator()(const SetupMachine& machine) const {
    const std::vector<TaskViews> tasks = views(machine.tasks);
    if (tasks.size() < 2) return;
    if (can_a_detour_pay(machine, tasks)) return write_tour(machine, tasks);
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        const Literal forth = problem_.add_boolean();
        const Literal back = problem_.add_boolean();
        write_setup(forth, tasks[i], machine.setup(i, j), tasks[j]);
        write_setup(back, tasks[j], machine.setup(j, i), tasks[i]);
        encoder_.clause({!tasks[i].present, !tasks[j].present, forth, back});
      }
    }
  }

  void operator()(const Calendar& calendar) const {
    const TaskViews task = views(calendar.task);
    if (calendar.work) return write_pauses(task, view(*calendar.work), calendar.breaks);
    const Wide least = problem_.least(task.duration);
    for (const api::Period& rest : calendar.breaks) {
      keep_out(task.present, task.start, rest.start - least + 1, rest.end - 1);
      if (!encoder_.is_fixed(task.duration))
        encoder_.clause({!task.present, end_of(task).at_most(rest.start), task.start.at_least(rest.end)});
    }
  }

 private:
  [[nodiscard]] View view(api::Int value) const {
    const View stated = Handles::view(value);
    return encoder_.is_fixed(stated) ? solver::constant_view(problem_.most(stated)) : stated;
  }
  /// Without the guard, it is absent.
  [[nodiscard]] TaskViews views(const api::Task& task) const {
    interruption_point();
    return {view(task.start), view(task.duration), solver::constant_view(1),
            encoder_.conjunction({guard_, Handles::literal(task.present)})};
  }
  [[nodiscard]] std::vector<TaskViews> views(const std::vector<api::Task>& tasks) const {
    std::vector<TaskViews> all;
    all.reserve(tasks.size());
    for (const api::Task& task : tasks) all.push_back(views(task));
    return all;
  }
  [[nodiscard]] View end_of(const TaskViews& task) const {
    return encoder_.sum_of(task.start, task.duration);
  }

  void keep_out(Literal guard, View time, Wide first, Wide last) const {
    if (first > last) return;
    const std::array hole{solver::Interval{solver::as_bound(first), solver::as_bound(last)}};
    encoder_.member(time, hole, {kFalse, guard});
  }

  // If a task in between never shortens the wait, a setup holds for every pair and not only for neighbours.
  [[nodiscard]] bool can_a_detour_pay(const SetupMachine& machine,
                                      const std::vector<TaskViews>& tasks) const {
    std::map<std::size_t, Wide> shortest;  // by kind
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      Wide& least = shortest.try_emplace(machine.setups.kinds[i], kValueLimit).first->second;
      least = std::min(least, problem_.least(tasks[i].duration));
    }
    const auto& times = machine.setups.times;
    for (const auto& from : shortest) {
      for (const auto& to : shortest) {
        interruption_point(shortest.size());
        const auto pays = [&](const auto& via) {
          return times[from.first][via.first] + via.second + times[via.first][to.first] <
                 times[from.first][to.first];
        };
        if (std::any_of(shortest.begin(), shortest.end(), pays)) return true;
      }
    }
    return false;
  }

  void write_setup(Literal guard, const TaskViews& before, Weight setup, const TaskViews& after) const {
    encoder_.ordered(guard, end_of(before) + setup, after.start);
  }

  // The last node closes the tour.
  void write_tour(const SetupMachine& machine, const std::vector<TaskViews>& tasks) const {
    const std::size_t depot = tasks.size();
    solver::Views next;
    for (std::size_t node = 0; node <= depot; ++node) next.push_back(encoder_.add_integer(0, depot));
    for (std::size_t i = 0; i < depot; ++i) {
      encoder_.same(tasks[i].present, !encoder_.equals(next[i], i));
      encoder_.clause({!tasks[i].present, !encoder_.equals(next[depot], depot)});
      for (std::size_t j = 0; j < depot; ++j) {
        if (j != i) write_setup(encoder_.equals(next[i], j), tasks[i], machine.setup(i, j), tasks[j]);
      }
    }
    const auto is_certain = [&](const TaskViews& task) { return problem_.holds(task.present); };
    encode_circuit(encoder_, next, std::all_of(tasks.begin(), tasks.end(), is_certain));
    encode_disjunctive(encoder_, tasks, true);
  }

  void write_pauses(const TaskViews& task, View work, const std::vector<api::Period>& breaks) const {
    const View end = end_of(task);
    const Literal works = encoder_.conjunction({task.present, work.at_least(1)});
    Encoder::Terms sum{{-1, end}, {1, task.start}, {1, work}};
    encoder_.linear(sum, solver::Relation::AtMost, 0, {task.present, kFalse});
    encoder_.clause({!task.present, works, task.duration.at_most(0)});
    for (const api::Period& rest : breaks) {
      keep_out(task.present, task.start, rest.start, rest.end - 1);
      keep_out(works, end, rest.start + 1, rest.end);
      const Literal crosses =
          encoder_.conjunction({task.start.at_most(rest.start - 1), end.at_least(rest.start + 1)});
      sum.push_back({rest.end - rest.start, encoder_.indicator(crosses)});
    }
    encoder_.linear(sum, solver::Relation::Equal, 0, {task.present, kFalse});
  }

  Encoder& encoder_;
  solver::Problem& problem_;
  Literal guard_;
};

bool is_on_one_variable(const Statement& statement) {
  const auto* relation = std::get_if<api::Relation>(&statement.what);
  return relation != nullptr && Handles::terms(relation->sum).size() < 2;
}

void write_objective(const Model& model, const Objective& objective, Encoder& encoder) {
  solver::Problem& problem = encoder.problem;
  problem.objective = objective.node;
  if (model.has_cost_variable()) {
    const api::Int cost = Handles::integer(0, Model::kCost);
    StatementWriter(encoder, kTrue)(objective.sum == static_cast<Weight>(objective.scale) * cost +
                                                         Handles::constant(objective.sum));
  }
  for (std::uint32_t variable = Model::kFirstVariable; variable < model.domains.size(); ++variable) {
    const float along = static_cast<float>(variable) / static_cast<float>(model.domains.size());
    if (!problem.fixed(plus(variable)))
      problem.decisions.push_back({plus(variable), along, along, false, false});
  }
}

}  // namespace

solver::Disposable<solver::Problem> encode(const Model& model, const Assumptions& assumptions,
                                           const solver::Parameters& parameters, const Guards& guards) {
  auto encoded = solver::make_disposable<solver::Problem>();
  solver::Problem& problem = *encoded;
  for (const solver::Interval domain : std::span(model.domains).subspan(1))
    problem.add_variable(domain.min, domain.max);
  Encoder encoder(problem, parameters);
  const auto guard_of = [&](std::optional<api::Id> id) {
    return id && guards ? guards(*id, problem) : kTrue;
  };
  for (const auto& [holds, id] : assumptions) encoder.clause({!guard_of(id), Handles::literal(holds)});
  // A duration that is fixed by then is as good as a constant.
  for (const bool bounds : {true, false}) {
    for (const Statement& statement : model.statements) {
      interruption_point();
      if (is_on_one_variable(statement) != bounds || problem.infeasible) continue;
      const Literal guard =
          encoder.conjunction({guard_of(statement.terms.id), Handles::literal(statement.terms.when)});
      if (!problem.holds(!guard)) std::visit(StatementWriter(encoder, guard), statement.what);
    }
  }
  if (model.objective && !problem.infeasible) write_objective(model, *model.objective, encoder);
  return encoded;
}

Values decode(const Model& model, const solver::Problem& problem, const solver::Assignment& solution) {
  Values values;
  for (std::uint32_t variable = 0; variable < model.domains.size(); ++variable)
    values.push_back(problem.original(plus(variable), solution[variable]));
  return values;
}

}  // namespace utvpi::detail::library
