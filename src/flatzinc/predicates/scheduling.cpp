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

using Endpoints = std::pair<Integer, Integer>;  // its begin and end

bool is_disjunctive(const Evaluation& e, const Resource& resource) {
  std::vector<Endpoints> intervals;
  for (const Task& task : resource.tasks) {
    const Integer duration = e.number(task.duration);
    if (duration < 0) return false;
    if (e.number(task.present) == 0 || (duration == 0 && !resource.strict)) continue;
    intervals.emplace_back(e.number(task.start), e.number(task.start) + duration);
  }
  std::sort(intervals.begin(), intervals.end());
  const auto overlap = [](Endpoints first, Endpoints second) { return first.second > second.first; };
  return std::adjacent_find(intervals.begin(), intervals.end(), overlap) == intervals.end();
}

bool is_cumulative(const Evaluation& e, const std::vector<Task>& tasks, Integer capacity) {
  std::vector<std::pair<Integer, Integer>>
      steps;  // time and change of load; at one time, ends sort before starts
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
  for (const auto& [time, change] : steps) {
    load += change;
    if (load > capacity) return false;
  }
  return true;
}

bool resource_holds(const Evaluation& e) {
  const Resource resource = e.predicate().resource(e);
  return resource.capacity ? is_cumulative(e, resource.tasks, e.number(*resource.capacity))
                           : is_disjunctive(e, resource);
}

using ResourceReader = Resource (*)(const Arguments&);

Predicate resource_row(std::string_view called, const char* signature, ResourceReader read) {
  return {.called = called,
          .signature = signature,
          .meaning = resource_holds,
          .resource = read,
          .gecode = post_resource,
          .solver = [](const Encoding& e) { e.resource(e.predicate().resource(e)); }};
}

struct Rectangle {
  Endpoints x;
  Endpoints y;

  [[nodiscard]] bool has_negative_size() const { return x.second < x.first || y.second < y.first; }
  [[nodiscard]] bool overlaps(const Rectangle& other) const {
    return x.second > other.x.first && other.x.second > x.first && y.second > other.y.first &&
           other.y.second > y.first;
  }
};

// A sweep along x. The rectangles on the sweep line are disjoint in y, so a new one can overlap only its
// neighbours there.
bool are_apart_in_sweep(const std::vector<Rectangle>& rectangles) {
  enum class SweepEvent : std::uint8_t { Leaves, HasNoWidth, Enters };
  std::vector<std::tuple<Integer, SweepEvent, Endpoints>> events;
  for (const auto& [x, y] : rectangles) {
    events.emplace_back(x.first, x.first == x.second ? SweepEvent::HasNoWidth : SweepEvent::Enters, y);
    if (x.first != x.second) events.emplace_back(x.second, SweepEvent::Leaves, y);
  }
  std::sort(events.begin(), events.end());
  std::multiset<Endpoints> on_line;
  for (const auto& [where, event, side] : events) {
    const auto above = on_line.lower_bound(side);
    if (event == SweepEvent::Leaves) {
      on_line.erase(above);
      continue;
    }
    if (above != on_line.end() && side.second > above->first) return false;
    if (above != on_line.begin() && std::prev(above)->second > side.first) return false;
    if (event == SweepEvent::Enters) on_line.insert(above, side);
  }
  return true;
}

// MiniZinc's definition also covers negative sizes, which the sweep cannot take. Such a rectangle is compared
// with every other.
bool rectangles_are_apart(const Evaluation& e) {
  std::vector<Rectangle> rectangles;
  rectangles.reserve(e.size(0));
  for (int i = 0; i < e.size(0); ++i) {
    rectangles.push_back({{e.number(0, i), e.number(0, i) + e.number(1, i)},
                          {e.number(2, i), e.number(2, i) + e.number(3, i)}});
  }
  for (const Rectangle& negative : rectangles) {
    if (!negative.has_negative_size()) continue;
    const auto meets = [&](const Rectangle& other) { return negative.overlaps(other); };
    if (std::any_of(rectangles.begin(), rectangles.end(), meets)) return false;
  }
  std::erase_if(rectangles, [](const Rectangle& each) { return each.has_negative_size(); });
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
