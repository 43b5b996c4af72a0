// The integer and Boolean builtins, other than the linear ones, that Gecode's posters get wrong or lack.
#include <algorithm>
#include <map>
#include <memory>
#include <vector>

#include "flatzinc/posting/guards.hpp"
#include "flatzinc/posting/posting.hpp"
#include "flatzinc/posting/power.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Gecode::IntVarArgs three_distinct(const Posting& p) {
  return unshared(p.home, Gecode::IntVarArgs({p.int_var(0), p.int_var(1), p.int_var(2)}));
}

void post_product(const Posting& p) {
  const Gecode::IntVarArgs x({p.int_var(0), p.int_var(1), p.int_var(2)});
  Gecode::mult(p.home, x[0], x[1], x[2], p.level(x));
}

// Over copies, these repetitions would take a step for each value to settle.
bool repeats(const Posting& p, int i, int j) {
  return p[i].is_variable() && p[j].is_variable() && p.variables.position(p[i]) == p.variables.position(p[j]);
}

void post_self_division(const Posting& p, int result) {
  Gecode::rel(p.home, p.int_var(1), Gecode::IRT_NQ, 0);
  Gecode::rel(p.home, p.int_var(2), Gecode::IRT_EQ, result);
}

void post_quotient(const Posting& p) {
  if (repeats(p, 0, 1)) return post_self_division(p, 1);
  if (repeats(p, 0, 2)) {
    Gecode::rel(p.home, p.int_var(1), Gecode::IRT_NQ, 0);
    return Gecode::rel(p.home, p.int_var(1), Gecode::IRT_EQ, 1,
                       Gecode::imp(whether(p.home, p.int_var(0), Gecode::IRT_NQ, 0)));
  }
  const Gecode::IntVarArgs x = three_distinct(p);
  Gecode::div(p.home, x[0], x[1], x[2]);
}

void post_remainder(const Posting& p) {
  if (repeats(p, 1, 2)) return p.home.fail();
  if (repeats(p, 0, 1)) return post_self_division(p, 0);
  const Gecode::IntVarArgs x = three_distinct(p);
  Gecode::mod(p.home, x[0], x[1], x[2]);
}

void post_power(const Posting& p) {
  const Gecode::IntVarArgs x({p.int_var(0), p.int_var(1), p.int_var(2)});
  if (x[1].assigned()) return post_fixed_power(p.home, x[0], x[1].val(), x[2], p.level(x));
  VariablePower::post(p.home, x[0], x[1], x[2]);
}

void post_extremum(const Posting& p) {
  if (p.size(1) == 0) return p.home.fail();
  post_through_registry(p);
}

void post_half_reified_clause(const Posting& p) {
  Gecode::clause(p.home, Gecode::BOT_OR, p.bool_vars(0), p.bool_vars(1) + p.bool_var(2), 1);
}

/// Elements of one constant array share it.
class ElementPoster {
 public:
  void operator()(const Posting& p) {
    const Gecode::IntVar index = p.int_var(0);
    Gecode::dom(p.home, index, index_set(1, p.size(1)));
    if (p.home.failed()) return;
    const bool boolean = p.model.predicate(p.constraint).ends_with("bool_element");
    // Gecode counts from 0, so each array gains a first element that the index cannot reach.
    if (const Gecode::IntSharedArray* constants = shared_constants(p)) {
      if (boolean) return Gecode::element(p.home, *constants, index, p.bool_var(2));
      return Gecode::element(p.home, *constants, index, p.int_var(2));
    }
    if (boolean) {
      return Gecode::element(p.home, Gecode::BoolVar(p.home, 0, 0) + p.bool_vars(1), index, p.bool_var(2));
    }
    Gecode::element(p.home, Gecode::IntVar(p.home, 0, 0) + p.int_vars(1), index, p.int_var(2), p.level());
  }

 private:
  const Gecode::IntSharedArray* shared_constants(const Posting& p) {
    const auto [known, is_new] = by_array_.try_emplace(p[1].number, nullptr);
    if (!is_new) return known->second;
    std::vector<int> values{0};
    for (const Value item : p.items(1)) {
      if (item.is_variable()) return nullptr;
      values.push_back(item.number);
    }
    return known->second = &by_content_.try_emplace(values, Gecode::IntArgs(values)).first->second;
  }

  std::map<int, const Gecode::IntSharedArray*> by_array_;
  std::map<std::vector<int>, Gecode::IntSharedArray> by_content_;
};

}  // namespace

void add_builtin_posters(PosterTable& table) {
  table.add("int_times", post_product);
  table.add("int_div", post_quotient);
  table.add("int_mod", post_remainder);
  table.add("int_pow", post_power);
  table.add("array_int_minimum", post_extremum);
  table.add("array_int_maximum", post_extremum);
  table.add("bool_xor_imp", [](const Posting& p) {  // one propagator, where Gecode's poster makes two
    Gecode::rel(p.home, p.bool_var(0), Gecode::IRT_NQ, p.bool_var(1), Gecode::imp(p.bool_var(2)));
  });
  table.add("bool_clause_imp", post_half_reified_clause);
  for (const char* name :
       {"array_int_element", "array_var_int_element", "array_bool_element", "array_var_bool_element"}) {
    table.add(name, ElementPoster());
  }
}

}  // namespace utvpi::detail::flatzinc
