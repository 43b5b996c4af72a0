#include "flatzinc/backends/gecode/builder.hpp"

#include <algorithm>
#include <new>
#include <string>

#include "flatzinc/input_error.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void post_constraint(const Poster& poster, const Posting& posting) {
  const bool takes_it = poster && (posting.predicate().gecode_takes_wide || !posting.has_wide_constant());
  if (takes_it) return poster(posting);
  if (linear_count(posting)) return post_linear_form(posting);
  post_by_meaning(posting);
}

// Constraints are posted in rounds: first the unary ones, then the others by their number of arguments. A
// poster chooses its propagator by the current domains, so it gains if they are narrowed first.
std::size_t posting_round(const Model& model, const Constraint& constraint) {
  const auto arguments = model.items(constraint.arguments);
  const auto is_literal = [](Value value) {
    return value.kind == Value::Kind::Int || value.kind == Value::Kind::Set;
  };
  if (arguments.size() == 2 && arguments[0].kind != Value::Kind::Array &&
      arguments[1].kind != Value::Kind::Array && (is_literal(arguments[0]) || is_literal(arguments[1]))) {
    return 0;
  }
  return arguments.size();
}

void post_or_refuse(const Poster& poster, const Posting& posting) {
  try {
    post_constraint(poster, posting);
  } catch (const std::overflow_error& error) {
    throw posting.refusal(error.what());
  } catch (const Gecode::MemoryExhausted&) {
    throw std::bad_alloc();
  } catch (const Gecode::Int::OutOfLimits& error) {
    throw posting.refusal(std::string("a number is outside the range that Gecode supports (") + error.what() +
                          ")");
  } catch (const Gecode::Set::OutOfLimits& error) {
    throw posting.refusal(std::string("a set is outside the range that Gecode supports (") + error.what() +
                          ")");
  } catch (const Gecode::Exception& error) {
    throw posting.refusal(std::string("Gecode refuses the constraint (") + error.what() + ")");
  } catch (const Gecode::FlatZinc::Error& error) {
    throw posting.refusal(error.toString());
  } catch (const Gecode::FlatZinc::AST::TypeError& error) {
    throw posting.refusal("type error: " + error.what());
  }
}

}  // namespace

struct SpaceBuilder::State {
  Gecode::FlatZinc::FlatZincSpace& space;
  const Model& model;
  GecodeVariables variables;
};

SpaceBuilder::SpaceBuilder(Gecode::FlatZinc::FlatZincSpace& space, const Model& model,
                           const std::vector<bool>& omitted_variables)
    : state_(new State{space, model, {space, model, omitted_variables}}) {
  // Gecode's posters look variables up in these arrays.
  const GecodeVariables& variables = state_->variables;
  space.init(variables.ints.size(), variables.bools.size(), variables.sets.size(), variables.floats.size());
  std::copy(variables.ints.begin(), variables.ints.end(), space.iv.begin());
  std::copy(variables.bools.begin(), variables.bools.end(), space.bv.begin());
  std::copy(variables.sets.begin(), variables.sets.end(), space.sv.begin());
  std::copy(variables.floats.begin(), variables.floats.end(), space.fv.begin());
  for (int i = 0; i < variables.ints.size(); ++i) space.aliasBool2Int(i, -1);
  if (model.empty_domain) space.fail();
}

SpaceBuilder::~SpaceBuilder() = default;

Gecode::IntVar SpaceBuilder::int_var(Value value) { return state_->variables.int_var(value); }
Gecode::BoolVar SpaceBuilder::bool_var(Value value) { return state_->variables.bool_var(value); }
Gecode::SetVar SpaceBuilder::set_var(Value value) { return state_->variables.set_var(value); }
Gecode::FloatVar SpaceBuilder::float_var(Value value) { return state_->variables.float_var(value); }

Gecode::FlatZinc::FlatZincSpace& SpaceBuilder::space() { return state_->space; }

void SpaceBuilder::post(const std::vector<bool>& skipped_constraints,
                        const std::function<void(const Constraint&)>& before_each) {
  const Model& model = state_->model;
  std::vector<std::vector<const Constraint*>> rounds;
  for (std::size_t i = 0; i < model.constraints.size(); ++i) {
    if (!skipped_constraints.empty() && skipped_constraints[i]) continue;
    const std::size_t round = posting_round(model, model.constraints[i]);
    if (round >= rounds.size()) rounds.resize(round + 1);
    rounds[round].push_back(&model.constraints[i]);
  }
  std::vector<Poster> posters;
  posters.reserve(model.predicates.size());
  for (const Predicate* predicate : model.predicates) posters.push_back(predicate->gecode);
  for (const auto& round : rounds) {
    for (const Constraint* constraint : round) {
      if (space().failed()) return;
      if (before_each) before_each(*constraint);
      post_or_refuse(posters[constraint->predicate], Posting(space(), model, state_->variables, *constraint));
    }
  }
  post_float_refuter(space(), state_->variables.float_clauses);
}

}  // namespace utvpi::detail::flatzinc
