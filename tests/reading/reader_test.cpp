#include "flatzinc/reading/reader.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "flatzinc/predicates/predicate.hpp"
#include "flatzinc/reading/limits.hpp"
#include "flatzinc/reading/shared_guards.hpp"

#include "flatzinc/reading/input_file.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using testing::HasSubstr;

constexpr std::string_view kSample = R"(% Größe
predicate gecode_table_int(array [int] of var int: x, array [int] of int: t);
int: two = 0x2;
set of int: odd = {5, 1, 3,};
array [1..2] of int: signs = [1, -1];
var 0..9: x :: output_var;
var {7, 1, 2}: y :: var_is_introduced :: is_defined_var :: note("a \"ü\"");
var bool: b;
var -1.5..2e1: f;
var set of 1..0o10: s;
array [1..2] of var int: both :: output_array([0..0, 1..2]) = [x, y];
constraint gecode_int_lin_le(signs, both, two) :: domain;
constraint int_lin_le_reif(signs, [both[two], 4], -3, b);
constraint set_in(x, odd);
solve :: seq_search([int_search(both, input_order, indomain_min)]) maximize y;
)";

std::string text_of(const Ranges& ranges) {
  std::string text;
  for (const Range range : ranges) text += std::to_string(range.min) + ".." + std::to_string(range.max) + " ";
  return text;
}

std::string with_line_ends(std::string_view text, std::string_view end) {
  std::string result;
  for (const char c : text) result += c == '\n' ? end : std::string_view(&c, 1);
  return result;
}

void expect_sample(const Model& model) {
  ASSERT_EQ(model.variables.size(), 5U);
  const Variable& y = model.variables[1];
  EXPECT_EQ(text_of(y.domain), "1..2 7..7 ");
  EXPECT_TRUE(y.introduced && y.defined && y.output);
  EXPECT_EQ(model.strings[model.items(model.annotation(y.annotations, "note")->arguments)[0].number],
            "a \"ü\"");
  EXPECT_EQ(model.variables[3].float_min, -1.5);
  EXPECT_EQ(model.variables[3].float_max, 20);
  EXPECT_EQ(text_of(model.variables[4].domain), "1..8 ");

  ASSERT_EQ(model.constraints.size(), 3U);
  const Constraint& first = model.constraints[0];
  EXPECT_EQ(model.predicate(first).name, "int_lin_le");
  EXPECT_EQ(first.line, 12U);
  EXPECT_EQ(model.items(first.arguments)[2].number, 2);
  EXPECT_NE(model.annotation(first.annotations, "domain"), nullptr);
  const auto second = model.items(model.constraints[1].arguments);
  EXPECT_EQ(second[0].number, model.items(first.arguments)[0].number) << "a named array is shared";
  EXPECT_EQ(model.items(second[1])[0].number, 1);

  ASSERT_EQ(model.outputs.size(), 2U);
  EXPECT_EQ(text_of(model.outputs[1].index_sets), "0..0 1..2 ");
  EXPECT_EQ(model.goal, Goal::Maximize);
  EXPECT_EQ(model.solve_line, 15U);
  EXPECT_NE(model.annotation(model.solve_annotations, "seq_search"), nullptr);
}

TEST(Reader, ReadsEveryKindOfItem) { expect_sample(read_model(kSample)); }

TEST(Reader, IgnoresByteOrderMarkAndStyleOfLineEnds) {
  expect_sample(read_model("\xEF\xBB\xBF" + with_line_ends(kSample, "\r\n")));
  expect_sample(read_model(with_line_ends(kSample, "\r")));
}

TEST(Reader, ReadsUtf16InEitherByteOrder) {
  for (const bool little_endian : {false, true}) {
    std::string bytes;
    for (const char16_t unit : std::u16string_view(u"\uFEFFsolve :: note(\"aü€😀\") satisfy;")) {
      bytes += static_cast<char>(little_endian ? unit % 256 : unit / 256);
      bytes += static_cast<char>(little_endian ? unit / 256 : unit % 256);
    }
    EXPECT_THAT(read_model(bytes).strings, testing::ElementsAre("aü€😀"));
  }
}

TEST(Reader, RefusesBrokenUtf16) {
  using namespace std::string_view_literals;
  for (const std::string_view bytes : {"\xFF\xFEv\0a"sv, "\xFF\xFE%\0\x00\xD8v\0"sv}) {
    EXPECT_THAT([&] { read_model(bytes); }, ThrowsMessage<InputError>(HasSubstr("not valid UTF-16")));
  }
}

TEST(Reader, ReadsAFile) {
  const std::string path =
      testing::TempDir() + "reader_sample_" + std::to_string(std::random_device()()) + ".fzn";
  std::ofstream(path) << kSample;
  expect_sample(read_model(read_file(path)));
  std::filesystem::remove(path);
  EXPECT_THAT([&] { read_file(path); }, testing::ThrowsMessage<InputError>(HasSubstr("No such file")));
  EXPECT_THAT([&] { read_file(testing::TempDir()); },
              testing::ThrowsMessage<InputError>(HasSubstr("directory")));
}

TEST(Reader, AnAliasNarrowsItsVariable) {
  const Model model = read_model(
      "var int: x :: var_is_introduced; var {1,3,4,9}: y :: output_var = x; array [1..1] of var 2..8: a = "
      "[y];"
      "var 0.0..5.0: f; var 1.0..9.0: g = f; var set of 1..5: s; var set of 4..9: t = s; solve satisfy;");
  ASSERT_EQ(model.variables.size(), 3U);
  EXPECT_EQ(text_of(model.variables[0].domain), "3..4 ");
  EXPECT_FALSE(model.variables[0].unbounded || model.variables[0].introduced);
  EXPECT_TRUE(model.variables[0].output);
  EXPECT_EQ(model.variables[1].float_min, 1);
  EXPECT_EQ(text_of(model.variables[2].domain), "4..5 ");
  EXPECT_FALSE(model.empty_domain);
}

TEST(Reader, TellsApartNamesOfEveryLength) {
  std::string declarations;
  std::string constraints;
  for (int length = 1; length <= 100; ++length) {
    declarations += "var bool: " + std::string(length, 'x') + ";";
    constraints += "constraint bool_eq(" + std::string(length, 'x') + ", true);";
  }
  const Model model = read_model(declarations + constraints + "solve satisfy;");
  for (int i = 0; i < 100; ++i) EXPECT_EQ(model.items(model.constraints[i].arguments)[0].number, i);
  EXPECT_THROW(read_model(declarations + "var bool: " + std::string(99, 'x') + "; solve satisfy;"),
               InputError);
}

TEST(Reader, NotesAnEmptyDomain) {
  for (const std::string declarations :
       {"var 3..1: x;", "var {}: x;", "var 1..2: x = 3;", "var 1..2: y; var 3..4: x = y;", "var 2.0..1.0: x;",
        "var 0.0..1.0: x = 2.0;", "var set of 1..2: x = {3};", "var {true}: x = false;",
        "array [1..1] of var 1..2: x = [5];"}) {
    EXPECT_EQ(read_model(declarations + "solve satisfy;").empty_domain, "x") << declarations;
  }
  EXPECT_FALSE(read_model("array [1..0] of var 1..0: x; var set of {}: s; solve satisfy;").empty_domain);
}

TEST(Reader, FillsInTheResultOfAShortBooleanCall) {
  const Model model =
      read_model("array [1..2] of var bool: b; constraint bool_xor(b[1], b[2]); solve satisfy;");
  const auto arguments = model.items(model.constraints[0].arguments);
  ASSERT_EQ(arguments.size(), 3U);
  EXPECT_EQ(arguments[2].kind, Value::Kind::Bool);
  EXPECT_EQ(arguments[2].number, 1);
}

TEST(Reader, SplitsAChainIntoInequalities) {
  const Model model = read_model(
      "constraint increasing_int([1, 2, 3]); constraint decreasing_int([5, 4]); constraint "
      "increasing_int([]);"
      "solve satisfy;");
  std::string text;
  for (const Constraint& constraint : model.constraints) {
    text += model.predicate(constraint).name;
    for (const Value value : model.items(constraint.arguments)) text += " " + std::to_string(value.number);
    text += ";";
  }
  EXPECT_EQ(text, "int_le 1 2;int_le 2 3;int_le 4 5;");
}

TEST(Reader, ReadsUnionsAndInfiniteEnds) {
  const Model model =
      read_model("set of int: s = 7..infinity union {5, 1, 2} union 3 .. 3 union 9..8; solve satisfy;");
  EXPECT_EQ(text_of(model.sets[0]), "1..3 5..5 7.." + std::to_string(kEndless) + " ");
}

TEST(Reader, UndoesEscapes) {
  EXPECT_THAT(read_model(R"(solve :: note("\t\r\n\\\'\x41\101\x") satisfy;)").strings,
              testing::ElementsAre("\t\r\n\\'AAx"));
}

TEST(Reader, TakesValuesThatOnlyAnnotationsUse) {
  const Model model = read_model(
      "predicate p(tuple(int, int): t); set of float: f = 1.0..2.0; /* a\ncomment */ array [1..2] of opt "
      "int: o = [1, <>];"
      "array [1..1] of int: big = [99999999999]; string: s = \"a\"; tuple(int, bool): t = (1, true); var "
      "bool: infinity2;"
      "solve :: note(f, o, big, s, t, (a: 1, b: [|1, 2|3, 4|]), true..false, -infinity) satisfy;");
  EXPECT_EQ(model.annotation(model.solve_annotations, "note")->arguments.size, 8U);
  EXPECT_EQ(model.solve_line, 2U);
}

TEST(Reader, NamesTheCauseAndLineOfAFault) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"constraint frob(x);", "unknown predicate 'frob'"},
      {"constraint int_le(x);", "expected 2 but found 1"},
      {"constraint int_le(x, true);", "argument 2: expected var int but found bool"},
      {"constraint int_lin_le([x], [x], 1);", "expected array of int but found array of var int"},
      {"constraint int_lin_le([[1]], [x], 1);", "type error in argument 1"},
      {"constraint int_lin_le([1, 2], [x], 1);", "differ in size"},
      {"constraint int_le(x, y);", "undefined identifier 'y'"},
      {"constraint int_le(x, 4611686018427387904);", "outside the supported range"},
      {"constraint int_le(x, -99999999999999999999999);", "outside the supported range"},
      {"constraint int_le(x, infinity);", "finite bound"},
      {"array [1..1] of int: a = [1" + std::string(400, '0') + "]; constraint int_lin_le(a, [x], 1);",
       "outside the supported range"},
      {"constraint set_in(x, 1.0..2.0);", "only annotations take"},
      {"constraint int_le(x, <>);", "only annotations take"},
      {"var set of 1.0..2.0: s;", "must be integers"},
      {"var {infinity}: y;", "not a member"},
      {"/* open", "not closed"},
      {"constraint int_le(x, 0x);", "no digits"},
      {"constraint int_le(x[1], 1);", "not an array"},
      {"array [1..1] of int: a = [1]; constraint int_le(a[2], x);", "index 2 is outside"},
      {"constraint utvpi_le(2, x, 1, x, 0);", "-1..1"},
      {"constraint gecode_table_int([x, x], [1, 2, 3]);", "not a multiple"},
      {"constraint gecode_regular([x], 1, 1, [2], 1, {1});", "state is outside"},
      {"var 1..2: x;", "declared twice"},
      {"var 1..2: y = true;", "type error"},
      {"int: n = x;", "type error"},
      {"var 0.0..1e999: f;", "range of a double"},
      {"var set of 1..2000000000: s;", "range"},
      {"array [1..2] of int: a = [1];", "size 2 but is given 1"},
      {"array [0..1] of var bool: a;", "start at 1"},
      {"array [1..2] of var bool: a :: output_array([1..3]);", "does not match"},
      {"array [1..2] of var bool: a :: output_array(3);", "list of ranges"},
      {"array [1..2000000000] of var bool: a;", "limit of " + std::to_string(kVariableLimit)},
      {"var bool: b :: " + std::string(100000, '['), "limit of " + std::to_string(kNestingLimit)},
      {"var bool: b :: note(\"open);", "not closed"},
      {"var bool: é;", "byte 0xC3"},
      {"constraint x < 3;", "unexpected character '<'"},
      {"solve minimize [x];", "objective"},
      {"solve satisfy; solve satisfy;", "after the solve item"},
  };
  for (const auto& [item, cause] : faults) {
    try {
      read_model("% comment\nvar 1..3: x;\n" + item + "\nsolve satisfy;\n");
      ADD_FAILURE() << "accepted " << item;
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr(cause));
      EXPECT_EQ(error.line(), 3U) << cause;
    }
  }
}

TEST(Reader, RefusesWhatIsNotAModel) {
  using testing::ThrowsMessage;
  EXPECT_THAT([] { read_model(""); }, ThrowsMessage<InputError>(HasSubstr("empty")));
  EXPECT_THAT([] { read_model("{\n \"variables\": {}}"); }, ThrowsMessage<InputError>(HasSubstr("is JSON")));
  EXPECT_THAT([] { read_model("var bool: b;"); }, ThrowsMessage<InputError>(HasSubstr("no solve item")));
  EXPECT_THAT([] { read_model({"v\0a\0", 4}); }, ThrowsMessage<InputError>(HasSubstr("UTF-16")));
}

TEST(Reader, RefusesEveryTruncation) {
  for (std::size_t length = 0; length + 1 < kSample.size(); ++length) {
    const std::vector<char> exact(kSample.begin(), kSample.begin() + length);  // so that an overrun shows
    EXPECT_THROW(read_model({exact.data(), exact.size()}), InputError) << length;
  }
}

TEST(Reader, DamagedTextIsReadOrRefused) {
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 3000; ++round) {
    std::string text(kSample);
    for (unsigned edits = 1 + random() % 3; edits > 0; --edits) {
      text.replace(random() % text.size(), random() % 6,
                   kSample.substr(random() % kSample.size(), random() % 6));
    }
    try {
      const Model model = read_model(text);
      for (const Value value : model.values) {
        EXPECT_TRUE(!value.is_variable() || static_cast<std::size_t>(value.number) < model.variables.size());
      }
    } catch (const InputError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 1000);
  EXPECT_LT(refused, 3000);
}

TEST(Reader, ThePartsOfAConjunctionShareItsGuard) {
  Model model = read_model(R"(var bool: p :: var_is_introduced :: is_defined_var;
      var bool: q :: var_is_introduced :: is_defined_var;
      var bool: r; var 0..9: x :: output_var; var 0..9: y;
      constraint array_bool_and_imp([p, q], r);
      constraint int_le_imp(x, y, p);
      constraint int_ne_imp(x, y, q);
      solve minimize y;)");
  share_guards(model);
  ASSERT_EQ(model.variables.size(), 3U);
  EXPECT_EQ(model.variables[model.outputs[0].value.number].name, "x");
  EXPECT_EQ(model.variables[model.objective.number].name, "y");
  ASSERT_EQ(model.constraints.size(), 2U);
  for (const Constraint& constraint : model.constraints) {
    const Value guard = model.items(constraint.arguments).back();
    ASSERT_TRUE(guard.is_variable());
    EXPECT_EQ(model.variables[guard.number].name, "r");
  }
}

}  // namespace
}  // namespace utvpi::detail::flatzinc
