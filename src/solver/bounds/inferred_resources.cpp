// Finds a redundant cumulative resource that is fuller than the model's own (Carlier and Néron, 2007). An LP
// gives the tasks the demands with most energy in all, such that no set of tasks that can run at once needs
// more than 1. The demands are then rounded, and the capacity is found exactly.
#include <algorithm>
#include <cmath>
#include <deque>

#include "solver/bounds/concurrency.hpp"
#include "solver/bounds/simplex.hpp"
#include "solver/cdcl/search/worker.hpp"
#include "solver/constraints/cumulative.hpp"

namespace utvpi::detail::solver {
namespace {

class DemandLp {
 public:
  /// It maximises the sum of the demands, each times its task's worth.
  DemandLp(Concurrency& concurrency, const std::vector<Weight>& worth, const SearchOptions& options)
      : concurrency_(concurrency) {
    LinearRow& definition = rows_.emplace_back();
    Weight most = 0;
    for (const Weight each : worth) {
      nodes_.push_back(bounds_.add_variable(0, 1));
      definition.sum.push_back({each, opposite(nodes_.back())});
      most += each;
    }
    total_ = bounds_.add_variable(0, most);
    definition.sum.push_back({1, total_});
    simplex_ = options.make_simplex(nodes_.size() + 1);
  }

  /// Nothing if the work runs out.
  std::optional<std::vector<Weight>> solve() {
    constexpr Weight kUnit = 55440;  // has many divisors, so that simple fractions stay exact
    constexpr Weight kNearlyOne = kUnit + kUnit / 1000;
    const State state(bounds_);
    std::vector<Weight> demands(nodes_.size());
    while (simplex_) {
      const LinearRow* const newest = &rows_.back();
      const std::int64_t before = simplex_->work();
      simplex_->add_rows({&newest, 1});
      const Simplex::Status status = simplex_->solve(state, opposite(total_), concurrency_.most_work);
      concurrency_.work += simplex_->work() - before;
      if (status != Simplex::Status::Optimal) break;
      for (std::size_t task = 0; task < nodes_.size(); ++task)
        demands[task] =
            std::clamp<Weight>(std::llround(simplex_->value(state, nodes_[task]) * kUnit), 0, kUnit);
      const std::optional<Concurrency::Heaviest> heaviest = concurrency_.heaviest(demands);
      if (!heaviest) break;
      if (heaviest->weight <= kNearlyOne) return demands;
      LinearRow& row = rows_.emplace_back(LinearRow{{}, 1});
      for (std::size_t task = 0; task < nodes_.size(); ++task) {
        if (heaviest->members[task]) row.sum.push_back({1, nodes_[task]});
      }
    }
    return std::nullopt;
  }

 private:
  Concurrency& concurrency_;
  Box bounds_;
  std::vector<Node> nodes_;  // by task
  Node total_;
  std::deque<LinearRow> rows_;
  std::unique_ptr<Simplex> simplex_;
};

class InferredResources final : public Technique {
 public:
  explicit InferredResources(Worker& worker)
      : worker_(worker), budget_(worker.allocator.open({.fixed = 0.25})) {
    budget_.grant(worker.options.parameters.bounds_credit);
  }

  // It runs once.
  bool take_turn() override {
    constexpr double kFirstAge = 40;  // many proofs end before that
    const Problem& problem = worker_.problem;
    // The distances between tasks take a search of the graph for each task.
    const auto setup =
        static_cast<std::int64_t>(kWorkPerEdge * (problem.edges.size() + problem.node_count()));
    if (budget_.spent() > 0 || worker_.age(kFirstAge) < 1 || !worker_.is_warm() || !budget_.has_credit(setup))
      return true;
    Concurrency concurrency(problem, worker_.state.root());
    concurrency.most_work = concurrency.work + std::min(budget_.credit(), kMostWork);
    if (concurrency.tasks().size() >= 3) infer(concurrency);
    worker_.state.charge(concurrency.work);
    worker_.bill(budget_);
    budget_.priority = {};
    return worker_.inference.propagate();
  }

 private:
  static constexpr std::size_t kWorkPerEdge = 100;
  // Where many tasks can run at once it takes longer, and finds nothing fuller.
  static constexpr std::int64_t kMostWork = 10'000'000;

  /// Each resource favours the tasks that those before it left out.
  void infer(Concurrency& concurrency) {
    constexpr int kRounds = 2;
    constexpr double kLongest = 1e6;
    // What is hardly fuller than a given resource adds too little to its time-tabling.
    constexpr double kFuller = 1.02;
    const std::vector<MandatoryTask>& tasks = concurrency.tasks();
    std::vector<Weight> worth;
    worth.reserve(tasks.size());
    for (const MandatoryTask& task : tasks)
      worth.push_back(1 + std::llround(kLongest * static_cast<double>(task.duration) /
                                       static_cast<double>(tasks.front().duration)));
    std::optional<std::vector<Weight>> last;
    for (int round = 0; round < kRounds; ++round) {
      const std::optional<std::vector<Weight>> demands =
          DemandLp(concurrency, worth, worker_.options).solve();
      const std::optional<Concurrency::Heaviest> fullest =
          demands ? concurrency.heaviest(*demands) : std::nullopt;
      if (!fullest || fullest->weight == 0 || demands == last) break;
      last = demands;
      std::vector<MandatoryTask> blocks;
      double load = 0;
      for (std::size_t task = 0; task < tasks.size(); ++task) {
        const Weight demand = (*demands)[task];
        if (demand > 0) blocks.push_back({tasks[task].start, tasks[task].duration, demand});
        const double share = static_cast<double>(demand) / static_cast<double>(fullest->weight);
        load += share * static_cast<double>(tasks[task].duration);
        worth[task] -= static_cast<Weight>(static_cast<double>(worth[task]) * std::min(share, 1.0) / 2);
      }
      if (load < kFuller * concurrency.longest_load() ||
          !TimetableEdgeFinding::can_count(worker_.state.root(), blocks, fullest->weight))
        break;
      ++worker_.statistics.inferred_resources;
      worker_.add_constraint(std::make_unique<TimetableEdgeFinding>(std::move(blocks), fullest->weight));
    }
  }

  Worker& worker_;
  Budget& budget_;
};

}  // namespace

std::unique_ptr<Technique> make_inferred_resources(Worker& worker) {
  // The longest few of very many tasks say little.
  const std::vector<Cumulative*> resources = worker.problem.all<Cumulative>();
  const bool wanted = std::any_of(resources.begin(), resources.end(), [](const Cumulative* resource) {
    return resource->tasks.size() <= 2 * Concurrency::kMostTasks;
  });
  return wanted ? std::make_unique<InferredResources>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
