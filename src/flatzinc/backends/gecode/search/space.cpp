#include "flatzinc/backends/gecode/search/space.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace utvpi::detail::flatzinc {
namespace {

Slot make_slot(SpaceBuilder& builder, Value value, Variable::Type type, int place) {
  switch (type) {
    case Variable::Type::Bool:
      return {builder.bool_var(value).varimp(), place, type};
    case Variable::Type::Int:
      return {builder.int_var(value).varimp(), place, type};
    case Variable::Type::Float:
      return {builder.float_var(value).varimp(), place, type};
    default:
      return {builder.set_var(value).varimp(), place, type};
  }
}

inline Slot copy_slot(Gecode::Space& home, const Slot& slot) {
  void* const copy = slot.visit([&home](auto view) -> void* { return view.varimp()->copy(home); });
  return {copy, slot.place, slot.type};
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

  thread_local std::vector<SettledValues::Entry> scratch;
  if (std::ssize(scratch) < original.size_) scratch.resize(original.size_);
  SettledValues::Entry* const first_settled = scratch.data();
  SettledValues::Entry* settled = first_settled;
  Slot* const source = original.slots_;
  Slot* const copies = alloc<Slot>(original.size_ + 1);
  int kept = 0;
  for (const Slot slot : original.slots()) {
    if (slot.type == Variable::Type::Bool && slot.boolean().assigned()) {
      *settled++ = {slot.place, slot.boolean().val()};
    } else if (slot.type == Variable::Type::Int && slot.integer().assigned()) {
      *settled++ = {slot.place, slot.integer().val()};
    } else {
      source[kept] = slot;
      copies[kept++] = copy_slot(*this, slot);
    }
  }
  original.settled_.append({first_settled, settled});
  original.size_ = size_ = kept;
  original.first_open_ = 0;
  slots_ = copies;
  settled_ = original.settled_;
}

void SearchSpace::adopt(const Plan& plan, SpaceBuilder& builder) {
  size_ = static_cast<int>(plan.places.size());
  slots_ = alloc<Slot>(size_ + 1);
  for (int place = 0; place < size_; ++place) {
    const int variable = plan.places[place].variable;
    slots_[place] =
        make_slot(builder, {Value::Kind::Variable, variable}, model_.variables[variable].type, place);
  }
  if (model_.goal != Goal::Satisfy) {
    const auto type = is_float(model_, model_.objective) ? Variable::Type::Float : Variable::Type::Int;
    // One constant is as good as another.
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

const Slot* SearchSpace::lower_bound(int place) const {
  return std::partition_point(slots_, slots_ + size_,
                              [place](const Slot& slot) { return slot.place < place; });
}

const Slot* SearchSpace::find(int place) const {
  const Slot* slot = lower_bound(place);
  return slot != slots_ + size_ && slot->place == place ? slot : nullptr;
}

int SearchSpace::settled_value(int place) const {
  int value = 0;
  settled_.visit([place, &value](SettledValues::Entry entry) {
    value = entry.value;
    return entry.place != place;
  });
  return value;
}

bool SearchSpace::impose(Decision decision) {
  if (const Slot* slot = find(decision.place)) return impose(*slot, decision);
  if (!decision.allows(settled_value(decision.place))) fail();
  return !failed();
}

bool SearchSpace::impose(const Slot& slot, Decision decision) {
  if (!failed() && Gecode::me_failed(restrict_slot(*this, slot, decision))) fail();
  return !failed();
}

void SearchSpace::impose_members(int place, const Ranges& members) {
  std::vector<std::pair<int, int>> ranges;
  for (const Range range : members) {
    if (range.min < Gecode::Set::Limits::min || range.max > Gecode::Set::Limits::max) return fail();
    ranges.emplace_back(range.min, range.max);
  }
  Gecode::dom(*this, Gecode::SetVar(find(place)->set()), Gecode::SRT_EQ,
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

Solution SearchSpace::solution(const Plan& plan) const {
  Solution solution;
  solution.integers.resize(model_.variables.size());
  settled_.visit([&](SettledValues::Entry entry) {
    solution.integers[plan.places[entry.place].variable] = entry.value;
    return true;
  });
  for (const Slot& slot : slots()) {
    const int variable = plan.places[slot.place].variable;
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
  derive_values(model_, plan.derivations, solution);
  return solution;
}

}  // namespace utvpi::detail::flatzinc
