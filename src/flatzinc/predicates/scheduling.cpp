// Disjunctive and cumulative resources and non-overlapping rectangles, with MiniZinc's meaning.
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/modelling.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/predicates/tasks.hpp"
#include "solver/model/kinds/rectangles.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void state_resource(const Modelling& m) {
  const auto [tasks, capacity, strict] = m.predicate().resource(m);
  if (strict) return m.add(kinds::StrictDisjunctive{m.tasks(tasks)});
  m.add(kinds::Cumulative{m.tasks(tasks), capacity ? m.view(*capacity) : solver::constant_view(1)});
}

using ResourceReader = Resource (*)(const Arguments&);

Predicate resource_row(std::string_view called, const char* signature, ResourceReader read) {
  return {.called = called,
          .signature = signature,
          .resource = read,
          .gecode = post_resource,
          .solver = state_resource};
}

}  // namespace

void add_scheduling(PredicateTable& table) {
  table.add({"utvpi_disjunctive"}, resource_row("disjunctive", "I= I= B= b", [](const Arguments& a) {
              return Resource{read_tasks(a, {.duration = 1, .present = 2}), {}, a.constant(3) != 0};
            }));
  table.add({"schedule_unary"}, resource_row("disjunctive", "I= i=", [](const Arguments& a) {
              return Resource{read_tasks(a, {.duration = 1}), {}, true};
            }));
  table.add({"schedule_unary_optional"}, resource_row("disjunctive", "I= i= B=", [](const Arguments& a) {
              return Resource{read_tasks(a, {.duration = 1, .present = 2}), {}, true};
            }));
  const ResourceReader optional_tasks = [](const Arguments& a) {
    return Resource{read_tasks(a, {.duration = 1, .demand = 2, .present = 3}), a[4]};
  };
  table.add({"utvpi_cumulative"}, resource_row("cumulative", "I= I= I= B= I", optional_tasks));
  table.add({"schedule_cumulative_optional"}, resource_row("cumulative", "I= i= i= B= i", optional_tasks));
  table.add({"cumulatives"}, resource_row("cumulative", "I= I= I= I", [](const Arguments& a) {
              return Resource{read_tasks(a, {.duration = 1, .demand = 2}), a[3]};
            }));
  table.add({"nooverlap"}, {.called = "diffn",
                            .signature = "I= I= I= I=",
                            .on_times = true,
                            .gecode = post_rectangles,
                            .solver =
                                [](const Modelling& m) {
                                  m.add(kinds::Diffn{{m.views(0), m.views(2)}, {m.views(1), m.views(3)}});
                                },
                            .compares_all_pairs = true});
}

}  // namespace utvpi::detail::flatzinc
