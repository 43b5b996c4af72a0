#include "flatzinc/reading/signatures.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <initializer_list>
#include <map>

#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using CheckedArguments = std::span<const Value>;

bool all_within(const Model& model, Value value, int min, int max) {
  const CheckedArguments items =
      value.kind == Value::Kind::Array ? model.items(value) : CheckedArguments(&value, 1);
  return std::all_of(items.begin(), items.end(), [&](Value v) { return min <= v.number && v.number <= max; });
}

const char* check_signs(const Model& model, CheckedArguments arguments) {
  const bool unit = all_within(model, arguments[0], -1, 1) && all_within(model, arguments[2], -1, 1);
  return unit ? nullptr : "a coefficient is outside the range -1..1";
}

const char* check_table(const Model& model, CheckedArguments arguments) {
  const std::size_t width = model.items(arguments[0]).size();
  const std::size_t cells = model.items(arguments[1]).size();
  const bool whole_rows = width == 0 ? cells == 0 : cells % width == 0;
  return whole_rows ? nullptr : "the size of the table is not a multiple of the number of variables";
}

const char* check_automaton(const Model& model, CheckedArguments arguments) {
  const int states = arguments[1].number;
  const int symbols = arguments[2].number;
  if (states < 1 || symbols < 1) return "the automaton needs a state and a symbol";
  if (static_cast<std::int64_t>(model.items(arguments[3]).size()) != std::int64_t{states} * symbols) {
    return "the size of the transition table is not states times symbols";
  }
  const bool known_states = all_within(model, arguments[3], 0, states) &&
                            all_within(model, arguments[4], 1, states) &&
                            covers({{1, states}}, model.sets[arguments[5].number]);
  return known_states ? nullptr : "a state is outside the range of the automaton's states";
}

const char* check_costs(const Model& model, CheckedArguments arguments) {
  const std::size_t nodes = model.items(arguments[1]).size();
  return model.items(arguments[0]).size() == nodes * nodes
             ? nullptr
             : "the size of the cost matrix is not nodes squared";
}

const char* check_weights(const Model& model, CheckedArguments arguments) {
  return all_within(model, arguments[2], 0, kIntegerLimit) ? nullptr : "a weight is negative";
}

const char* check_window(const Model& /*model*/, CheckedArguments arguments) {
  return arguments[2].number > 0 ? nullptr : "the size of the window is not positive";
}

TypeSet types_of_letter(char letter) {
  if (letter == 'N') return term_of(Variable::Type::Int) | term_of(Variable::Type::Bool);
  const std::size_t position = std::string_view("bifsBIFS").find(letter);
  const auto type = static_cast<Variable::Type>(position % 4);
  return position < 4 ? literal_of(type) : term_of(type);
}

// A signature is a word for each parameter. b, i, f and s are a constant Boolean, integer, float and set. The
// capitals may be variables too, and N is I or B. A word that ends in * is an array; in =, an array as long
// as the others so marked; in ?, true when left out.
class SignatureTable {
 public:
  std::map<std::string, Signature, std::less<>> signatures;

  SignatureTable() {
    add_builtins();
    add_scheduling();
    add_globals();
    add_sets();
    add_floats();
  }

 private:
  using Names = std::initializer_list<std::string>;

  void add(Names names, const std::string& words, Signature::Check check = nullptr) {
    Signature signature;
    signature.check = check;
    for (const char c : words) {
      if (c == '?') {
        signature.last_defaults_to_true = true;
      } else if (c == '*' || c == '=') {
        signature.parameters.back().type.array = true;
        signature.parameters.back().matched = c == '=';
      } else if (c != ' ') {
        signature.parameters.push_back({{types_of_letter(c), false}});
      }
    }
    for (const std::string& name : names) signatures[name] = signature;
  }

  void add_reifiable(Names names, const std::string& words, Signature::Check check = nullptr) {
    add(names, words, check);
    for (const std::string& name : names) add({name + "_reif", name + "_imp"}, words + " B", check);
  }

  void add_builtins() {
    for (const std::string relation : {"eq", "ne", "le", "lt", "ge", "gt"}) {
      add_reifiable({"int_" + relation}, "I I");
      add_reifiable({"bool_" + relation}, "B B");
      add_reifiable({"int_lin_" + relation}, "i= N= i");
      add_reifiable({"bool_lin_" + relation}, "i= B= I");
    }
    add_reifiable({"utvpi_le"}, "i I i I i", check_signs);
    add({"utvpi_le_all"}, "i= I= i= I= i=", check_signs);
    add({"int_plus", "int_minus", "int_times", "int_div", "int_mod", "int_pow", "int_min", "int_max"},
        "I I I");
    add({"int_abs", "int_negate"}, "I I");
    add({"array_int_minimum", "array_int_maximum"}, "I I*");
    add({"array_int_element", "array_var_int_element"}, "I I* I");
    add({"array_bool_element", "array_var_bool_element"}, "I B* B");
    add_reifiable({"int_in"}, "N s");
    add_reifiable({"set_in"}, "N S");
    add({"bool2int"}, "B I");
    add({"bool_not"}, "B B");
    add({"bool_and", "bool_or", "bool_xor"}, "B B B?");
    add({"bool_and_imp", "bool_or_imp", "bool_xor_imp", "bool_left_imp", "bool_right_imp"}, "B B B");
    add({"array_bool_and", "array_bool_or", "array_bool_xor"}, "B* B?");
    add({"array_bool_and_imp", "array_bool_or_imp", "array_bool_xor_imp"}, "B* B");
    add_reifiable({"bool_clause"}, "B* B*");
  }

  void add_scheduling() {
    add({"utvpi_disjunctive"}, "I= I= B= b");
    add({"utvpi_cumulative"}, "I= I= I= B= I");
    add({"cumulatives"}, "I= I= I= I");
    add({"schedule_unary"}, "I= i=");
    add({"schedule_unary_optional"}, "I= i= B=");
    add({"schedule_cumulative_optional"}, "I= i= i= B= i");
    add({"nooverlap"}, "I= I= I= I=");
  }

  void add_globals() {
    add({"all_different_int", "all_equal_int", "increasing_int", "decreasing_int"}, "I*");
    signatures["increasing_int"].is_chain = signatures["decreasing_int"].is_chain = true;
    add({"increasing_bool", "decreasing_bool"}, "B*");
    add({"all_different_offset"}, "i= I=");
    add({"utvpi_all_different_except"}, "I* i");
    add({"array_int_lt", "array_int_lq"}, "I* I*");
    add({"array_bool_lt", "array_bool_lq"}, "B* B*");
    add_reifiable({"count"}, "I* I I");
    add({"at_least_int", "at_most_int"}, "i I* i");
    add({"among"}, "I I* s");
    add({"among_seq_int"}, "I* s i i i", check_window);
    add({"among_seq_bool"}, "B* b i i i", check_window);
    add({"nvalue"}, "I I*");
    add_reifiable({"member_int"}, "I* I");
    add_reifiable({"member_bool"}, "B* B");
    add({"global_cardinality", "global_cardinality_closed"}, "I* i= I=");
    add({"global_cardinality_low_up", "global_cardinality_low_up_closed"}, "I* i= i= i=");
    add({"bin_packing_load"}, "I* I= i= i", check_weights);
    add({"minimum_arg_int_offset", "maximum_arg_int_offset"}, "I* i I");
    add({"minimum_arg_bool_offset", "maximum_arg_bool_offset"}, "B* i I");
    add({"regular"}, "I* i i i* i s", check_automaton);
    add_reifiable({"table_int"}, "I* i*", check_table);
    add_reifiable({"table_bool"}, "B* b*", check_table);
    add({"sort"}, "I= I=");
    add({"inverse_offsets"}, "I= i I= i");
    add({"circuit"}, "i I*");
    add({"circuit_cost"}, "i* I* I", check_costs);
    add({"circuit_cost_array"}, "i* I= I= I", check_costs);
    add({"precede"}, "I* i i");
  }

  void add_sets() {
    add_reifiable({"set_eq", "equal", "set_ne", "set_le", "set_lt", "set_subset", "set_superset"}, "S S");
    add({"disjoint"}, "S S");
    add({"set_union", "set_intersect", "set_diff", "set_symdiff"}, "S S S");
    add({"set_card"}, "S I");
    add({"set_convex"}, "S");
    add({"set_weights"}, "i= i= S I");
    add({"array_set_element", "array_var_set_element"}, "I S* S");
    add({"array_set_union", "array_set_partition", "array_set_seq_union"}, "S* S");
    add({"array_set_seq"}, "S*");
    add({"array_set_element_union", "array_set_element_intersect", "array_set_element_partition"}, "S S* S");
    add({"array_set_element_intersect_in"}, "S S* S s");
    add({"link_set_to_booleans"}, "S B* i");
    add({"int_set_channel"}, "I* i S* i");
    add({"inverse_set"}, "S* S* i i");
    add({"range"}, "I* i S S");
    add({"precede_set"}, "S* i i");
  }

  void add_floats() {
    for (const std::string relation : {"eq", "ne", "le", "lt"}) {
      add({"float_" + relation}, "F F");
      add({"float_" + relation + "_reif"}, "F F B");
      add({"float_lin_" + relation}, "f= F= f");
      add({"float_lin_" + relation + "_reif"}, "f= F= f B");
    }
    add({"int2float"}, "I F");
    add({"float_plus", "float_times", "float_div", "float_min", "float_max"}, "F F F");
    add({"float_abs", "float_sqrt", "float_exp", "float_ln", "float_log2", "float_log10", "float_sin",
         "float_cos", "float_tan", "float_asin", "float_acos", "float_atan"},
        "F F");
    add({"array_float_minimum", "array_float_maximum"}, "F F*");
    add({"array_float_element", "array_var_float_element"}, "I F* F");
  }
};

const SignatureTable& signature_table() {
  static const SignatureTable table;
  return table;
}

}  // namespace

const Signature* find_signature(std::string_view predicate) {
  const auto& signatures = signature_table().signatures;
  const auto found = signatures.find(predicate);
  return found == signatures.end() ? nullptr : &found->second;
}

std::vector<std::string> known_predicates() {
  std::vector<std::string> names;
  for (const auto& entry : signature_table().signatures) names.push_back(entry.first);
  return names;
}

}  // namespace utvpi::detail::flatzinc
