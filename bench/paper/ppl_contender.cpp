#include <stdexcept>

#include "bench/paper/contender.hpp"

// PPL 1.2's header leaves out two `typename`s, which clang accepts from version 16 on.
#if defined(__clang__) && __clang_major__ < 16

std::unique_ptr<utvpi::bench::Contender> utvpi::bench::make_ppl(const Instance& /*instance*/) {
  throw std::runtime_error("PPL needs GCC, or clang 16 or later");
}

#else

#include <ppl.hh>

namespace utvpi::bench {
namespace {

namespace ppl = Parma_Polyhedra_Library;

// PPL starts by making the whole program round upwards, which only its floating-point domains need.
[[maybe_unused]] const bool kRoundingRestored = (ppl::restore_pre_PPL_rounding(), true);

/// An octagon over machine integers, PPL's fastest kind.
class PplContender final : public Contender {
 public:
  explicit PplContender(const Instance& instance) : octagon_(instance.shape.variables) {}

  bool add(const Constraint& constraint) override {
    octagon_.add_constraint(term(constraint.sum.first) + term(constraint.sum.second) <= constraint.bound);
    return octagon_.contains_integer_point();
  }

 private:
  static ppl::Linear_Expression term(Term term) {
    return term.coefficient() * ppl::Variable(term.variable().index);
  }

  ppl::Octagonal_Shape<std::int64_t> octagon_;
};

}  // namespace

std::unique_ptr<Contender> make_ppl(const Instance& instance) {
  return std::make_unique<PplContender>(instance);
}

}  // namespace utvpi::bench

#endif
