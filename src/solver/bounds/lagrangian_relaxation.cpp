// Ties the load of a resource to an objective that is a sum, such as tardiness, earliness or the number of
// late jobs. It finds what each start costs on the fullest resources, and relaxes their capacities with a
// Lagrangian price for each point in time (Fisher, 1973).
#include <algorithm>
#include <set>

#include "solver/bounds/cost_survey.hpp"
#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/disjunctive.hpp"

namespace utvpi::detail::solver {
namespace {

class LagrangianRelaxation final : public Technique {
 public:
  explicit LagrangianRelaxation(Worker& worker)
      : worker_(worker),
        root_(worker.state.root()),
        objective_(*worker.problem.objective),
        budget_(worker.allocator.open()) {
    budget_.grant(worker.options.parameters.bounds_credit);
  }

  bool take_turn() override {
    if (worker_.exchange.solution_count() == 0 || !worker_.is_warm()) return true;
    if (!terms_) list_resources();
    while (!resources_.empty() && budget_.has_credit() && !worker_.exchange.finished()) {
      if (!advance()) return false;
      worker_.bill(budget_);
    }
    budget_.priority.fixed = resources_.empty() ? 0 : is_promising_ ? 1 : first_weight_;
    return true;
  }

 private:
  static constexpr std::size_t kMostTasks = 300;
  static constexpr std::size_t kMostTerms = 2000;
  static constexpr std::size_t kMostResources = 3;
  static constexpr Weight kMostPoints = 2048;
  static constexpr double kMargin = 0.01;  // above the best objective, for rounding the prices

  struct Resource {
    std::vector<MandatoryTask> blocks;
    Weight capacity;
    double load = 0;  // how long it takes over them
  };

  void note(Resource resource) {
    std::set<std::uint32_t> seen{variable_of(objective_)};
    std::erase_if(resource.blocks, [&](const MandatoryTask& block) {
      return block.duration == 0 || block.demand == 0 || !seen.insert(variable_of(block.start)).second;
    });
    if (resource.blocks.size() < 3 || resource.blocks.size() > kMostTasks ||
        !TimetableEdgeFinding::can_count(root_, resource.blocks, resource.capacity))
      return;
    for (const MandatoryTask& block : resource.blocks)
      resource.load +=
          static_cast<double>(block.duration * block.demand) / static_cast<double>(resource.capacity);
    resources_.push_back(std::move(resource));
  }

  void list_resources() {
    const Problem& problem = worker_.problem;
    const std::vector<Disjunctive*> machines = problem.all<Disjunctive>();
    const std::vector<Cumulative*> cumulatives = problem.all<Cumulative>();
    terms_ = machines.empty() && cumulatives.empty() ? ObjectiveTerms() : find_objective_terms(problem);
    if (terms_->sum.size() < 3 || terms_->sum.size() > kMostTerms) return;
    for (const Disjunctive* machine : machines) {
      Resource resource{{}, 1};
      for (const auto& [start, duration, present] : machine->operations) {
        if (root_.holds(present)) resource.blocks.push_back({start, duration, 1});
      }
      note(std::move(resource));
    }
    for (const Cumulative* cumulative : cumulatives) {
      Resource resource{{}, root_.upper(cumulative->capacity)};
      for (const auto& [start, duration, demand, present] : cumulative->tasks) {
        if (root_.holds(present))
          resource.blocks.push_back({start, root_.lower(duration), root_.lower(demand)});
      }
      note(std::move(resource));
    }
    std::stable_sort(resources_.begin(), resources_.end(),
                     [](const Resource& a, const Resource& b) { return a.load > b.load; });
    // One resource of many says less.
    constexpr std::size_t kManyResources = 16;
    first_weight_ = 1.0 / static_cast<double>(std::clamp<std::size_t>(resources_.size(), 1, kManyResources));
    resources_.resize(std::min(resources_.size(), kMostResources));
  }

  // Windows may be far wider than any good schedule, so it covers the best one and a margin.
  [[nodiscard]] TimeGrid grid_for(const Resource& resource) const {
    const Assignment best = worker_.exchange.incumbent();
    const auto margin = static_cast<Weight>(resource.load / 2);
    Weight first = kValueLimit;
    Weight last = -kValueLimit;
    for (const auto& [start, duration, demand] : resource.blocks) {
      const Weight value = std::clamp(value_of(best, start), root_.lower(start), root_.upper(start));
      first = std::min(first, std::max(value - margin, root_.lower(start)));
      last = std::max(last, std::min(value + margin, root_.upper(start)) + duration);
    }
    const Weight step = 1 + (last - first) / kMostPoints;
    return {first - step, step, static_cast<std::size_t>((last - first) / step + 2)};
  }

  bool advance() {
    const Resource& resource = resources_.front();
    if (!survey_) survey_.emplace(worker_, *terms_, resource.blocks, grid_for(resource));
    if (!survey_->is_barren()) {
      if (!survey_->is_complete()) return survey_->advance();
      if (!prices_) prices_ = survey_->prices(resource.capacity);
      worker_.state.charge(prices_->improve(root_, root_.upper(objective_) + 1));
    }
    is_promising_ = prices_ && prices_->bound() > static_cast<double>(root_.lower(objective_) - 1);

    if (prices_ && !prices_->settled() &&
        prices_->bound() < static_cast<double>(root_.upper(objective_)) + kMargin)
      return true;
    if (std::unique_ptr<Constraint> conclusion = is_promising_ ? prices_->conclusion(objective_) : nullptr) {
      ++worker_.statistics.priced_resources;
      worker_.add_constraint(std::move(conclusion));
    } else {
      resources_.resize(1);  // the others are less full
    }
    prices_.reset();
    survey_.reset();
    resources_.erase(resources_.begin());
    return worker_.inference.propagate();
  }

  Worker& worker_;
  const Box& root_;
  Node objective_;
  Budget& budget_;
  std::optional<ObjectiveTerms> terms_;
  std::vector<Resource> resources_;  // the first is in hand
  std::optional<CostSurvey> survey_;
  std::optional<Prices> prices_;
  double first_weight_ = 0;
  bool is_promising_ = false;  // the prices give a bound as good as the solver's
};

}  // namespace

std::unique_ptr<Technique> make_lagrangian_relaxation(Worker& worker) {
  return worker.problem.objective ? std::make_unique<LagrangianRelaxation>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
