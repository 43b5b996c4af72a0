#include "tests/solver/random/trial.hpp"

#include <algorithm>
#include <array>

namespace utvpi::testing {
namespace {

ModelMaker small_model(unsigned seed, bool wide) {
  // A few constraints on small domains are settled with hardly a conflict.
  if (seed % 3 == 2) {
    ModelMaker dense(seed, 6, 1, 4, wide);
    dense.add_dense_clauses();
    dense.add_satisfiable(&ModelMaker::add_any_constraint);
    return dense;
  }
  ModelMaker maker(seed, 4, 3, 5, wide);
  for (int count = maker.between(1, 5); count > 0; --count) {
    // Large numbers seldom meet by chance.
    wide&& count > 1 ? maker.add_satisfiable(&ModelMaker::add_any_constraint) : maker.add_any_constraint();
  }
  return maker;
}

ModelMaker scheduling_model(unsigned seed) {
  ModelMaker maker(seed, 9, 4, 16);
  maker.add_weighted_objective();
  for (int count = maker.between(2, 10); count > 0; --count) maker.add_satisfiable(&ModelMaker::add_resource);
  for (int count = maker.between(0, 12); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_either_or);
  for (int count = maker.between(0, 3); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_any_constraint);
  // Constraints that one assignment is sure to meet are loose, and these make the tasks compete.
  if (seed % 3 != 0) maker.add_busy_resource();
  if (seed % 4 == 0) maker.add_any_constraint();
  return maker;
}

ModelMaker shop_model(unsigned seed) {
  constexpr int kJobs = 4;
  constexpr int kMachines = 3;
  ModelMaker maker(seed, 1 + kJobs * kMachines, 2, 0);
  maker.add_job_shop(kJobs, kMachines);
  for (int count = maker.between(-2, 2); count > 0; --count) maker.add_either_or();
  return maker;
}

ModelMaker temporal_model(unsigned seed) {
  ModelMaker maker(seed, 7, 1, 24);
  for (int count = maker.between(15, 45); count > 0; --count) maker.add_either_or();
  return maker;
}

ModelMaker colouring_model(unsigned seed) {
  ModelMaker maker(seed, 10, 0, 0);
  maker.add_colouring();
  return maker;
}

ModelMaker small_globals_model(unsigned seed) {
  ModelMaker maker(seed, 5, 1, 5, seed % 3 == 0);
  for (int count = maker.between(0, 3); count > 0; --count) maker.add_satisfiable(&ModelMaker::add_global);
  maker.add_global();
  return maker;
}

ModelMaker globals_model(unsigned seed) {
  ModelMaker maker(seed, 12, 3, 8);
  maker.add_weighted_objective();
  for (int count = maker.between(3, 9); count > 0; --count) maker.add_satisfiable(&ModelMaker::add_global);
  for (int count = maker.between(0, 6); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_any_constraint);
  return maker;
}

ModelMaker tour_model(unsigned seed) {
  ModelMaker maker(seed, 13, 1, 0);
  maker.add_tour();
  return maker;
}

ModelMaker loaded_model(Family family, unsigned seed) {
  constexpr int kJobs = 6;
  constexpr int kTasks = 8;
  const int machines = 2 + static_cast<int>(seed % 2);
  const int parallel = 1 + kJobs * (2 + machines);
  ModelMaker maker(seed,
                   family == Family::Project    ? 1 + kTasks
                   : family == Family::Parallel ? parallel
                                                : 1 + 2 * kJobs,
                   family == Family::Parallel ? kJobs * machines : 1, 0);
  if (family == Family::DueDates) maker.add_due_dates(kJobs);
  if (family == Family::Parallel) maker.add_parallel_machines(kJobs, machines);
  if (family == Family::Project) maker.add_project(kTasks);
  if (maker.between(0, 3) == 0) maker.add_either_or();
  if (maker.between(0, 3) == 0) maker.add_any_constraint();
  return maker;
}

ModelMaker modes_model(unsigned seed) {
  constexpr int kTasks = 6;
  ModelMaker maker(seed, 1 + 6 * kTasks, 1, 0);
  maker.add_modes(kTasks);
  if (maker.between(0, 3) == 0) maker.add_any_constraint();
  return maker;
}

ModelMaker wordings_model(unsigned seed) {
  ModelMaker maker(seed, 4, 3, 6, seed % 5 == 0);
  for (int count = maker.between(1, 3); count > 0; --count) maker.add_wording();
  for (int count = maker.between(0, 2); count > 0; --count)
    maker.add_satisfiable(&ModelMaker::add_any_constraint);
  return maker;
}

ModelMaker model_of(Family family, unsigned seed) {
  if (family == Family::Modes) return modes_model(seed);
  if (family == Family::Wordings) return wordings_model(seed);
  if (family == Family::DueDates || family == Family::Parallel || family == Family::Project)
    return loaded_model(family, seed);
  if (family == Family::SmallGlobals) return small_globals_model(seed);
  if (family == Family::Globals) return globals_model(seed);
  if (family == Family::Tour) return tour_model(seed);
  if (family == Family::Colouring) return colouring_model(seed);
  if (family == Family::Scheduling) return scheduling_model(seed);
  if (family == Family::Shop) return shop_model(seed);
  return family == Family::Temporal ? temporal_model(seed) : small_model(seed, family == Family::Wide);
}

std::string optimum_text(const std::optional<std::int64_t>& optimum) {
  return optimum ? "v0 = " + std::to_string(*optimum) + ";" : "UNSATISFIABLE";
}

std::optional<std::string> against_brute_force(const Trial& trial, std::multiset<Values> found,
                                               const std::optional<std::int64_t>& optimum) {
  const std::set<Values> all = trial.model.brute_force();
  if (trial.options.enumerate) {
    if (found == std::multiset<Values>(all.begin(), all.end())) return std::nullopt;
    return std::to_string(found.size()) + " solutions, and brute force has " + std::to_string(all.size());
  }
  std::optional<std::int64_t> expected;
  if (!all.empty()) expected = (trial.goal.starts_with("min") ? *all.begin() : *all.rbegin())[0];
  if (optimum == expected) return std::nullopt;
  return optimum_text(optimum) + " but brute force says " + optimum_text(expected);
}

std::optional<std::string> against_solver(const Trial& trial, const std::string& flags,
                                          const std::optional<std::int64_t>& optimum) {
  const std::string output = run_solver(trial.text(), flags, trial.options.parameters);
  const auto says = [&](const std::string& text) { return output.find(text) != std::string::npos; };
  if (says(optimum_text(optimum)) && says("=====")) return std::nullopt;
  return optimum_text(optimum) + " but " + flags + " gives\n" + output;
}

// No answer may depend on a technique.
void disable_some_techniques(solver::Parameters& parameters, unsigned seed) {
  std::mt19937 random(seed);
#define UTVPI_MAYBE_DISABLE(name, description) \
  if (random() % 4 == 0) parameters.set(#name "=false");
  UTVPI_SWITCHES(UTVPI_MAYBE_DISABLE)
#undef UTVPI_MAYBE_DISABLE
}

}  // namespace

solver::Parameters low_parameters(unsigned seed) {
  std::mt19937 random(seed);
  const auto up_to = [&](unsigned most) { return static_cast<unsigned>(random() % (most + 1)); };
  solver::Parameters low;
  low.first_restart = 1 + up_to(3);
  low.longest_restart = 20;
  low.dispatch_conflicts = 1 + up_to(3);
  low.first_clause_limit = up_to(3);
  low.last_clause_limit = 200;
  low.path_opening = up_to(1) * up_to(300);
  low.path_root = up_to(1) * up_to(100);
  low.path_reward = up_to(1) * up_to(50);
  low.rebuild_work = 0;
  low.redundant_runs = up_to(2);
  low.most_paired_tasks = up_to(1) == 0 ? 2 : low.most_paired_tasks;
  low.hint_conflicts = up_to(3);
  low.fixed_search_conflicts = up_to(5);
  low.value_lns_conflicts = 1 + up_to(3);
  low.first_turn = 1 + up_to(1) * up_to(5000);
  low.warm_up = 0;
  low.bounds_credit = up_to(2) * 1'000'000;
  for (std::int64_t* values : {&low.narrow_values, &low.few_values, &low.most_listed}) *values *= up_to(1);
  for (std::size_t* size : {&low.most_clausal_rows, &low.most_clausal_cells, &low.most_paired_rectangles})
    *size *= up_to(1);
  low.floating_conflicts = up_to(3);
  low.floating_width *= up_to(2) / 2;
  low.subproblem_tasks = 3 + up_to(6);
  low.subproblem_patience = up_to(3);
  low.shared_lag_uses = 1 + up_to(4);
  low.first_question = 1 + up_to(1) * up_to(5000);
  low.most_options = up_to(3) == 0 ? 2 : low.most_options;
  low.most_pairs = up_to(3) == 0 ? 5 : low.most_pairs;
  low.most_timed_nodes = up_to(3) == 0 ? 2 : low.most_timed_nodes;
  low.order_lns_conflicts = up_to(1) == 0 ? 2 : low.order_lns_conflicts;
  low.first_look = 1 + up_to(12);
  return low;
}

Trial make_trial(Family family, unsigned seed) {
  const bool may_enumerate =
      family == Family::Wide || family == Family::SmallGlobals || family == Family::Wordings;
  Trial trial{model_of(family, seed), "minimize v0", audited(), family < Family::Wide || may_enumerate};
  ModelMaker& random = trial.model;
  trial.options.seed = seed;
  trial.options.enumerate = family == Family::Enumeration || (may_enumerate && random.between(0, 1) == 0);
  if (trial.small && random.between(0, 1) == 0) trial.goal = "maximize v0";
  if (trial.options.enumerate) trial.goal = "satisfy";
  if (random.between(0, 3) != 0) trial.options.parameters = low_parameters(seed);
  trial.options.threads = random.between(0, 6) == 0 ? 2 : 1;
  if (random.between(0, 2) == 0) disable_heuristics(trial.options.parameters);
  if (seed % 8 == 0) disable_some_techniques(trial.options.parameters, seed);
  if (random.between(0, 2) == 0) trial.annotation = random.annotation();
  return trial;
}

std::optional<std::string> find_fault(const Trial& trial, Coverage& coverage) {
  constexpr std::size_t kMostEnumerated = 600;
  if (trial.options.enumerate && trial.model.brute_force().size() > kMostEnumerated) return std::nullopt;
  LearningRun run;
  try {
    run = run_learning(trial.text(), trial.options, trial.options.enumerate ? 1 : trial.processes);
  } catch (const std::exception& error) {
    return error.what();
  }
  coverage.statistics += run.statistics;
  coverage.symmetric += run.problem.breaks_symmetry ? 1 : 0;
  if (run.outcome != solver::Outcome::Exhausted) return "the search did not finish";
  ++(run.solutions.empty() ? coverage.unsatisfiable : coverage.satisfiable);

  std::multiset<Values> found;
  std::optional<std::int64_t> optimum;
  for (Values& values : run.solutions) {
    values.resize(trial.model.output_count());
    if (!trial.model.holds(values)) return "a solution breaks a constraint";
    optimum = values[0];
    found.insert(values);
  }
  if (trial.small) return against_brute_force(trial, std::move(found), optimum);
  const std::array flags{"-f --no-routing", "-f --search gecode"};
  if (std::optional<std::string> fault = against_solver(trial, flags[trial.options.seed / 2 % 2], optimum))
    return fault;
  const std::array both_searches{"", "-f", "-p 2"};
  return against_solver(trial, trial.options.seed % 37 == 1 ? "-p 4" : both_searches[trial.options.seed % 3],
                        optimum);
}

Trial shrink(Trial trial, const std::function<bool(const Trial&)>& fails) {
  for (bool shrunk = true; std::exchange(shrunk, false);) {
    for (std::size_t index = trial.model.constraint_count(); index-- > 0;) {
      Trial smaller = trial;
      smaller.model.remove_constraint(index);
      if (!fails(smaller)) continue;
      trial = std::move(smaller);
      shrunk = true;
    }
  }
  return trial;
}

std::string shrunk_report(const Trial& trial) {
  Coverage ignored;
  const Trial least = shrink(trial, [&](const Trial& each) { return find_fault(each, ignored).has_value(); });
  return find_fault(least, ignored).value_or("a fault that depends on the timing of threads") + "\n" +
         least.text();
}

}  // namespace utvpi::testing
