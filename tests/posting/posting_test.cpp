// Every poster against brute force. UTVPI_TEST_ROUNDS sets the number of models for each predicate.
#include <gtest/gtest.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <gecode/search.hh>
#include <memory>
#include <optional>

#include "flatzinc/posting/builder.hpp"
#include "flatzinc/reading/reader.hpp"
#include "tests/posting/meaning.hpp"
#include "tests/posting/random_model.hpp"

namespace utvpi::detail::flatzinc::test {
namespace {

using Gecode::FlatZinc::FlatZincSpace;

/// While it lives, a crash or a hang inside Gecode prints the model.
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

// Variables that are set equal share a place in the space's arrays, so each gets one of its own here.
void list_variables(SpaceBuilder& builder, const Model& model) {
  Gecode::IntVarArgs ints;
  Gecode::BoolVarArgs bools;
  for (int i = 0; i < static_cast<int>(model.variables.size()); ++i) {
    if (model.variables[i].type == Variable::Type::Int) ints << builder.int_var({Value::Kind::Variable, i});
    if (model.variables[i].type == Variable::Type::Bool)
      bools << builder.bool_var({Value::Kind::Variable, i});
  }
  builder.space().iv = Gecode::IntVarArray(builder.space(), ints);
  builder.space().bv = Gecode::BoolVarArray(builder.space(), bools);
}

Assignment assignment_in(const FlatZincSpace& space, const Model& model) {
  Assignment assignment;
  int ints = 0;
  int bools = 0;
  int sets = 0;
  for (const Variable& variable : model.variables) {
    std::vector<int>& value = assignment.emplace_back();
    if (variable.type == Variable::Type::Int) value.push_back(space.iv[ints++].val());
    if (variable.type == Variable::Type::Bool) value.push_back(space.bv[bools++].val());
    if (variable.type != Variable::Type::Set) continue;
    for (Gecode::SetVarGlbValues member(space.sv[sets++]); member(); ++member) value.push_back(member.val());
  }
  return assignment;
}

std::set<Assignment> solutions_by_search(const Model& model, unsigned seed = 1) {
  FlatZincSpace root;
  SpaceBuilder builder(root, model, {});
  builder.post({});
  list_variables(builder, model);
  // Gecode's random branchers never let go of their generator, so one is kept for good.
  static Gecode::Rnd& random = *new Gecode::Rnd(0);
  random.seed(seed);
  for (unsigned turn = seed; turn < seed + 3; ++turn) {
    if (turn % 3 == 0)
      Gecode::branch(root, root.iv, Gecode::INT_VAR_RND(random), Gecode::INT_VAL_RND(random));
    if (turn % 3 == 1)
      Gecode::branch(root, root.bv, Gecode::BOOL_VAR_RND(random), Gecode::BOOL_VAL_RND(random));
    if (turn % 3 == 2)
      Gecode::branch(root, root.sv, Gecode::SET_VAR_RND(random), Gecode::SET_VAL_RND_INC(random));
  }
  std::set<Assignment> solutions;
  Gecode::DFS<FlatZincSpace> search(&root);
  while (const std::unique_ptr<FlatZincSpace> solution{search.next()})
    solutions.insert(assignment_in(*solution, model));
  return solutions;
}

std::optional<Model> read_if_valid(const std::string& text) {
  try {
    return read_model(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

std::vector<std::string> discrete_predicates() {
  std::vector<std::string> names = known_predicates();
  std::erase_if(names, [](const std::string& name) { return name.find("float") != std::string::npos; });
  return names;
}

class Predicate : public testing::TestWithParam<std::string> {};

TEST_P(Predicate, HasTheSolutionsThatBruteForceFinds) {
  const char* setting = std::getenv("UTVPI_TEST_ROUNDS");
  const unsigned rounds = setting == nullptr ? 60 : std::stoul(setting);
  int satisfiable = 0;
  for (unsigned seed = 0; seed < rounds || (satisfiable < 3 && seed < 100 * rounds); ++seed) {
    const std::string text = RandomModel(GetParam(), seed).text();
    const std::optional<Model> model = read_if_valid(text);
    if (!model) continue;
    const std::set<Assignment> expected = solutions_by_brute_force(*model);
    const Watchdog watchdog(text);
    std::set<Assignment> found;
    ASSERT_NO_THROW(found = solutions_by_search(*model, seed)) << text;
    ASSERT_TRUE(found == expected) << found.size() << " solutions, not " << expected.size() << ", for\n"
                                   << text;
    satisfiable += expected.empty() ? 0 : 1;
  }
  EXPECT_GE(satisfiable, 3);
}

INSTANTIATE_TEST_SUITE_P(Posters, Predicate, testing::ValuesIn(discrete_predicates()),
                         [](const auto& test) { return test.param; });

TEST(Builder, LeavesOutWhatItIsToldTo) {
  const Model model = read_model(
      "var 0..9: x; var 0..9: y; var bool: b; constraint int_le_reif(x, y, b); constraint int_le(y, 4);"
      "solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder builder(space, model, {true, false, false});
  builder.post({true, false});
  EXPECT_EQ(space.iv.size(), 1);
  EXPECT_EQ(builder.int_var({Value::Kind::Variable, 1}).max(), 4);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(space), 0U);
}

TEST(Builder, EqualVariablesShareOne) {
  const Model model = read_model(
      "var 0..5: x; var 1..9: y; var {0,1,3,8}: z; var bool: p; var {true}: q;"
      "constraint int_eq(z, y); constraint int_eq(x, z); constraint bool_eq(p, q); solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder(space, model, {}).post({});
  EXPECT_EQ(space.iv.size() + space.bv.size(), 2);
  EXPECT_EQ(solutions_by_search(model), solutions_by_brute_force(model));
}

TEST(Builder, ARefusalNamesTheLine) {
  const Model model = read_model("var set of 1..2: s;\nconstraint set_eq(s, {2000000000});\nsolve satisfy;");
  FlatZincSpace space;
  try {
    SpaceBuilder(space, model, {}).post({});
    ADD_FAILURE();
  } catch (const InputError& error) {
    EXPECT_EQ(error.line(), 2U);
    EXPECT_NE(std::string(error.what()).find("range"), std::string::npos);
  }
}

TEST(Builder, AResourcePrunesOnAnyHorizon) {
  const Model model = read_model(
      "var 0..2147483646: s; var 2..3: r; var 0..3: b;"
      "constraint cumulatives([0, s], [2000000000, 9], [2, r], b); solve satisfy;");
  FlatZincSpace space;
  SpaceBuilder(space, model, {}).post({});
  ASSERT_NE(space.status(), Gecode::SS_FAILED);
  EXPECT_EQ(space.iv[0].min(), 2000000000);
  EXPECT_EQ(space.iv[2].min(), 2);
  EXPECT_EQ(Gecode::PropagatorGroup::all.size(space), 1U);
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
