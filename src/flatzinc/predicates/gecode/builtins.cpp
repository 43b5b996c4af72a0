// The integer and Boolean builtins, other than the linear ones, that Gecode's posters get wrong or lack.
#include <algorithm>
#include <map>
#include <memory>
#include <vector>

#include "flatzinc/predicates/access.hpp"
#include "flatzinc/predicates/gecode/guards.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/gecode/power.hpp"

namespace utvpi::detail::flatzinc {
namespace {

Gecode::IntVarArgs three_distinct(const Posting& p) {
  return unshared(p.home, Gecode::IntVarArgs({p.int_var(0), p.int_var(1), p.int_var(2)}));
}

// Whether arguments i and j are one variable. With an equal copy in its place, `x div x` would converge by
// one value at a time, so such cases are posted directly.
bool repeats(const Posting& p, int i, int j) {
  return p[i].is_variable() && p[j].is_variable() && p.variables.position(p[i]) == p.variables.position(p[j]);
}

void post_self_division(const Posting& p, int result) {
  Gecode::rel(p.home, p.int_var(1), Gecode::IRT_NQ, 0);
  Gecode::rel(p.home, p.int_var(2), Gecode::IRT_EQ, result);
}

/// The index of the accessed element in the flat array, counted from 1.
Gecode::IntVar accessed_cell(const Posting& p, const Access& access) {
  const auto& [array, column, row] = access;
  if (!row && column.first == 1) {
    const Gecode::IntVar index = p.variables.int_var(column.index);
    Gecode::dom(p.home, index, index_set(1, p.size(array)));
    return index;
  }
  const auto position_on = [&](const Access::Axis& axis) {
    return position_in(p.home, p.variables.int_var(axis.index), static_cast<int>(axis.first),
                       static_cast<int>(axis.size));
  };
  const Gecode::IntVar rows_before = row ? position_on(*row) : Gecode::IntVar(p.home, 0, 0);
  const Gecode::IntVar columns_before = position_on(column);
  const Gecode::IntVar cell(p.home, 1, std::max(1, p.size(array)));
  Gecode::linear(p.home, Gecode::IntArgs({static_cast<int>(column.size), 1, -1}),
                 Gecode::IntVarArgs({rows_before, columns_before, cell}), Gecode::IRT_EQ, -1,
                 Gecode::IPL_DOM);
  return cell;
}

/// Element constraints on equal constant arrays share one copy of the array.
class ElementPoster {
 public:
  ElementPoster(AccessReader read, bool boolean) : read_(read), boolean_(boolean) {}

  void operator()(const Posting& p) {
    const Access access = read_(p);
    const Gecode::IntVar cell = accessed_cell(p, access);
    if (p.home.failed()) return;
    const int array = access.array;
    const int result = static_cast<int>(p.all().size()) - 1;
    // Gecode counts from 0, so each array gains a first element that the index cannot reach.
    if (const Gecode::IntSharedArray* constants = shared_constants(p, array)) {
      if (boolean_) return Gecode::element(p.home, *constants, cell, p.bool_var(result));
      return Gecode::element(p.home, *constants, cell, p.int_var(result));
    }
    if (boolean_) {
      return Gecode::element(p.home, Gecode::BoolVar(p.home, 0, 0) + p.bool_vars(array), cell,
                             p.bool_var(result));
    }
    Gecode::element(p.home, Gecode::IntVar(p.home, 0, 0) + p.int_vars(array), cell, p.int_var(result),
                    p.level());
  }

 private:
  const Gecode::IntSharedArray* shared_constants(const Posting& p, int array) {
    const auto [known, is_new] = by_array_.try_emplace(p[array].number, nullptr);
    if (!is_new) return known->second;
    std::vector<int> values{0};
    for (const Value item : p.items(array)) {
      if (item.is_variable()) return nullptr;
      values.push_back(item.number);
    }
    const auto shared = by_content_.try_emplace(values, Gecode::IntArgs(values)).first;
    known->second = &shared->second;
    return known->second;
  }

  AccessReader read_;
  bool boolean_;
  std::map<int, const Gecode::IntSharedArray*> by_array_;
  std::map<std::vector<int>, Gecode::IntSharedArray> by_content_;
};

}  // namespace

void post_all_if(const Posting& p) {
  for (const Gecode::BoolVar& part : p.bool_vars(0)) Gecode::rel(p.home, p.bool_var(1), Gecode::IRT_LQ, part);
}

void post_assumptions(const Posting& p) { Gecode::rel(p.home, p.bool_vars(0), Gecode::IRT_EQ, 1); }

void post_product(const Posting& p) {
  const Gecode::IntVarArgs x({p.int_var(0), p.int_var(1), p.int_var(2)});
  Gecode::mult(p.home, x[0], x[1], x[2], p.level(x));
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
  if (p.predicate().extremum(p).operands.empty()) return p.home.fail();
  post_through_registry(p);
}

void post_exclusive_or(const Posting& p) {
  if (p.predicate().mode != Mode::Implied) return post_through_registry(p);
  // One propagator, where Gecode's poster makes two.
  Gecode::rel(p.home, p.bool_var(0), Gecode::IRT_NQ, p.bool_var(1), Gecode::imp(p.bool_var(2)));
}

void post_clause(const Posting& p) {
  if (p.predicate().mode != Mode::Implied) return post_through_registry(p);
  Gecode::clause(p.home, Gecode::BOT_OR, p.bool_vars(0), p.bool_vars(1) + p.bool_var(2), 1);
}

Poster element_poster(AccessReader read, bool boolean) { return ElementPoster(read, boolean); }

}  // namespace utvpi::detail::flatzinc
