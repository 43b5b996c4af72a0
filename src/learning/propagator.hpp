// Constraints other than clauses and edges.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "learning/problem.hpp"
#include "learning/state.hpp"

namespace utvpi::detail::learning {

class Propagator {
 public:
  virtual ~Propagator() = default;

  /// The nodes whose upper bounds it reads.
  [[nodiscard]] virtual std::vector<Node> inputs() const = 0;
  /// `self` is the index to give with Source::Propagator. It need not reach a fixpoint.
  virtual bool propagate(State& state, std::uint32_t self) = 0;
  /// Appends why `literal` followed from the bounds before `moment`. Only Source::Propagator calls for it.
  virtual void explain(const State& /*state*/, Literal /*literal*/, EventIndex /*moment*/,
                       Literals& /*because*/) const {}
};

std::unique_ptr<Propagator> make_propagator(const Sum& sum);
std::unique_ptr<Propagator> make_propagator(const Choice& choice);
std::unique_ptr<Propagator> make_propagator(const Cumulative& resource);
std::unique_ptr<Propagator> make_propagator(const Machine& machine);

}  // namespace utvpi::detail::learning
