#include "flatzinc/backends/gecode/search/space.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace utvpi::detail::flatzinc {
namespace {

Slot make_slot(SpaceBuilder& builder, Value value, Variable::Type type, int position) {
  switch (type) {
    case Variable::Type::Bool:
      return {builder.bool_var(value).varimp(), position, type};
    case Variable::Type::Int:
      return {builder.int_var(value).varimp(), position, type};
    case Variable::Type::Float:
      return {builder.float_var(value).varimp(), position, type};
    default:
      return {builder.set_var(value).varimp(), position, type};
  }
}

inline Slot copy_slot(Gecode::Space& home, const Slot& slot) {
  void* const copy = slot.visit([&home](auto view) -> void* { return view.varimp()->copy(home); });
  return {copy, slot.position, slot.type};
}

template <class View, class Number>
Gecode::ModEvent restrict_integer(Gecode::Space& home, View view, Decision::Relation relation, Number value) {
  switch (relation) {
    case Decision::Relation::Equal:
      return view.eq(home, value);
    case Decision::Relation::Unequal:
      return view.nq(home, value);
    case Decision::Relation::AtMost:
      return view.lq(home, value);
    default:
      return view.gr(home, value);
  }
}

Gecode::ModEvent restrict_slot(Gecode::Space& home, const Slot& slot, Decision decision) {
  const Decision::Relation relation = decision.relation;
  switch (slot.type) {
    case Variable::Type::Int:
      return restrict_integer(home, slot.integer(), relation, static_cast<long long>(decision.value));
    case Variable::Type::Bool:
      return restrict_integer(home, slot.boolean(), relation, static_cast<int>(decision.value));
    case Variable::Type::Set:
      return relation == Decision::Relation::Equal
                 ? slot.set().include(home, static_cast<int>(decision.value))
                 : slot.set().exclude(home, static_cast<int>(decision.value));
    default:
      if (relation == Decision::Relation::Equal) return slot.real().eq(home, decision.value);
      return relation == Decision::Relation::AtMost ? slot.real().lq(home, decision.value)
                                                    : slot.real().gq(home, decision.value);
  }
}

}  // namespace

double float_value(Gecode::Float::FloatView view) {
  return format_number(view.max()).size() < format_number(view.min()).size() ? view.max() : view.min();
}

Ranges set_value(Gecode::Set::SetView view) {
  Ranges members;
  for (Gecode::Set::GlbRanges<Gecode::Set::SetView> range(view); range(); ++range)
    members.push_back({range.min(), range.max()});
  return members;
}

SearchSpace::SearchSpace(const Model& model, double float_step, Gecode::Rnd& random)
    : FlatZincSpace(random), model_(model) {
  step = float_step;
  _method = SAT;
}

SearchSpace::SearchSpace(SearchSpace& original)
    : FlatZincSpace(original), free(original.free), printed(original.printed), model_(original.model_) {
  if (original.graph) graph.update(original.graph);
  if (original.objective_.variable != nullptr) objective_ = copy_slot(*this, original.objective_);

  thread_local std::vector<FixedValues::Entry> scratch;
  if (std::ssize(scratch) < original.size_) scratch.resize(original.size_);
  FixedValues::Entry* const first_fixed = scratch.data();
  FixedValues::Entry* fixed = first_fixed;
  Slot* const source = original.slots_;
  Slot* const copies = alloc<Slot>(original.size_ + 1);
  int kept = 0;
  for (const Slot slot : original.slots()) {
    if (slot.type == Variable::Type::Bool && slot.boolean().assigned()) {
      *fixed++ = {slot.position, slot.boolean().val()};
    } else if (slot.type == Variable::Type::Int && slot.integer().assigned()) {
      *fixed++ = {slot.position, slot.integer().val()};
    } else {
      source[kept] = slot;
      copies[kept++] = copy_slot(*this, slot);
    }
  }
  original.fixed_.append({first_fixed, fixed});
  original.size_ = size_ = kept;
  original.first_open_ = 0;
  slots_ = copies;
  fixed_ = original.fixed_;
}

void SearchSpace::adopt(const BranchingOrder& order, SpaceBuilder& builder) {
  size_ = static_cast<int>(order.entries.size());
  slots_ = alloc<Slot>(size_ + 1);
  for (int position = 0; position < size_; ++position) {
    const int variable = order.entries[position].variable;
    slots_[position] =
        make_slot(builder, {Value::Kind::Variable, variable}, model_.variables[variable].type, position);
  }
  if (model_.goal != Goal::Satisfy) {
    const auto type = is_float(model_, model_.objective) ? Variable::Type::Float : Variable::Type::Int;
    // A constant objective that is too wide for Gecode is replaced by 0. No solution improves on another
    // either way.
    objective_ = make_slot(builder, model_.objective.wide ? Value() : model_.objective, type, -1);
  }
  iv = Gecode::IntVarArray();
  bv = Gecode::BoolVarArray();
  sv = Gecode::SetVarArray();
  fv = Gecode::FloatVarArray();
  needAuxVars = false;
  // Each of these would cost every clone a shared reference count.
  _random = Gecode::Rnd();
  _lnsInitialSolution = Gecode::IntSharedArray();
  static_cast<Gecode::SharedHandle&>(branchInfo) = Gecode::SharedHandle();
}

const Slot* SearchSpace::lower_bound(int position) const {
  return std::partition_point(slots_, slots_ + size_,
                              [position](const Slot& slot) { return slot.position < position; });
}

const Slot* SearchSpace::find(int position) const {
  const Slot* slot = lower_bound(position);
  return slot != slots_ + size_ && slot->position == position ? slot : nullptr;
}

int SearchSpace::fixed_value(int position) const {
  int value = 0;
  fixed_.visit([position, &value](FixedValues::Entry entry) {
    value = entry.value;
    return entry.position != position;
  });
  return value;
}

bool SearchSpace::impose(Decision decision) {
  if (const Slot* slot = find(decision.position)) return impose(*slot, decision);
  if (!decision.allows(fixed_value(decision.position))) fail();
  return !failed();
}

bool SearchSpace::impose(const Slot& slot, Decision decision) {
  if (!failed() && Gecode::me_failed(restrict_slot(*this, slot, decision))) fail();
  return !failed();
}

void SearchSpace::impose_members(int position, const Ranges& members) {
  std::vector<std::pair<int, int>> ranges;
  for (const Range range : members) {
    if (range.min < Gecode::Set::Limits::min || range.max > Gecode::Set::Limits::max) return fail();
    ranges.emplace_back(range.min, range.max);
  }
  Gecode::dom(*this, Gecode::SetVar(find(position)->set()), Gecode::SRT_EQ,
              Gecode::IntSet(std::as_const(ranges)));
}

double SearchSpace::least_cost() const {
  const bool minimising = model_.goal == Goal::Minimize;
  if (objective_.type == Variable::Type::Float)
    return minimising ? objective_.real().min() : -objective_.real().max();
  return minimising ? objective_.integer().min() : -objective_.integer().max();
}

double SearchSpace::next_cost() const {
  if (objective_.type == Variable::Type::Int) return least_cost() - 1;
  return std::min(least_cost() - step,
                  std::nextafter(least_cost(), -std::numeric_limits<double>::infinity()));
}

Decision SearchSpace::cost_at_most(double cost) const {
  if (model_.goal == Goal::Minimize) return {-1, Decision::Relation::AtMost, cost};
  return {-1, Decision::Relation::Greater, objective_.type == Variable::Type::Int ? -cost - 1 : -cost};
}

void SearchSpace::constrain(const Gecode::Space& best) {
  require_cost_at_most(static_cast<const SearchSpace&>(best).next_cost());
}

Solution SearchSpace::solution(const BranchingOrder& order) const {
  Solution solution;
  solution.integers.resize(model_.variables.size());
  fixed_.visit([&](FixedValues::Entry entry) {
    solution.integers[order.entries[entry.position].variable] = entry.value;
    return true;
  });
  for (const Slot& slot : slots()) {
    const int variable = order.entries[slot.position].variable;
    if (slot.type == Variable::Type::Int) {
      solution.integers[variable] = slot.integer().min();
    } else if (slot.type == Variable::Type::Bool) {
      solution.integers[variable] = slot.boolean().min();
    } else if (slot.type == Variable::Type::Float) {
      solution.floats[variable] = float_value(slot.real());
    } else {
      solution.sets[variable] = set_value(slot.set());
    }
  }
  derive_values(model_, order.definitions, solution);
  return solution;
}

}  // namespace utvpi::detail::flatzinc
