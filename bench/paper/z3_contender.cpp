#include <z3++.h>

#include <stdexcept>

#include "bench/paper/contender.hpp"

namespace utvpi::bench {
namespace {

/// The bare incremental core, with no preprocessing, models or relevancy tracking.
class Z3Contender final : public Contender {
 public:
  Z3Contender(const Instance& instance, Z3Theory theory)
      : solver_(context_, z3::solver::simple()), variables_(context_) {
    z3::params parameters(context_);
    parameters.set("auto_config", false);
    parameters.set("model", false);
    parameters.set("relevancy", 0U);
    parameters.set("arith.solver", static_cast<unsigned>(theory));
    solver_.set(parameters);
    for (std::size_t index = 0; index < instance.shape.variables; ++index) {
      variables_.push_back(
          context_.constant(context_.int_symbol(static_cast<int>(index)), context_.int_sort()));
    }
  }

  bool add(const Constraint& constraint) override {
    solver_.add(term(constraint.sum.first) + term(constraint.sum.second) <=
                context_.int_val(constraint.bound));
    const z3::check_result result = solver_.check();
    if (result == z3::unknown) throw std::runtime_error("z3 gave up: " + solver_.reason_unknown());
    return result == z3::sat;
  }

 private:
  z3::expr term(Term term) {
    const z3::expr variable = variables_[static_cast<int>(term.variable().index)];
    return term.coefficient() > 0 ? variable : -variable;
  }

  z3::context context_;
  z3::solver solver_;
  z3::expr_vector variables_;
};

}  // namespace

std::unique_ptr<Contender> make_z3(const Instance& instance, Z3Theory theory) {
  return std::make_unique<Z3Contender>(instance, theory);
}

}  // namespace utvpi::bench
