// The turns of the general local search. It hands each better solution of the model over to the worker, which
// completes it into one of the problem, and it goes on from the worker's incumbent where that is better.
#include "solver/cdcl/search/worker.hpp"
#include "solver/local_search/search/search.hpp"
#include "solver/local_search/subsolvers.hpp"
#include "solver/structure/schedule_view.hpp"
#include "solver/structure/scheduling_instance.hpp"

namespace utvpi::detail::solver {
namespace {

class GeneralSearchTurns final : public Subsolver {
 public:
  explicit GeneralSearchTurns(Worker& worker)
      : worker_(worker),
        problem_(worker.problem),
        model_(*worker.options.model),
        exchange_(worker.exchange) {}

  // On a small model the learning search warms up within milliseconds, and may well be done by then.
  [[nodiscard]] bool goes_first() const override {
    constexpr std::int64_t kSetupsPerWarmUp = 20;
    return problem_.objective && kSetupsPerWarmUp * setup_work() >= worker_.options.parameters.warm_up &&
           !is_outclassed();
  }

  [[nodiscard]] std::int64_t setup_work() const override {
    constexpr std::int64_t kWorkPerPart = 200;
    return worker_.options.parameters.warm_up == 0
               ? 0
               : kWorkPerPart *
                     static_cast<std::int64_t>(model_.variable_count() + model_.constraint_count());
  }

  [[nodiscard]] Priority priority() const override {
    if (worker_.fixed_search_only || has_given_up_) return {};
    constexpr double kOutclassed = 0.05;
    if (is_outclassed()) return {.when_easy = kOutclassed * worker_.age(80), .when_hard = kOutclassed};
    if (exchange_.solution_count() == 0)
      return {.when_easy = problem_.objective ? 1 : 0.2 * worker_.age(80),
              .when_hard = problem_.objective ? 1 : 0.2};
    // Many proofs end within a second, and are best left alone. One of a wide gap on many decisions does not.
    constexpr double kLeading = 8;
    const bool has_found_one = worker_.statistics.local_solutions > 0;
    const double width = exchange_.relative_gap() * std::sqrt(problem_.decisions.size());
    const double ramp = std::lerp(std::max(0.1, worker_.age(80)), has_found_one ? kLeading : 1,
                                  std::clamp(width / 4 - 1, 0.0, 1.0));
    return {.when_easy = ramp, .when_hard = 1, .reserved = has_found_one ? 0.9 : 0};
  }

  Turn run(std::int64_t work) override {
    const std::int64_t solutions_before = exchange_.solution_count();
    if (!search_ && !start()) return {setup_work()};
    const std::int64_t work_before = search_->work();
    const std::int64_t faults_before = search_->least_faults();
    adopt_incumbent();
    search_->run(work);
    if (is_worth_handing_over() && !hand_over()) exchange_.finish(Outcome::Exhausted);
    worker_.statistics.local_steps = search_->steps();
    worker_.report();
    const bool is_nearer = solutions_before == 0 && search_->least_faults() < faults_before;
    // Its setup is not held against it, as loading is not against the worker.
    return {search_->work() - work_before,
            {.progress = is_nearer || exchange_.solution_count() > solutions_before || has_better()}};
  }

 private:
  bool start() {
    try {
      search_.emplace(model_, worker_.options.assumed, worker_.seed());
    } catch (const TooLarge&) {
      has_given_up_ = true;
    }
    return search_.has_value();
  }

  /// The faster paths have the whole model, which has a makespan or one order of jobs on all machines.
  [[nodiscard]] bool is_outclassed() const {
    const SchedulingInstance* instance = problem_.instance.get();
    if (instance == nullptr || !worker_.options.parameters.local_search ||
        worker_.statistics.refused_schedules > 0)
      return false;
    const bool is_plain =
        instance->same_job_order || (instance->goal_is_objective && !instance->formula.has_constraints());
    return is_plain && (exchange_.solution_count() > 0 || worker_.statistics.local_turns == 0);
  }

  [[nodiscard]] Weight original(Weight objective) const {
    return problem_.original(*problem_.objective, objective);
  }

  void adopt_incumbent() {
    if (solutions_seen_ == exchange_.solution_count() || !problem_.objective) return;
    solutions_seen_ = exchange_.solution_count();
    Assignment values = exchange_.incumbent();
    const Weight objective = original(value_of(values, *problem_.objective));
    if (search_->best_objective() && *search_->best_objective() <= objective) return;
    values.resize(model_.variable_count());
    for (std::uint32_t variable = 0; variable < values.size(); ++variable)
      values[variable] = problem_.original(plus(variable), values[variable]);
    search_->adopt(values, objective);
  }

  [[nodiscard]] bool has_better() const {
    const std::optional<Weight> own = search_->best_objective();
    return own && own != handed_ && (!problem_.objective || *own <= original(exchange_.gap().max));
  }

  // A handover costs a pass over the whole problem, so it waits until the search has done several times as
  // much.
  [[nodiscard]] bool is_worth_handing_over() const {
    constexpr std::int64_t kWorkPerHandover = 12;
    return has_better() &&
           (search_->work() - handed_at_ >= kWorkPerHandover * handover_work_ ||
            (problem_.objective && *search_->best_objective() <= original(exchange_.gap().min)));
  }

  /// Presolve may have given a Boolean that only guards inequalities a stronger meaning.
  [[nodiscard]] Literals bounds_of(const Assignment& solution, bool has_booleans) const {
    Literals bounds;
    for (std::uint32_t variable = 1; variable < solution.size(); ++variable) {
      const Node node = plus(variable);
      if (problem_.fixed(node) || (!has_booleans && problem_.is_boolean(node) && !is_pinned_[variable]))
        continue;
      append_equality(bounds, node, problem_.originally_at_most(node, solution[variable]).value);
    }
    return bounds;
  }

  bool complete(const Assignment& solution) {
    if (tries_booleans_ && worker_.try_bounds(bounds_of(solution, true))) return true;
    if (std::exchange(tries_booleans_, false)) is_pinned_ = problem_.pinned();
    return worker_.try_bounds(bounds_of(solution, false));
  }

  /// Returns false if the problem has no better solution.
  bool hand_over() {
    constexpr std::int64_t kWorkPerCheck = 40;
    const std::int64_t began = worker_.work();
    handed_ = search_->best_objective();
    if (!worker_.return_to_root() || !worker_.adopt_incumbent()) return false;
    bool is_open = true;
    if (const std::optional<Assignment> solution = search_->best_solution()) {
      const std::string_view own_name = std::exchange(worker_.finder, "local search");
      const std::int64_t solutions_before = exchange_.solution_count();
      is_open = complete(*solution) ||
                worker_.follow(bounds_of(*solution, false), worker_.options.parameters.value_lns_conflicts);
      worker_.finder = own_name;
      ++(exchange_.solution_count() > solutions_before ? worker_.statistics.local_solutions
                                                       : worker_.statistics.refused_local_solutions);
    }
    handed_at_ = search_->work();
    handover_work_ = worker_.work() - began + kWorkPerCheck * model_.constraint_count();
    return is_open && worker_.return_to_root() && worker_.adopt_incumbent();
  }

  Worker& worker_;
  const Problem& problem_;
  const Model& model_;
  Exchange& exchange_;
  std::optional<local::Search> search_;
  bool has_given_up_ = false;  // the model's numbers are too large
  std::int64_t solutions_seen_ = 0;

  std::optional<Weight> handed_;  // the objective of the last solution that was handed over
  std::int64_t handed_at_ = 0;
  std::int64_t handover_work_ = 0;
  bool tries_booleans_ = true;
  std::vector<bool> is_pinned_;
};

}  // namespace

std::unique_ptr<Subsolver> make_general_search(Worker& worker) {
  const bool is_on = worker.options.model != nullptr && worker.options.parameters.general_search;
  return is_on ? std::make_unique<GeneralSearchTurns>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
