#include <z3++.h>

#include <list>
#include <stdexcept>
#include <utility>

#include "bench/paper/contender.hpp"

namespace utvpi::bench {
namespace {

/// The bare incremental core, with no preprocessing or relevancy tracking. A watch keeps a model that breaks
/// it, and is checked again only when a new constraint rules that model out.
class Z3Contender final : public Contender {
 public:
  Z3Contender(const Instance& instance, Z3Theory theory)
      : solver_(context_, z3::solver::simple()), variables_(context_) {
    z3::params parameters(context_);
    parameters.set("auto_config", false);
    parameters.set("model", !instance.watches.empty());
    parameters.set("relevancy", 0U);
    parameters.set("arith.solver", static_cast<unsigned>(theory));
    solver_.set(parameters);
    for (std::size_t index = 0; index < instance.shape.variables; ++index) {
      variables_.push_back(
          context_.constant(context_.int_symbol(static_cast<int>(index)), context_.int_sort()));
    }
    for (const Constraint& watch : instance.watches)
      pending_.push_back({pending_.size(), formula(watch), {}});
  }

  bool add(const Constraint& constraint) override {
    const z3::expr added = formula(constraint);
    solver_.add(added);
    if (!satisfiable()) return false;
    for (auto watch = pending_.begin(); watch != pending_.end();) {
      if ((watch->witness && watch->witness->eval(added, true).is_true()) || find_witness(*watch)) {
        ++watch;
      } else {
        implied_.push_back(watch->id);
        watch = pending_.erase(watch);
      }
    }
    return true;
  }

  std::vector<ConstraintId> take_implied() override { return std::exchange(implied_, {}); }

 private:
  struct Watch {
    ConstraintId id;
    z3::expr formula;
    std::optional<z3::model> witness;
  };

  z3::expr term(Term term) {
    const z3::expr variable = variables_[static_cast<int>(term.variable().index)];
    return term.coefficient() > 0 ? variable : -variable;
  }

  z3::expr formula(const Constraint& constraint) {
    return term(constraint.sum.first) + term(constraint.sum.second) <= context_.int_val(constraint.bound);
  }

  bool satisfiable() {
    const z3::check_result result = solver_.check();
    if (result == z3::unknown) throw std::runtime_error("z3 gave up: " + solver_.reason_unknown());
    return result == z3::sat;
  }

  bool find_witness(Watch& watch) {
    solver_.push();
    solver_.add(!watch.formula);
    const bool found = satisfiable();
    if (found) watch.witness = solver_.get_model();
    solver_.pop();
    return found;
  }

  z3::context context_;
  z3::solver solver_;
  z3::expr_vector variables_;
  std::list<Watch> pending_;
  std::vector<ConstraintId> implied_;
};

}  // namespace

std::unique_ptr<Contender> make_z3(const Instance& instance, Z3Theory theory) {
  return std::make_unique<Z3Contender>(instance, theory);
}

}  // namespace utvpi::bench
