// Cycles through sums, on horizons that no bound could creep across.
#include <gtest/gtest.h>

#include "solver/cdcl/audit.hpp"
#include "solver/cdcl/creep/derivation.hpp"
#include "solver/cdcl/creep/integer_program.hpp"
#include "solver/constraints/monotone.hpp"
#include "solver/constraints/sum.hpp"
#include "solver/presolve/presolve.hpp"
#include "tests/solver/random/run.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

using detail::kValueLimit;
using detail::Weight;

/// Lags between some times, each of which depends on a length. The objective is the sum of the lengths.
/// Nothing ties the times to 0, so a short horizon has the same optimum as a long one.
std::string lags(unsigned seed, int horizon) {
  constexpr int kTimes = 4;
  ScheduleText model(seed);
  std::array<std::string, 3> lengths;
  for (std::string& length : lengths) length = model.integer(0, 6);
  std::array<std::string, kTimes> times;
  for (std::string& time : times) time = model.integer(0, horizon);
  for (int lag = 0; lag < 6; ++lag) {
    const int from = model.between(0, kTimes - 1);
    const int to = (from + model.between(1, kTimes - 1)) % kTimes;
    const int scale = model.between(1, 2);
    const int weight = model.between(0, 1) == 0 ? model.between(1, 3) : -1;
    const std::string& length = lengths.at(model.between(0, 2));
    const std::string guard = model.between(0, 2) == 0 ? model.boolean() : "true";
    model.post("int_lin_le_imp([", scale, ",", -scale, ",", weight, "],[", times.at(from), ",", times.at(to),
               ",", length, "],", model.between(-4, 6), ",", guard, ")");
    if (guard != "true") {
      const std::string short_instead = model.boolean();
      model.post("int_le_imp(", length, ",1,", short_instead, ")");
      model.post("bool_clause([", guard, ",", short_instead, "],[])");
    }
  }
  model.post("int_lin_eq([1,1,1,-1],[", lengths[0], ",", lengths[1], ",", lengths[2], ",objective],0)");
  return model.text("maximize");
}

std::optional<std::int64_t> optimum_of(const LearningRun& run) {
  return run.solutions.empty() ? std::nullopt : std::optional(run.solutions.back().front());
}

TEST(CyclesThroughSums, HaveTheOptimumOfAShortHorizonOnALongOne) {
  int cut = 0;
  for (unsigned seed = 0; seed < 60; ++seed) {
    solver::SearchOptions creeping;
    creeping.parameters.first_look = 1'000'000'000;
    const std::optional<std::int64_t> expected = optimum_of(run_learning(lags(seed, 200), creeping));
    solver::SearchOptions watchful = audited();
    watchful.parameters.first_look = 20 + seed % 20;
    const LearningRun run = run_learning(lags(seed, 2'000'000'000), watchful);
    EXPECT_EQ(run.outcome, solver::Outcome::Exhausted) << seed;
    EXPECT_EQ(optimum_of(run), expected) << seed;
    cut += expected == 18 ? 0 : 1;
  }
  EXPECT_GT(cut, 15);
}

TEST(CyclesThroughSums, AreRefutedAtTheRoot) {
  const LearningRun run = run_learning(R"(
    var 0..4000000000000: x; var 0..4000000000000: y; var 0..9: a; var 0..9: b; var 0..9: c;
    constraint int_lin_le([2,-2,1,1],[x,y,a,b],-1); constraint int_lin_le([3,-3,1,2],[y,x,b,c],2);
    solve satisfy;)");
  EXPECT_EQ(run.outcome, solver::Outcome::Exhausted);
  EXPECT_TRUE(run.solutions.empty());
}

/// Linear rows over integers, and Booleans that guard them.
class Rows {
 public:
  using Terms = std::vector<std::pair<Weight, int>>;  // coefficients and variables

  Rows(int variables, Weight least, Weight most) {
    for (int count = 0; count < variables; ++count) nodes_.push_back(problem.add_variable(least, most));
  }

  int add_variable(Weight least, Weight most) {
    nodes_.push_back(problem.add_variable(least, most));
    return static_cast<int>(nodes_.size()) - 1;
  }
  [[nodiscard]] detail::Node node(int variable) const { return nodes_.at(variable); }

  void at_most(const Terms& terms, detail::Wide d, solver::Literal guard = solver::kTrue) {
    std::vector<solver::Summand> sum;
    for (const auto& [coefficient, variable] : terms) sum.push_back({coefficient, node(variable)});
    add_at_most(problem, guard, sum, d);
  }
  void equal(Terms terms, detail::Wide d, solver::Literal guard = solver::kTrue) {
    at_most(terms, d, guard);
    for (auto& term : terms) term.first = -term.first;
    at_most(terms, -d, guard);
  }

  struct Answer {
    bool proved;
    std::optional<Weight> value;  // of the last solution's objective, or 0 without one

    bool operator==(const Answer&) const = default;
  };

  /// Under audit. It gives up where bounds creep for a million steps.
  Answer solve(std::int64_t first_look = solver::Parameters().first_look) {
    solver::SearchOptions options = audited();
    options.gives_up_at_root = true;
    options.failure_limit = 20'000;
    options.parameters.longest_trail = 1'000'000;
    options.parameters.first_look = first_look;
    presolve(problem, options.parameters);
    std::optional<Weight> value;
    const auto note = [&](const solver::Assignment& values, std::string_view /*finder*/) {
      const detail::Node objective = problem.objective.value_or(solver::kZero);
      value = problem.original(objective, solver::value_of(values, objective));
      return true;
    };
    return {search(problem, options, {note, {}}) == solver::Outcome::Exhausted, value};
  }
  Answer maximise(int variable) {
    problem.objective = detail::opposite(node(variable));
    Answer answer = solve();
    if (answer.value) answer.value = -*answer.value;
    return answer;
  }

  solver::Problem problem;

 private:
  std::vector<detail::Node> nodes_;
};

constexpr Rows::Answer kRefuted{true, std::nullopt};

TEST(UnequalCoefficients, AreRefutedOnAnyDomain) {
  for (const Weight least : {Weight{0}, -kValueLimit}) {
    for (const Weight most : {Weight{2'000'000'000}, kValueLimit}) {
      Rows rows(2, least, most);
      rows.at_most({{2, 0}, {-3, 1}}, -1);
      rows.at_most({{3, 1}, {-2, 0}}, -1);
      EXPECT_EQ(rows.solve(), kRefuted) << least << ".." << most;
    }
  }
}

// The factors of the first half come back in the second, so the combined coefficients get very long.
TEST(UnequalCoefficients, AreRefutedRoundALongCycle) {
  for (const int half : {2, 7, 150}) {
    Rows rows(2 * half, 0, kValueLimit);
    for (int step = 0; step < half; ++step) {
      const Weight factor = 1'000'003 + 37 * step;
      rows.at_most({{factor, step}, {-factor - 1, step + 1}}, -1);
      rows.at_most({{factor + 1, half + step}, {-factor, (half + step + 1) % (2 * half)}}, 0);
    }
    EXPECT_EQ(rows.solve(), kRefuted) << half;
  }
}

// Each variable lies below a weighted mean of all the others.
TEST(UnequalCoefficients, AreRefutedWhereManyTermsMove) {
  for (const int count : {3, 5, 12}) {
    Rows rows(count, -kValueLimit, kValueLimit);
    for (int own = 0; own < count; ++own) {
      Rows::Terms terms;
      for (int other = 0; other < count; ++other) {
        const Weight weight = other == own ? 0 : 1 + (own + 2 * other) % 5;
        terms.insert(terms.end(), {{weight, own}, {-weight, other}});
      }
      rows.at_most(terms, own == 0 ? -1 : 0);
    }
    EXPECT_EQ(rows.solve(), kRefuted) << count;
  }
}

// The last row lowers x and z in turn, each by the lower bound of the other.
TEST(UnequalCoefficients, AreRefutedWhereACycleReadsBoundsThatDoNotMove) {
  Rows rows(3, 0, kValueLimit);
  rows.at_most({{-1, 0}, {2, 1}, {-3, 2}}, 8);
  rows.at_most({{2, 0}, {-1, 1}, {2, 2}}, -10);
  EXPECT_EQ(rows.solve(), kRefuted);
}

TEST(UnequalCoefficients, GiveALessonThatHoldsForAllValuesOfTheOtherTerms) {
  Rows rows(3, -kValueLimit, kValueLimit);
  const std::array guards{rows.problem.add_boolean(), rows.problem.add_boolean()};
  rows.problem.add_clause({guards[0], guards[1]});
  // The first guard needs z <= -2, and the second z <= 5.
  rows.at_most({{2, 0}, {-3, 1}, {1, 2}}, -1, guards[0]);
  rows.at_most({{3, 1}, {-2, 0}}, -1, guards[0]);
  rows.at_most({{5, 0}, {-7, 1}, {1, 2}}, 9, guards[1]);
  rows.at_most({{7, 1}, {-5, 0}}, -4, guards[1]);
  EXPECT_EQ(rows.maximise(2), (Rows::Answer{true, 5}));
}

// The last row is the opposite of a sum of the others. No bound moves until the search has fixed some
// variables.
TEST(UnequalCoefficients, AreRefutedWhereOnlyTheSearchWouldCreep) {
  constexpr int kVariables = 5;
  for (unsigned seed = 0; seed < 40; ++seed) {
    ScheduleText random(seed);
    Rows rows(kVariables, -kValueLimit, kValueLimit);
    solver::Literals guards{solver::kTrue};
    if (seed % 2 == 1) guards = {rows.problem.add_boolean(), rows.problem.add_boolean()};
    rows.problem.add_clause(guards);
    for (const solver::Literal guard : guards) {
      Rows::Terms opposite_sum;
      Weight total = 0;
      for (int count = random.between(2, 4); count > 0; --count) {
        const Weight factor = random.between(1, 3);
        const Weight d = random.between(-9, 9);
        Rows::Terms terms;
        for (int term = 0; term < 3; ++term)
          terms.emplace_back(random.between(-9, 9), random.between(0, kVariables - 1));
        rows.at_most(terms, d, guard);
        for (const auto& [coefficient, variable] : terms)
          opposite_sum.emplace_back(-factor * coefficient, variable);
        total += factor * d;
      }
      rows.at_most(opposite_sum, -total - 1, guard);
    }
    EXPECT_EQ(rows.solve(), kRefuted) << seed;
  }
}

TEST(GainNearOne, GivesTheLimitOfTheLapsAtOnce) {
  for (const Weight factor : {Weight{1'000'000}, Weight{1'000'000'000'000}}) {
    Rows rows(2, 0, kValueLimit);
    rows.at_most({{factor + 1, 0}, {-factor, 1}}, 123'456'789);
    rows.at_most({{1, 1}, {-1, 0}}, 5);
    EXPECT_EQ(rows.maximise(0), (Rows::Answer{true, 123'456'789 + 5 * factor}));
  }
}

// With d = y - x, the rows say 3x - 7 <= N * d <= 5x + 5. Below N / 5 that leaves d = 0, and x <= 2.
TEST(GainNearOne, JumpsOverAStretchWithNoIntegerPoint) {
  for (const Weight n : {Weight{1'000'000'000}, Weight{1'000'000'000'000'000}}) {
    Rows rows(2, 0, n / 6);
    rows.at_most({{n + 3, 0}, {-n, 1}}, 7);
    rows.at_most({{n, 1}, {-n - 5, 0}}, 5);
    EXPECT_EQ(rows.maximise(0), (Rows::Answer{true, 2}));
  }
}

/// Each variable lies below a weighted mean of two others, nearly.
Rows thin_rows(unsigned seed, int scale, Weight most) {
  constexpr int kVariables = 3;
  ScheduleText dice(seed);
  Rows rows(kVariables, -most, most);
  for (int own = 0; own < kVariables; ++own) {
    const Weight next = dice.between(scale / 4, scale);
    const Weight last = dice.between(0, 1) * dice.between(scale / 4, scale);
    rows.at_most({{next + last + dice.between(-2, 2), own},
                  {-next, (own + 1) % kVariables},
                  {-last, (own + 2) % kVariables}},
                 dice.between(-scale, scale));
  }
  return rows;
}

TEST(GainNearOne, GivesTheOptimumThatCreepingDoes) {
  int solved = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    Rows creeping = thin_rows(seed, 10'000, 5000);
    creeping.problem.objective = detail::opposite(creeping.node(0));
    Rows jumping = thin_rows(seed, 10'000, 5000);
    jumping.problem.objective = creeping.problem.objective;
    const Rows::Answer expected = creeping.solve(1'000'000'000);
    EXPECT_TRUE(expected.proved) << seed;
    EXPECT_EQ(jumping.solve(), expected) << seed;
    solved += expected.value ? 1 : 0;
  }
  EXPECT_GT(solved, 5);
}

TEST(GainNearOne, IsRefutedWhereOnlyRoundingMovesTheBounds) {
  constexpr Weight kN = 1'000'000'000;
  Rows rows(4, 0, kN * kN);
  rows.at_most({{kN + 3, 0}, {-kN, 1}}, 71'213'538);
  rows.at_most({{kN + 7, 1}, {9 - kN, 2}}, 8);
  rows.at_most({{kN + 9, 2}, {-kN - 2, 3}}, -1);
  rows.at_most({{kN + 8, 3}, {5 - kN, 0}}, 409'251'348);
  EXPECT_EQ(rows.maximise(0), kRefuted);
}

TEST(IntegerProgram, AgreesWithBruteForceUnderAnyBudget) {
  constexpr int kMost = 7;
  constexpr Weight kNone = -kValueLimit - 1;
  const std::array<std::uint32_t, 3> variables{1, 2, 3};
  int feasible = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    ScheduleText dice(seed);
    std::vector<solver::LinearRow> rows;
    for (int pair = dice.between(1, 3); pair > 0; --pair) {
      solver::LinearRow row{{}, dice.between(-40, 40)};
      for (const std::uint32_t variable : variables)
        row.sum.push_back({dice.between(1, 30),
                           dice.between(0, 1) == 0 ? detail::plus(variable) : detail::minus(variable)});
      rows.push_back(row);
      for (solver::Summand& term : row.sum)
        term = {term.coefficient + dice.between(0, 2) / 2, detail::opposite(term.node)};
      rows.push_back({row.sum, dice.between(0, 1) * dice.between(0, 60) - row.d});
    }
    for (const std::uint32_t variable : variables) {
      for (const detail::Node node : {detail::plus(variable), detail::minus(variable)})
        rows.push_back({{{1, node}}, dice.between(0, kMost)});
    }
    const auto is_solution = [&](const solver::Assignment& values) {
      return std::ranges::all_of(rows, [&](const solver::LinearRow& row) {
        Weight total = 0;
        for (const auto [coefficient, node] : row.sum) total += coefficient * solver::value_of(values, node);
        return total <= row.d;
      });
    };
    const detail::Node objective = rows.front().sum[seed % 3].node;
    Weight best = kNone;
    for (Weight x = -kMost; x <= kMost; ++x) {
      for (Weight y = -kMost; y <= kMost; ++y) {
        for (Weight z = -kMost; z <= kMost; ++z) {
          if (is_solution({0, x, y, z})) best = std::max(best, solver::value_of({0, x, y, z}, objective));
        }
      }
    }
    feasible += best == kNone ? 0 : 1;

    constexpr std::int64_t kAmple = 300'000;
    for (const std::int64_t work : {std::int64_t{dice.between(0, 8000)}, kAmple}) {
      solver::Derivation derivation;
      std::vector<solver::RowId> ids;
      ids.reserve(rows.size());
      for (const solver::LinearRow& row : rows) ids.push_back(derivation.add_constraint(row));
      derivation.allow(work);
      const auto [bound, point] = solver::maximise(objective, derivation, ids, variables);
      EXPECT_TRUE(work == kAmple ? bound == best && point.empty() == (best == kNone) : bound >= best) << seed;
      EXPECT_TRUE(point.empty() || is_solution({0, point[0], point[1], point[2]})) << seed;
    }
  }
  EXPECT_GT(feasible, 100);
  EXPECT_LT(feasible, 500);
}

// k * x <= y <= 5x - 8 needs k < 5, and k * x >= y >= 5x + 8 needs k > 5.
TEST(CyclesThroughProducts, BoundTheOtherFactor) {
  for (const Weight sign : {1, -1}) {
    Rows rows(3, 0, 1'000'000'000'000'000);
    const int k = rows.add_variable(2, 9);
    const auto view = [&](int variable) { return solver::View{rows.node(variable), 0}; };
    rows.problem.add(solver::Monotone(solver::Monotone::product, view(k), view(0), view(2)));
    rows.at_most({{sign, 2}, {-sign, 1}}, 0);
    rows.at_most({{sign, 1}, {-5 * sign, 0}}, -8);
    rows.problem.objective = sign > 0 ? detail::opposite(rows.node(k)) : rows.node(k);
    EXPECT_EQ(rows.solve(), (Rows::Answer{true, sign > 0 ? -4 : 6}));
  }
}

TEST(Equations, WithNoIntegerSolutionAreRefuted) {
  const std::vector<std::vector<std::pair<Rows::Terms, Weight>>> systems{
      {{{{2, 0}, {4, 1}, {-6, 2}}, 1}},
      {{{{2, 0}, {-3, 1}}, 0}, {{{2, 0}, {-3, 1}}, 1}},
      {{{{1, 0}, {-2, 1}}, 0}, {{{1, 0}, {-2, 2}}, 1}},
      {{{{1, 0}, {-4, 1}}, 1}, {{{1, 0}, {-6, 2}}, 0}},
      {{{{-6, 1}, {1, 2}}, 3}, {{{3, 0}, {-6, 1}, {-5, 2}}, -4}},
      {{{{5, 0}, {-2, 1}}, 0}, {{{7, 0}, {-2, 2}}, 1}},
      {{{{1, 0}, {1, 1}, {-2, 2}}, 0}, {{{1, 0}, {-1, 1}, {-2, 3}}, 1}}};
  for (const auto& system : systems) {
    for (const Weight least : {Weight{0}, -kValueLimit}) {
      Rows rows(4, least, kValueLimit);
      for (const auto& [terms, d] : system) rows.equal(terms, d);
      EXPECT_EQ(rows.solve(), kRefuted) << &system - systems.data() << " from " << least;
    }
  }
}

TEST(Equations, ThatANarrowTermMakesOddAreRefuted) {
  Rows rows(3, -kValueLimit, kValueLimit);
  const int narrow = rows.add_variable(0, 3);
  rows.equal({{4, 0}, {8, 1}, {-12, 2}, {1, narrow}}, 1);
  EXPECT_EQ(rows.maximise(narrow), (Rows::Answer{true, 1}));
}

// The solutions are (x, y) = (5, 7) + k * (b, a).
TEST(Equations, JumpToTheirNextIntegerSolution) {
  constexpr Weight kA = 1'000'000'007;
  constexpr Weight kB = 618'033'989;
  constexpr Weight kMostX = 1'000'000'000'000'000;
  Rows rows(2, 0, kValueLimit);
  rows.at_most({{1, 0}}, kMostX);
  rows.equal({{kA, 0}, {-kB, 1}}, 5 * kA - 7 * kB);
  EXPECT_EQ(rows.maximise(0), (Rows::Answer{true, 5 + (kMostX - 5) / kB * kB}));
}

// Each jump to a solution of the first equation makes the second move y once, and the first then creeps
// again.
TEST(Equations, ThatMoveAtDifferentRatesJumpTogether) {
  constexpr Weight kMost = 1'000'000'000'000'000'000;
  Rows rows(3, -kMost, kMost);
  rows.equal({{269'729, 0}, {159'941, 1}}, -1);
  rows.equal({{176'717, 1}, {-142'634, 2}}, 3);
  EXPECT_EQ(rows.maximise(0), (Rows::Answer{true, 478'604'620'341'069'060}));
}

/// Rows that come in nearly opposite pairs, some of them under guards of which one must hold.
Rows random_rows(unsigned seed, Weight most) {
  constexpr int kVariables = 4;
  ScheduleText random(seed);
  Rows rows(kVariables, -most, most);
  solver::Literals guards;
  for (int pair = random.between(1, 3); pair > 0; --pair) {
    Rows::Terms terms;
    for (int count = random.between(2, 3); count > 0; --count)
      terms.emplace_back(random.between(-9, 9), random.between(0, kVariables - 1));
    const int d = random.between(-9, 9);
    const solver::Literal guard =
        random.between(0, 1) == 0 ? solver::kTrue : guards.emplace_back(rows.problem.add_boolean());
    rows.at_most(terms, d, guard);
    for (auto& term : terms) term.first = -term.first;
    terms.front().first += random.between(0, 3) == 0 ? 1 : 0;
    rows.at_most(terms, random.between(-1, 1) - d, guard);
  }
  if (!guards.empty()) rows.problem.add_clause(guards);
  rows.problem.objective = rows.node(0);
  return rows;
}

TEST(CombinedRows, GiveTheOptimumThatCreepingDoes) {
  int solved = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    const Rows::Answer expected = random_rows(seed, 60).solve(1'000'000'000);
    EXPECT_TRUE(expected.proved) << seed;
    EXPECT_EQ(random_rows(seed, 60).solve(1 + seed % 10), expected) << seed;
    solved += expected.value ? 1 : 0;
  }
  EXPECT_GT(solved, 100);
  EXPECT_LT(solved, 350);
}

TEST(CombinedRows, AreCheckedByTheAudit) {
  Rows rows(2, 0, 100);
  const solver::Literal guard = rows.problem.add_boolean();
  rows.at_most({{2, 0}, {-3, 1}}, -1, guard);
  rows.at_most({{3, 1}, {-2, 0}}, -1);
  solver::State state(rows.problem.bounds);
  state.open_level();
  state.assume(guard);
  const solver::Audit audit(rows.problem, {});
  solver::Derivation derivation;
  solver::LinearRow stated = rows.problem.constraints[0]->as_row().value_or(solver::LinearRow());
  const solver::RowId first = derivation.add_constraint(stated);
  const solver::RowId second =
      derivation.add_constraint(rows.problem.constraints[1]->as_row().value_or(solver::LinearRow()));
  --stated.d;
  const solver::RowId invented = derivation.add_constraint(stated);
  const auto refute_by = [&](solver::RowId row, const solver::Literals& premises) {
    audit.check_derivation(state, derivation, row, premises, solver::kFalse);
  };
  EXPECT_NO_THROW(refute_by(derivation.add_sum({{first, 1}, {second, 1}}), {guard}));
  EXPECT_THROW(refute_by(derivation.add_sum({{first, 1}, {second, 1}}), {}), solver::AuditFailure);
  EXPECT_THROW(refute_by(derivation.add_sum({{invented, 1}, {second, 1}}), {guard}), solver::AuditFailure);
  EXPECT_THROW(refute_by(derivation.add_sum({{first, 2}, {second, 1}}), {guard}), solver::AuditFailure);
}

}  // namespace
}  // namespace utvpi::testing
