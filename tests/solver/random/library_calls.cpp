#include "tests/solver/random/library_calls.hpp"

#include <algorithm>
#include <set>

#include "solver/api/solver_state.hpp"
#include "tests/solver/random/library_model.hpp"
#include "tests/solver/random/trial.hpp"

namespace utvpi::testing {
namespace {

using detail::library::Handles;

void demand(bool condition, const char* otherwise) {
  if (!condition) throw std::runtime_error(otherwise);
}

/// Assumptions are rules here.
struct Question {
  std::vector<Rule> rules;
  std::optional<Sum> objective = {};
  int sign = 1;  // -1 to maximise

  [[nodiscard]] std::int64_t cost(const Point& point) const {
    return objective ? sign * objective->at(point) : 0;
  }
  [[nodiscard]] bool allows(const Point& point) const {
    return std::all_of(rules.begin(), rules.end(),
                       [&](const Rule& rule) { return !rule.when.holds(point) || rule.holds(point); });
  }
  void set_objective_on(Posted& posted) const {
    if (objective && sign > 0) posted.solver.minimize(objective->on(posted));
    if (objective && sign < 0) posted.solver.maximize(objective->on(posted));
  }
  [[nodiscard]] Question only(const std::set<api::Id>& ids) const {
    Question fewer{rules};
    std::erase_if(fewer.rules, [&](const Rule& rule) { return rule.id && !ids.contains(*rule.id); });
    return fewer;
  }
};

std::optional<std::int64_t> least_cost_of_all(const std::vector<Domain>& domains, const Question& question) {
  std::optional<std::int64_t> least;
  Point point;
  for (const Domain& domain : domains) point.push_back(domain.least);
  for (std::size_t turned = 0; turned < point.size();) {
    if ((!least || question.cost(point) < *least) && question.allows(point)) least = question.cost(point);
    for (turned = 0; turned < point.size() && ++point[turned] > domains[turned].most; ++turned)
      point[turned] = domains[turned].least;
  }
  return least;
}

class Calls {
 public:
  Calls(unsigned seed, bool small, CallCoverage& coverage)
      : model_(seed, small), posted_(model_.post()), small_(small), coverage_(coverage) {
    if (!model_.one_in(4)) Handles::state(posted_.solver).parameters = low_parameters(seed);
  }

  void make_one() {
    const int choice = model_.between(0, 19);
    if (choice < 9) return stated_.rules.emplace_back(model_.rule()).post_on(posted_);
    if (choice < 10 && !stated_.rules.empty())
      return remove(stated_.rules[model_.between(0, static_cast<int>(stated_.rules.size()) - 1)].id);
    if (choice < 18 || model_.one_in(2)) return solve();
    stated_.objective = model_.objective();
    stated_.sign = model_.one_in(4) ? -1 : 1;
    stated_.set_objective_on(posted_);
  }

 private:
  [[nodiscard]] std::optional<std::int64_t> least_cost(const Question& question) const {
    if (small_) return least_cost_of_all(model_.domains, question);
    Posted fresh = model_.post();
    for (const Rule& rule : question.rules) rule.post_on(fresh);
    question.set_objective_on(fresh);
    const api::Result result = fresh.solver.solve();
    demand(result.solution || result.status == api::Status::Infeasible, "a new solver gives no answer");
    if (!result.solution) return std::nullopt;
    demand(question.allows(fresh.point(*result.solution)), "a new solver breaks a rule");
    return question.cost(fresh.point(*result.solution));
  }

  void remove(std::optional<api::Id> id) {
    if (!id) return;
    posted_.solver.remove(*id);
    std::erase_if(stated_.rules, [&](const Rule& rule) { return rule.id == id; });
  }

  api::Request make_request(Question& question) {
    api::Request request{{.threads = model_.one_in(6) ? 2U : 1U}};
    for (int count = model_.between(-2, 3); count > 0; --count) {
      const Flag flag = model_.flag();
      const api::Id id = model_.between(10, 20);
      request.assumptions.push_back({flag.on(posted_), id});
      question.rules.push_back({[=](Posted& posted, const api::Terms& terms) {
                                  posted.solver.add_clause({flag.on(posted)}, terms);
                                },
                                [=](const Point& point) { return flag.holds(point); },
                                {},
                                id});
    }
    for (int count = model_.between(-12, 5); count > 0; --count) {
      const int variable = model_.between(0, static_cast<int>(model_.domains.size()) - 1);
      request.hints.push_back({posted_.variable(variable), model_.between(-1, 9)});
    }
    return request;
  }

  /// Every interruption point is a check, and the call is stopped at a random one.
  template <class Call>
  auto interrupted(Call call) {
    detail::library::SolverState& state = Handles::state(posted_.solver);
    std::atomic<int> checks_left = model_.between(0, 1 << model_.between(4, 14));
    state.injected_stop = [&] { return checks_left-- <= 0; };
    const std::int64_t usual = std::exchange(state.parameters.steps_per_check, 0);
    auto result = call();
    state.parameters.steps_per_check = usual;
    state.injected_stop = {};
    return result;
  }

  void solve_until_interrupted(api::Request request, const Question& question) {
    std::optional<Point> last;
    request.on_solution = [&](const api::Solution& solution) { last = posted_.point(solution); };
    const api::Result result = interrupted([&] { return posted_.solver.solve(request); });
    demand(result.solution ? last == posted_.point(*result.solution) : !last, "a stop loses a solution");
    demand(!last || question.allows(*last), "a stop gives a solution that breaks a rule");
    const std::optional<std::int64_t> least = least_cost(question);
    demand(!least || result.status != api::Status::Infeasible, "a stop is taken for a refutation");
    demand(!least || !result.bound || question.sign * *result.bound <= *least,
           "a stop leaves a bound that is too strong");
    if (least && result.solution && question.objective) check_objective(result, question, *least, true);
    if (result.status == api::Status::Unknown) ++coverage_.interrupted;
  }

  void solve() {
    Question question = stated_;
    api::Request request = make_request(question);
    if (model_.one_in(2)) solve_until_interrupted(request, question);
    std::atomic<bool> stop = false;
    request.limits.stop = &stop;
    const std::size_t wanted = model_.one_in(2) ? model_.between(1, 4) : 0;
    std::vector<Point> points;
    request.on_solution = [&](const api::Solution& solution) {
      points.push_back(posted_.point(solution));
      if (points.size() == wanted) stop = true;
    };
    if (!Handles::state(posted_.solver).learned.under({}).lemmas.empty()) ++coverage_.recalled;
    const api::Result result = posted_.solver.solve(request);
    for (std::size_t i = 0; i < points.size(); ++i) {
      demand(question.allows(points[i]), "a solution breaks a rule");
      demand(i == 0 || question.cost(points[i]) < question.cost(points[i - 1]), "a solution is no better");
    }
    const std::optional<std::int64_t> least = least_cost(question);
    demand(least.has_value() == result.solution.has_value(), "it disagrees on whether there is a solution");
    demand(least || result.status == api::Status::Infeasible, "it does not say that there is no solution");
    if (!least || !result.solution) return check_conflicts(question);
    demand(!points.empty() && posted_.point(*result.solution) == points.back(), "the last solution is lost");
    if (question.objective) check_objective(result, question, *least, stop);
  }

  void check_objective(const api::Result& result, const Question& question, std::int64_t least,
                       bool stopped) {
    const api::Solution& solution = result.solution.value();
    const std::int64_t cost = question.cost(posted_.point(solution));
    demand(question.sign * solution.objective() == cost, "a solution misstates its objective");
    demand(!result.bound || question.sign * *result.bound <= least, "the bound is too strong");
    demand(result.status == api::Status::Optimal ? cost == least && result.bound == solution.objective()
                                                 : stopped,
           "it misses the optimum");
    ++(result.status == api::Status::Optimal ? coverage_.optimal : coverage_.stopped);
  }

  void check_conflicts(const Question& question) {
    const bool to_the_end = !model_.one_in(3);
    const bool is_stopped = model_.one_in(3);
    const auto ask = [&] { return to_the_end ? posted_.solver.minimal_conflict() : posted_.solver.core(); };
    const api::Conflict conflict = is_stopped ? interrupted(ask) : ask();
    const std::set<api::Id> ids(conflict.ids.begin(), conflict.ids.end());
    demand(std::ranges::equal(ids, conflict.ids), "the ids are out of order");
    demand(conflict.minimal || !to_the_end || is_stopped, "a minimal conflict is not called so");
    demand(!least_cost(question.only(ids)), "a conflict has a solution");
    for (const api::Id id : conflict.minimal ? ids : std::set<api::Id>()) {
      std::set<api::Id> others = ids;
      others.erase(id);
      demand(least_cost(question.only(others)).has_value(), "a conflict is not minimal");
    }
    ++coverage_.conflicts;
    if (ids.size() >= 3) ++coverage_.long_conflicts;
    // So that the calls go on with a model that can be solved.
    const auto is_blamed = [&](const Rule& rule) { return rule.id && ids.contains(*rule.id); };
    if (const auto rule = std::ranges::find_if(stated_.rules, is_blamed);
        rule != stated_.rules.end() && !model_.one_in(3))
      remove(rule->id);
  }

  LibraryModel model_;
  Posted posted_;
  Question stated_;
  bool small_;
  CallCoverage& coverage_;
};

}  // namespace

std::optional<std::string> find_fault_in_calls(unsigned seed, bool small, CallCoverage& coverage) {
  constexpr int kCalls = 30;
  Calls calls(seed, small, coverage);
  for (int call = 0; call < kCalls; ++call) {
    try {
      calls.make_one();
    } catch (const std::exception& error) {
      return "call " + std::to_string(call) + " on the library: " + error.what();
    }
  }
  return std::nullopt;
}

}  // namespace utvpi::testing
