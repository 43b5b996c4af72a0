// Every row of the table against brute force. UTVPI_TEST_ROUNDS sets the number of models for each.
#include "flatzinc/predicates/table.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <optional>

#include "flatzinc/backends/implied_bounds.hpp"
#include "flatzinc/backends/learning/translation.hpp"
#include "flatzinc/output/solution_text.hpp"
#include "flatzinc/predicates/shape.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/solve.hpp"
#include "tests/predicates/random_model.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

/// While it lives, a crash or a hang inside a search prints the model.
class Watchdog {
 public:
  explicit Watchdog(const std::string& model) {
    watched = &model;
    for (const int signal : {SIGALRM, SIGSEGV, SIGABRT, SIGFPE}) std::signal(signal, report);
    alarm(30);
  }
  ~Watchdog() {
    alarm(0);
    for (const int signal : {SIGALRM, SIGSEGV, SIGABRT, SIGFPE}) std::signal(signal, SIG_DFL);
  }
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;

 private:
  static void report(int signal) {
    _exit(write(STDERR_FILENO, watched->data(), watched->size()) < 0 ? 1 : signal);
  }

  static inline const std::string* watched = nullptr;
};

std::optional<Model> read_if_valid(const std::string& text) {
  try {
    return read_model(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<std::string> discrete_predicates() {
  std::vector<std::string> names;
  for (const auto& [name, row] : all_predicates()) {
    // The functions of on_restart are no relations. tests/driver has their tests.
    if (row.on_restart != OnRestart::None) continue;
    if (row.signature.find_first_of("fF") == std::string::npos) names.push_back(name);
  }
  return names;
}

std::multiset<std::string> printed_solutions(std::string_view output) {
  constexpr std::string_view kSeparator = "----------\n";
  std::multiset<std::string> solutions;
  for (std::size_t end = 0; (end = output.find(kSeparator)) != std::string_view::npos;) {
    solutions.emplace(output.substr(0, end + kSeparator.size()));
    output.remove_prefix(end + kSeparator.size());
  }
  return solutions;
}

/// One random model of a predicate.
struct Trial {
  const std::string& text;
  const Model& model;
  unsigned seed;
  std::vector<Solution> solutions = solutions_by_brute_force(model);

  void check_meaning() const {
    std::vector<std::string> accepted;
    for_each_assignment(model, [&](const Solution& assignment) {
      if (!find_violation(model, assignment)) accepted.push_back(format_solution(model, assignment));
    });
    EXPECT_EQ(std::multiset(accepted.begin(), accepted.end()), expected()) << "by its meaning";
  }

  /// The kinds of the solver's model accept the same assignments, and read only the variables that they list.
  void check_solver_model() const {
    const Translation translation = translate(model, {}, true, {});
    const solver::Model& stated = translation.stated;
    if (translation.obstacle) return;
    std::multiset<std::string> accepted;
    bool has_auxiliaries = false;
    for_each_assignment(model, [&](const Solution& assignment) {
      // Two views of one variable may disagree.
      solver::Box box = stated.bounds;
      for (const solver::Literal literal : translation.literals_of(model, assignment)) box.assume(literal);
      solver::Assignment values;
      for (Node node = 0; node < box.node_count(); node += 2) {
        if (box.upper(node) < box.lower(node)) return;
        has_auxiliaries = has_auxiliaries || !box.fixed(node);
        values.push_back(box.lower(node));
      }
      bool holds = stated.is_within_domains(values);
      for (std::uint32_t constraint = 0; constraint < stated.constraint_count(); ++constraint) {
        solver::Assignment listed(values.size());
        for (const std::uint32_t variable : stated.variables_of(constraint))
          listed[variable] = values[variable];
        const bool is_met = stated.is_met(constraint, values);
        ASSERT_EQ(stated.is_met(constraint, listed), is_met) << "by the variables that it lists";
        holds = holds && is_met;
      }
      if (holds) accepted.insert(format_solution(model, assignment));
    });
    // Auxiliary variables are left at their least, which may break a constraint that could hold.
    const std::multiset<std::string> all = expected();
    EXPECT_TRUE(has_auxiliaries ? std::ranges::includes(all, accepted) : all == accepted)
        << "by the solver's model";
  }

  /// An exact shape holds just when the constraint does, and any other at least then.
  void check_shape() const {
    const Constraint& constraint = model.constraints.back();
    Shape shape;
    if (!ShapeReader(model).read(constraint, shape)) return;
    for_each_assignment(model, [&](const Solution& assignment) {
      const auto value = [&](Node node) {
        return node == kNoNode ? 0 : (is_minus(node) ? -1 : 1) * assignment.integers[variable_of(node)];
      };
      const auto is_met = [&](const Inequality& each) { return value(each.p) + value(each.q) <= each.d; };
      const bool met = std::all_of(shape.inequalities.begin(), shape.inequalities.end(), is_met);
      const bool control = shape.mode == Mode::Always || assignment.integers[shape.control] == 1;
      const bool holds = shape.mode == Mode::Equivalent ? met == control : met || !control;
      const bool truly = oracle_accepts(model, constraint, assignment);
      ASSERT_TRUE(shape.exact ? holds == truly : holds || !truly) << "by its shape";
    });
  }

  /// Also as one domain after another is forgotten, so that a bound can be endless.
  void check_bounds() const {
    Model loosened = model;
    loosened.has_wide_numbers = true;
    for (Variable& variable : loosened.variables) {
      const Bounds bounds = find_implied_bounds(loosened);
      ASSERT_TRUE(!bounds.crossed || solutions.empty()) << "by its bounds";
      for (const Solution& solution : solutions) {
        for (std::size_t i = 0; i < model.variables.size(); ++i) {
          ASSERT_TRUE(contains({bounds.by_variable[i]}, solution.integers[i])) << "by its bounds on v" << i;
        }
      }
      variable.unbounded = variable.type == Variable::Type::Int;
    }
  }

  /// Small models must reach the encodings of large ones.
  [[nodiscard]] solver::Parameters parameters() const {
    solver::Parameters low;
    if (seed % 3 == 0) return low;
    low.most_clausal_rows = low.most_clausal_cells = low.most_paired_rectangles = 0;
    low.few_values = 0;
    if (seed % 3 == 2) low.narrow_values = low.most_listed = 0;
    return low;
  }

  /// Returns whether the search took the model.
  [[nodiscard]] bool check_search(SearchKind search, bool routed) const {
    Options options;
    options.all_solutions = true;
    options.seed = seed;
    options.audit = true;
    options.search = search;
    options.no_routing = !routed;
    options.learning = parameters();
    const Transcript run = solve_text(text, options);
    if (run.status != 0 && may_refuse(search, run.diagnostics)) return false;
    EXPECT_EQ(run.diagnostics, "");
    EXPECT_TRUE(run.output.ends_with("=====\n"));
    EXPECT_EQ(printed_solutions(run.output), expected()) << (search == SearchKind::Learning ? "by learning"
                                                             : routed                       ? "routed"
                                                                                            : "unrouted");
    return true;
  }

  [[nodiscard]] bool may_refuse(SearchKind search, const std::string& message) const {
    const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
    const auto is_set = [](const Variable& variable) { return variable.type == Variable::Type::Set; };
    const bool has_sets = std::any_of(model.variables.begin(), model.variables.end(), is_set);
    if (says("add up to more than")) return model.has_wide_numbers;
    if (search == SearchKind::Learning) return model.has_wide_numbers && says(" bits");
    const auto has_huge_member = [](const Ranges& set) {
      return !covers({{-kSetMemberLimit, kSetMemberLimit}}, set);
    };
    if (says("a set is outside")) return std::any_of(model.sets.begin(), model.sets.end(), has_huge_member);
    return model.has_wide_numbers && (says("but Gecode takes") || (has_sets && says("a number is outside")));
  }

  [[nodiscard]] std::multiset<std::string> expected() const {
    std::multiset<std::string> texts;
    for (const Solution& solution : solutions) texts.insert(format_solution(model, solution));
    return texts;
  }
};

unsigned rounds_wanted() {
  const char* setting = std::getenv("UTVPI_TEST_ROUNDS");
  return setting == nullptr ? 100 : std::stoul(setting);
}

class Row : public testing::TestWithParam<std::string> {};

TEST_P(Row, AgreesWithBruteForce) {
  const unsigned rounds = rounds_wanted();
  int satisfiable = 0;
  int learned = 0;
  for (unsigned seed = 0; seed < rounds || (satisfiable < 3 && seed < 100 * rounds); ++seed) {
    const std::string text = RandomModel(GetParam(), seed).text();
    const std::optional<Model> model = read_if_valid(text);
    if (!model) continue;
    const Watchdog watchdog(text);
    const Trial trial{text, *model, seed};
    trial.check_meaning();
    trial.check_solver_model();
    if (!model->constraints.empty()) trial.check_shape();
    trial.check_bounds();
    const bool unrouted = trial.check_search(SearchKind::Gecode, false);
    EXPECT_EQ(trial.check_search(SearchKind::Gecode, true), unrouted);
    learned += trial.check_search(SearchKind::Learning, true) ? 1 : 0;
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ":\n" << text;
    satisfiable += trial.solutions.empty() ? 0 : 1;
  }
  EXPECT_GE(satisfiable, 3);
  EXPECT_GE(learned, 3);
}

// One constraint's encoding finds the literals, holes and bounds that another has left.
TEST_P(Row, AgreesWithBruteForceBesideAnother) {
  static const std::vector<std::string> names = discrete_predicates();
  int learned = 0;
  for (unsigned seed = 0; seed < rounds_wanted() / 2 || learned == 0; ++seed) {
    const std::string text = RandomModel(GetParam(), seed)
                                 .text(names[std::mt19937(seed + GetParam().size() * 1000)() % names.size()]);
    const std::optional<Model> model = read_if_valid(text);
    if (!model) continue;
    const Watchdog watchdog(text);
    learned += Trial{text, *model, seed}.check_search(SearchKind::Learning, true) ? 1 : 0;
    ASSERT_FALSE(HasFailure()) << "seed " << seed << ":\n" << text;
  }
}

INSTANTIATE_TEST_SUITE_P(Table, Row, testing::ValuesIn(discrete_predicates()),
                         [](const auto& test) { return test.param; });

TEST(Table, CallsEachPredicateByTheUsersWords) {
  for (const auto& [name, row] : all_predicates()) {
    EXPECT_FALSE(row.called.empty()) << name;
    for (const char* ours : {"utvpi", "gecode", "_reif", "_imp", "_lin", "array_int", "int_times"}) {
      EXPECT_EQ(row.called.find(ours), std::string::npos) << name;
    }
  }
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
