// Runs the stages of the detector. A stage that cannot read its part costs only that part.
#include <algorithm>

#include "solver/structure/detection/draft.hpp"
#include "solver/structure/detection/jobs.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

class Detector {
 public:
  Detector(Problem& problem, const Parameters& parameters)
      : problem_(problem), draft_(problem, parameters), instance_(draft_.instance) {}

  void run() {
    const std::vector<bool> is_time = find_times(problem_);
    for (std::size_t variable = 0; variable < is_time.size(); ++variable)
      draft_.variables[variable].is_time = is_time[variable];
    if (!find_selectors(draft_)) return;
    draft_.attempt("times that a permutation chooses", [&] { find_lookups(draft_); });
    find_anchors(draft_);
    const Part resources = read("resources", find_resources);
    const Part setups = read("machines with setups", read_stated_machines);
    const Part disjunctions = read("disjunctions", find_disjunctions);
    const Part sequences = read("sequences of positions", find_sequences);
    // The activities so far use some resource. The time lags add others, such as the makespan.
    const std::size_t task_count = instance_.activities.size();
    const Part lags = read("precedences", find_time_lags);
    const Part calendars = read("calendars", find_calendars);
    publish_tasks(task_count);

    // Local search needs all modes and precedences. Machines and jobs are grouped with those in view.
    bool has_instance = draft_.attempt("local search", [&] { make_modes(); }) && add(lags);
    if (has_instance) {
      for (const Part* part : {&resources, &setups, &disjunctions, &sequences}) add(*part);
      if (has_decisions()) add(calendars);
      simplify_resources(instance_);
      if (!instance_.same_job_order) find_jobs(instance_);
      publish_jobs();
      has_instance = has_decisions() && draft_.attempt("local search", [&] { compile_formula(draft_); });
    }
    problem_.schedule->omissions = std::move(draft_.omissions);
    if (has_instance) problem_.instance = std::make_shared<const SchedulingInstance>(std::move(instance_));
  }

 private:
  struct Part {
    const char* name;
    Disposable<Stage> stage = {};  // null if it could not be read
    RowIndex::Marks before = {};   // around its reading
    RowIndex::Marks after = {};
  };

  /// Whether local search would have anything to put in order.
  [[nodiscard]] bool has_decisions() const {
    return !instance_.machines.empty() || !instance_.cumulatives.empty() || !instance_.permutations.empty();
  }

  Part read(const char* name, StageMaker* find) {
    Part part{.name = name, .before = draft_.row_index.marks()};
    draft_.attempt(name, [&] { part.stage.reset(find(draft_).release()); });
    part.after = draft_.row_index.marks();
    return part;
  }

  bool add(const Part& part) {
    const bool added = part.stage && draft_.attempt(part.name, [&] { part.stage->add_to_instance(); });
    if (!added) draft_.row_index.uncover(part.before, part.after);
    return added;
  }

  // A task has a mode for each way to set its selectors. Those that would give too many stay at their first
  // option.
  void make_modes() {
    constexpr std::size_t kMostModes = 1024;
    constexpr std::int64_t kWorkPerMode = 100;

    for (std::uint32_t activity = 0; activity < instance_.activities.size(); ++activity) {
      std::vector<std::uint32_t> kept;
      std::size_t modes = 1;
      for (const std::uint32_t selector : instance_.activities[activity].selectors) {
        const std::size_t options = instance_.selectors[selector].options.size();
        if (modes * options > kMostModes) continue;
        instance_.selectors[selector].owners.push_back({activity, static_cast<std::uint32_t>(modes)});
        kept.push_back(selector);
        modes *= options;
      }
      draft_.lacks_choices.push_back(kept.size() < instance_.activities[activity].selectors.size());
      draft_.spend(kWorkPerMode * static_cast<std::int64_t>(modes));
      instance_.activities[activity].selectors = std::move(kept);
      instance_.activities[activity].modes.resize(modes);
    }
    if (const auto cut_tasks = std::ranges::count(draft_.lacks_choices, true); cut_tasks > 0)
      draft_.omit("some choices of " + std::to_string(cut_tasks) + " of the tasks",
                  "they give over 1024 modes");
    set_time_windows();
  }

  // The bounds of all an activity's times give its release and its deadline.
  void set_time_windows() {
    constexpr Weight kLatest = SchedulingInstance::kLatest;
    for (std::uint32_t time = 0; time < draft_.variables.size(); ++time) {
      const std::uint32_t activity = draft_.activity_at(plus(time));
      if (activity == Draft::kNone || draft_.variables[time].is_stand_in) continue;
      const Amount offset = draft_.anchored(time).offset;
      draft_.each_mode(activity, [&](SchedulingInstance::Mode& mode, std::uint32_t /*number*/) {
        const Weight shift = draft_.value(offset, kLatest);
        mode.release = std::max(mode.release, problem_.lower(plus(time)) - shift);
        mode.deadline = std::min(mode.deadline, problem_.upper(plus(time)) - shift);
        if (mode.release > kLatest || mode.deadline < -kLatest) throw Unreadable{"a time is too large"};
      });
    }
  }

  void publish_tasks(std::size_t task_count) {
    ScheduleView schedule;
    schedule.decision_count = instance_.activities.size() + instance_.selectors.size();
    for (std::size_t task = 0; task < task_count; ++task) {
      std::vector<std::uint32_t> choices;
      for (const std::uint32_t selector : instance_.activities[task].selectors) {
        for (const Literals& option : instance_.selectors[selector].options) {
          interruption_point();
          for (const Literal literal : option) choices.push_back(variable_of(literal.node));
        }
      }
      std::ranges::sort(choices);
      choices.erase(std::unique(choices.begin(), choices.end()), choices.end());
      schedule.tasks.push_back({.choices = std::move(choices), .job = schedule.job_count++});
    }
    for (std::uint32_t variable = 0; variable < draft_.variables.size(); ++variable) {
      if (!draft_.variables[variable].is_time) continue;
      const std::uint32_t activity = draft_.activity_at(plus(variable));
      interruption_point();
      schedule.add_time(variable, activity < task_count ? activity : ScheduleView::kNoTask);
    }
    problem_.schedule = std::make_shared<ScheduleView>(std::move(schedule));
  }

  void publish_jobs() {
    if (instance_.jobs.empty()) return;
    ScheduleView& schedule = *problem_.schedule;
    schedule.job_count = 0;
    for (std::vector<std::uint32_t> job : instance_.jobs) {
      std::erase_if(job, [&](std::uint32_t activity) { return activity >= schedule.tasks.size(); });
      for (const std::uint32_t task : job) schedule.tasks[task].job = schedule.job_count;
      schedule.job_count += job.empty() ? 0 : 1;
    }
  }

  Problem& problem_;
  Draft draft_;
  SchedulingInstance& instance_;
};

}  // namespace

// `Draft::spend` limits the stages that are known to be costly. This budget is wider, and covers all of them.
void detect_schedule(Problem& problem, const Parameters& parameters) {
  constexpr std::int64_t kForAny = 400'000'000;
  constexpr std::int64_t kPerPart = 2000;
  const auto is_guarded = [](const Edge& edge) { return edge.guard != kTrue; };
  if (std::ranges::none_of(problem.edges, is_guarded) && problem.constraints.empty()) return;
  const auto parts = static_cast<std::int64_t>(problem.variable_count() + problem.clauses.size() +
                                               problem.edges.size() + problem.constraints.size());
  const bool has_finished = InterruptionScope::run_within(
      kForAny + kPerPart * parts, [&] { make_disposable<Detector>(problem, parameters)->run(); });
  if (has_finished) return;
  if (!problem.schedule) problem.schedule = std::make_shared<ScheduleView>();
  problem.schedule->omissions.emplace_back("local search, since reading the model takes too long");
}

}  // namespace utvpi::detail::solver
