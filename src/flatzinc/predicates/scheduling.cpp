// Disjunctive and cumulative resources and non-overlapping rectangles, with MiniZinc's meaning.
#include <algorithm>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "flatzinc/predicates/encoding.hpp"
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posters.hpp"
#include "flatzinc/predicates/table.hpp"
#include "flatzinc/predicates/tasks.hpp"
#include "solver/encodings/resources.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Span = std::pair<Integer, Integer>;  // its begin and end

bool run_in_turn(const Evaluation& e, const Resource& resource) {
  std::vector<Span> spans;
  for (const Task& task : resource.tasks) {
    const Integer duration = e.number(task.duration);
    if (duration < 0) return false;
    if (e.number(task.present) == 0 || (duration == 0 && !resource.strict)) continue;
    spans.emplace_back(e.number(task.start), e.number(task.start) + duration);
  }
  std::sort(spans.begin(), spans.end());
  const auto overlap = [](Span first, Span second) { return first.second > second.first; };
  return std::adjacent_find(spans.begin(), spans.end(), overlap) == spans.end();
}

bool fit_capacity(const Evaluation& e, const std::vector<Task>& tasks, Integer capacity) {
  std::vector<std::pair<Integer, Integer>> steps;  // sorted, the falls at a time come before its rises
  for (const Task& task : tasks) {
    const Integer duration = e.number(task.duration);
    const Integer demand = e.number(task.demand);
    if (duration < 0 || demand < 0 || capacity < 0) return false;
    if (e.number(task.present) == 0 || duration == 0) continue;
    steps.emplace_back(e.number(task.start), demand);
    steps.emplace_back(e.number(task.start) + duration, -demand);
  }
  std::sort(steps.begin(), steps.end());
  Integer load = 0;
  return std::all_of(steps.begin(), steps.end(),
                     [&](auto step) { return (load += step.second) <= capacity; });
}

bool shares_resource(const Evaluation& e) {
  const Resource resource = e.predicate().resource(e);
  return resource.capacity ? fit_capacity(e, resource.tasks, e.number(*resource.capacity))
                           : run_in_turn(e, resource);
}

using ResourceReader = Resource (*)(const Arguments&);

Predicate resource_row(std::string_view called, const char* signature, ResourceReader read) {
  return {.called = called,
          .signature = signature,
          .meaning = shares_resource,
          .resource = read,
          .gecode = post_resource,
          .solver = [](const Encoding& e) { e.resource(e.predicate().resource(e)); }};
}

struct Rectangle {
  Span x;
  Span y;

  [[nodiscard]] bool is_inside_out() const { return x.second < x.first || y.second < y.first; }
  [[nodiscard]] bool overlaps(const Rectangle& other) const {
    return x.second > other.x.first && other.x.second > x.first && y.second > other.y.first &&
           other.y.second > y.first;
  }
};

// A line sweeps along x. The rectangles that it cuts are apart along y, so a new one can only overlap a
// neighbour.
bool are_apart_in_sweep(const std::vector<Rectangle>& rectangles) {
  enum class Event : std::uint8_t { Leaves, HasNoWidth, Enters };
  std::vector<std::tuple<Integer, Event, Span>> events;
  for (const auto& [x, y] : rectangles) {
    events.emplace_back(x.first, x.first == x.second ? Event::HasNoWidth : Event::Enters, y);
    if (x.first != x.second) events.emplace_back(x.second, Event::Leaves, y);
  }
  std::sort(events.begin(), events.end());
  std::multiset<Span> cut;
  for (const auto& [where, event, side] : events) {
    const auto above = cut.lower_bound(side);
    if (event == Event::Leaves) {
      cut.erase(above);
      continue;
    }
    if (above != cut.end() && side.second > above->first) return false;
    if (above != cut.begin() && std::prev(above)->second > side.first) return false;
    if (event == Event::Enters) cut.insert(above, side);
  }
  return true;
}

// A negative side has a meaning too, but no use. Such a rectangle is compared with every other.
bool rectangles_are_apart(const Evaluation& e) {
  std::vector<Rectangle> rectangles;
  rectangles.reserve(e.size(0));
  for (int i = 0; i < e.size(0); ++i) {
    rectangles.push_back({{e.number(0, i), e.number(0, i) + e.number(1, i)},
                          {e.number(2, i), e.number(2, i) + e.number(3, i)}});
  }
  for (const Rectangle& odd : rectangles) {
    if (!odd.is_inside_out()) continue;
    const auto meets = [&](const Rectangle& other) { return odd.overlaps(other); };
    if (std::any_of(rectangles.begin(), rectangles.end(), meets)) return false;
  }
  std::erase_if(rectangles, [](const Rectangle& each) { return each.is_inside_out(); });
  return are_apart_in_sweep(rectangles);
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
  table.add({"nooverlap"},
            {.called = "diffn",
             .signature = "I= I= I= I=",
             .meaning = rectangles_are_apart,
             .on_times = true,
             .gecode = post_rectangles,
             .solver =
                 [](const Encoding& e) {
                   encode_rectangles(e.encoder, {e.views(0), e.views(2)}, {e.views(1), e.views(3)});
                 },
             .compares_all_pairs = true});
}

}  // namespace utvpi::detail::flatzinc
