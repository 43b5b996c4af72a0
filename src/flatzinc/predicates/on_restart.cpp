// The functions of MiniZinc's experimental/on_restart.mzn. As constraints they allow anything: Gecode's
// search gives them their values at each restart. The learning search cannot, so they have no `solver`.
#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/table.hpp"

namespace utvpi::detail::flatzinc {
namespace {

const char* check_uniform_range(const Arguments& a) {
  const bool is_ordered = number_in(a.model, {}, a[0]) <= number_in(a.model, {}, a[1]);
  return is_ordered ? nullptr : "the lower bound is above the upper one";
}

Predicate restart_row(OnRestart function, std::string_view called, const char* signature) {
  return {.called = called,
          .signature = signature,
          .check = function == OnRestart::Uniform ? check_uniform_range : nullptr,
          .meaning = [](const Evaluation& /*e*/) { return true; },
          .on_restart = function,
          .gecode = [](const Posting& /*p*/) {},
          .gecode_takes_wide = true};
}

}  // namespace

void add_on_restart(PredicateTable& table) {
  table.add({"on_restart_status"}, restart_row(OnRestart::Status, "on_restart's status", "I"));
  table.add({"on_restart_complete"}, restart_row(OnRestart::Complete, "on_restart's complete", "B"));
  table.add({"on_restart_uniform_int"}, restart_row(OnRestart::Uniform, "uniform_on_restart", "i i I"));
  table.add({"on_restart_uniform_float"}, restart_row(OnRestart::Uniform, "uniform_on_restart", "f f F"));
  for (const auto& [type, signature] :
       {std::pair("bool", "B B"), {"int", "I I"}, {"float", "F F"}, {"set", "S S"}}) {
    table.add({std::string("on_restart_sol_") + type},
              restart_row(OnRestart::Solution, "on_restart's sol", signature));
    table.add({std::string("on_restart_last_val_") + type},
              restart_row(OnRestart::LastValue, "on_restart's last_val", signature));
  }
}

}  // namespace utvpi::detail::flatzinc
