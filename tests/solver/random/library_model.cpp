#include "tests/solver/random/library_model.hpp"

#include <algorithm>

namespace utvpi::testing {
namespace {

using Number = LibraryModel::Number;
using Job = LibraryModel::Job;

std::int64_t number_at(Number number, const Point& point) {
  return number.variable ? point[*number.variable] : number.constant;
}
api::Int number_on(Number number, const Posted& posted) {
  return number.variable ? posted.integers[*number.variable] : api::Int(number.constant);
}
std::int64_t end_at(const Job& job, const Point& point) {
  return point[job.start] + number_at(job.duration, point);
}
bool runs_at(const Job& job, const Point& point, std::int64_t time) {
  return job.present.holds(point) && point[job.start] <= time && time < end_at(job, point);
}
api::Task task_on(const Job& job, const Posted& posted) {
  return {posted.integers[job.start], number_on(job.duration, posted), job.present.on(posted)};
}
std::vector<api::Task> tasks_on(const std::vector<Job>& jobs, const Posted& posted) {
  std::vector<api::Task> tasks;
  tasks.reserve(jobs.size());
  for (const Job& job : jobs) tasks.push_back(task_on(job, posted));
  return tasks;
}

bool keeps_setups(const std::vector<Job>& jobs, const api::Setups& setups, const Point& point) {
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    std::optional<std::size_t> next;
    for (std::size_t j = 0; j < jobs.size() && jobs[i].present.holds(point); ++j) {
      if (j == i || !jobs[j].present.holds(point) || point[jobs[j].start] < point[jobs[i].start]) continue;
      if (!next || point[jobs[j].start] < point[jobs[*next].start]) next = j;
    }
    if (next && end_at(jobs[i], point) + setups.times[setups.kinds[i]][setups.kinds[*next]] >
                    point[jobs[*next].start])
      return false;
  }
  return true;
}

bool pauses_rightly(const Job& job, std::int64_t work, const std::vector<api::Period>& breaks,
                    const Point& point) {
  const auto is_break = [&](std::int64_t time) {
    return std::any_of(breaks.begin(), breaks.end(),
                       [&](api::Period rest) { return rest.start <= time && time < rest.end; });
  };
  std::int64_t time = point[job.start];
  if (is_break(time)) return false;
  for (; work > 0; ++time) work -= is_break(time) ? 0 : 1;
  return time == end_at(job, point);
}

}  // namespace

api::Expression Posted::variable(std::size_t index) const { return integers[index] + booleans[index]; }

Point Posted::point(const api::Solution& solution) const {
  Point values;
  for (std::size_t index = 0; index < integers.size(); ++index) values.push_back(solution[variable(index)]);
  return values;
}

api::Bool Flag::on(const Posted& posted) const {
  if (!variable) return true;
  return value ? posted.booleans[*variable] : !posted.booleans[*variable];
}

std::int64_t Sum::at(const Point& point) const {
  std::int64_t total = constant;
  for (const auto& [factor, variable] : terms) total += factor * point[variable];
  return total;
}

api::Expression Sum::on(const Posted& posted) const {
  api::Expression total = constant;
  for (const auto& [factor, variable] : terms) total += factor * posted.variable(variable);
  return total;
}

LibraryModel::LibraryModel(unsigned seed, bool small)
    : random_(seed), small_(small), horizon_(small ? between(3, 5) : between(15, 40)) {
  for (int count = small ? 3 : 6; count > 0; --count) booleans_.push_back(add_variable({0, 1, true}));
  extent_ = add_variable({between(0, 1), small ? 2 : 3});
  const int origin = one_in(4) ? -2 : 0;
  for (int count = small ? 3 : between(6, 10); count > 0; --count)
    jobs_.push_back({add_variable({origin, origin + horizon_}), amount(one_in(8) ? 0 : 1, small ? 3 : 7),
                     one_in(4) ? flag() : Flag{}});
  finish_ = small ? jobs_.back().start : add_variable({0, 2 * horizon_});
}

std::size_t LibraryModel::add_variable(Domain domain) {
  domains.push_back(domain);
  return domains.size() - 1;
}

Posted LibraryModel::post() const {
  Posted posted;
  for (const auto& [least, most, is_boolean] : domains) {
    posted.integers.push_back(is_boolean ? api::Int(0) : posted.solver.add_int(least, most));
    posted.booleans.push_back(is_boolean ? posted.solver.add_bool() : api::Bool(false));
  }
  return posted;
}

Flag LibraryModel::flag() { return {booleans_[random_() % booleans_.size()], !one_in(3)}; }

Number LibraryModel::amount(int least, int most) {
  return one_in(8) ? Number{extent_, 0} : Number{std::nullopt, between(least, most)};
}

std::vector<Job> LibraryModel::some_jobs() {
  std::vector<Job> some;
  std::copy_if(jobs_.begin(), jobs_.end(), std::back_inserter(some), [&](const Job&) { return !one_in(3); });
  return some;
}

Sum LibraryModel::objective() {
  if (one_in(2)) return {{{one_in(4) ? between(-2, 2) : 1, finish_}}, between(-1, 1)};
  Sum sum{{}, between(-3, 3)};
  for (int count = between(0, 4); count > 0; --count)
    sum.terms.emplace_back(between(-2, 4), random_() % domains.size());
  return sum;
}

Rule LibraryModel::rule() {
  constexpr std::array kMakers{&LibraryModel::relation,
                               &LibraryModel::relation,
                               &LibraryModel::relation,
                               &LibraryModel::relation,
                               &LibraryModel::clause,
                               &LibraryModel::alternative,
                               &LibraryModel::resource,
                               &LibraryModel::resource,
                               &LibraryModel::resource,
                               &LibraryModel::calendar,
                               &LibraryModel::machine_with_setups};
  Rule made = (this->*kMakers.at(random_() % kMakers.size()))();
  if (one_in(4)) made.when = flag();
  if (!one_in(8)) made.id = between(-2, 12);
  return made;
}

Rule LibraryModel::relation() {
  std::vector<Sum> sums{{{{1, job().start}, {-1, job().start}}, between(-horizon_ / 2, 3)}};
  if (one_in(4)) sums[0].terms.emplace_back(between(-2, 2), random_() % domains.size());
  if (one_in(8)) sums[0] = {{{1, one_in(2) ? finish_ : job().start}}, -between(0, horizon_)};
  if (one_in(8)) sums[0] = {{{1, job().start}, {1, job().start}}, -between(0, 2 * horizon_)};
  int kind = std::max(0, between(-8, 2));
  if (!small_ && one_in(3)) {
    kind = 0;
    sums.clear();
    for (const Job& each : jobs_) sums.push_back({{{1, each.start}, {-1, finish_}}, each.duration.constant});
  }
  return {[=](Posted& posted, const api::Terms& terms) {
            for (const Sum& each : sums) {
              const api::Expression sum = each.on(posted);
              posted.solver.add(kind == 0 ? sum < 1 : kind == 1 ? sum == 0 : sum != 0, terms);
            }
          },
          [=](const Point& point) {
            return std::all_of(sums.begin(), sums.end(), [&](const Sum& sum) {
              return kind == 0 ? sum.at(point) <= 0 : (sum.at(point) == 0) == (kind == 1);
            });
          }};
}

Rule LibraryModel::clause() {
  std::vector<Flag> flags(between(1, 3));
  for (Flag& each : flags) each = flag();
  return {[=](Posted& posted, const api::Terms& terms) {
            std::vector<api::Bool> any;
            any.reserve(flags.size());
            for (const Flag each : flags) any.push_back(each.on(posted));
            posted.solver.add_clause(any, terms);
          },
          [=](const Point& point) {
            return std::any_of(flags.begin(), flags.end(), [&](Flag each) { return each.holds(point); });
          }};
}

Rule LibraryModel::alternative() {
  const Job whole = job();
  std::vector<Job> options(between(1, 3), whole);
  for (Job& option : options) {
    option.present = flag();
    if (one_in(3)) option.start = job().start;
    if (one_in(3)) option.duration = amount(1, 2);
  }
  return {[=](Posted& posted, const api::Terms& terms) {
            posted.solver.add_alternative(task_on(whole, posted), tasks_on(options, posted), terms);
          },
          [=](const Point& point) {
            int present = 0;
            int equal = 0;
            for (const Job& option : options) {
              if (!option.present.holds(point)) continue;
              ++present;
              if (point[option.start] == point[whole.start] && end_at(option, point) == end_at(whole, point))
                ++equal;
            }
            return present == equal && present == (whole.present.holds(point) ? 1 : 0);
          }};
}

Rule LibraryModel::resource() {
  const std::vector<Job> jobs = some_jobs();
  const bool is_machine = one_in(2);
  const Number one{std::nullopt, 1};
  std::vector<Number> amounts(jobs.size());
  for (Number& each : amounts) each = is_machine ? one : amount(0, 3);
  const Number capacity = is_machine ? one : amount(2, 4);
  return {[=](Posted& posted, const api::Terms& terms) {
            if (is_machine) return posted.solver.add_machine(tasks_on(jobs, posted), terms);
            std::vector<api::Demand> demands;
            for (std::size_t i = 0; i < jobs.size(); ++i)
              demands.push_back({task_on(jobs[i], posted), number_on(amounts[i], posted)});
            posted.solver.add_cumulative(demands, number_on(capacity, posted), terms);
          },
          [=](const Point& point) {
            return std::all_of(jobs.begin(), jobs.end(), [&](const Job& starting) {
              std::int64_t load = 0;
              for (std::size_t i = 0; i < jobs.size(); ++i)
                load += runs_at(jobs[i], point, point[starting.start]) ? number_at(amounts[i], point) : 0;
              return load <= number_at(capacity, point);
            });
          }};
}

Rule LibraryModel::machine_with_setups() {
  std::vector<Job> jobs = some_jobs();
  std::erase_if(jobs, [&](const Job& each) {
    return (each.duration.variable ? domains[extent_].least : each.duration.constant) < 1;
  });
  jobs.resize(std::min<std::size_t>(jobs.size(), 5));
  api::Setups setups{{}, std::vector(3, Point(3))};
  for (std::size_t i = 0; i < jobs.size(); ++i) setups.kinds.push_back(between(0, 2));
  for (Point& row : setups.times) {
    for (std::int64_t& time : row) time = one_in(6) ? 4 : between(0, 1);
  }
  return {[=](Posted& posted, const api::Terms& terms) {
            posted.solver.add_machine_with_setups(tasks_on(jobs, posted), setups, terms);
          },
          [=](const Point& point) { return keeps_setups(jobs, setups, point); }};
}

Rule LibraryModel::calendar() {
  Job task = job();
  std::vector<api::Period> breaks;
  for (int time = between(-1, 3); time < horizon_; time += between(0, small_ ? 3 : 12)) {
    const int start = std::exchange(time, time + between(1, 2));
    breaks.push_back({start, time});
  }
  if (one_in(2))
    return {[=](Posted& posted, const api::Terms& terms) {
              posted.solver.add_between_breaks(task_on(task, posted), breaks, terms);
            },
            [=](const Point& point) {
              return !task.present.holds(point) || std::all_of(breaks.begin(), breaks.end(), [&](auto rest) {
                return end_at(task, point) <= rest.start || point[task.start] >= rest.end;
              });
            }};
  if (one_in(2)) task.duration = {extent_, 0};
  const Number work = amount(0, 2);
  return {[=](Posted& posted, const api::Terms& terms) {
            posted.solver.add_paused_by_breaks(task_on(task, posted), number_on(work, posted), breaks, terms);
          },
          [=](const Point& point) {
            return !task.present.holds(point) || pauses_rightly(task, number_at(work, point), breaks, point);
          }};
}

}  // namespace utvpi::testing
