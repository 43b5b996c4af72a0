// Bounds on linear sums, and on a choice among values.
#include <algorithm>

#include "learning/propagator.hpp"

namespace utvpi::detail::learning {
namespace {

class SumPropagator final : public Propagator {
 public:
  explicit SumPropagator(const Sum& sum) : sum_(sum) {}

  [[nodiscard]] std::vector<Node> inputs() const override {
    std::vector<Node> nodes{sum_.guard.node};
    for (const Term& term : sum_.terms) nodes.push_back(opposite(term.node));
    return nodes;
  }

  bool propagate(State& state, std::uint32_t self) override {
    if (state.holds(!sum_.guard)) return true;
    Weight slack = sum_.d;
    for (const Term& term : sum_.terms) slack -= term.coefficient * state.lower(term.node);
    if (slack < 0) {
      because_.clear();
      add_lower_bounds(state, kNoNode, sum_.d + 1, state.trail().size(), because_);
      return state.set(!sum_.guard, because_);
    }
    if (!state.holds(sum_.guard)) return true;
    for (const auto& [coefficient, node] : sum_.terms) {
      if (coefficient * (state.upper(node) - state.lower(node)) <= slack) continue;
      state.set(at_most(node, state.lower(node) + slack / coefficient), Source::Propagator, self);
    }
    return true;
  }

  void explain(const State& state, Literal literal, EventIndex moment, Literals& because) const override {
    const auto own = std::find_if(sum_.terms.begin(), sum_.terms.end(),
                                  [&](const Term& term) { return term.node == literal.node; });
    add_lower_bounds(state, literal.node, sum_.d + 1 - own->coefficient * (Weight{literal.value} + 1), moment,
                     because);
    because.push_back(sum_.guard);
  }

 private:
  // Lower bounds under which the terms but `skipped` add up to `needed`, each as weak as the surplus allows.
  void add_lower_bounds(const State& state, Node skipped, Weight needed, EventIndex moment,
                        Literals& because) const {
    const std::size_t first = because.size();
    Weight surplus = -needed;
    for (const auto& [coefficient, node] : sum_.terms) {
      const int bound = state.trail().upper_before(opposite(node), moment);
      because.push_back(node == skipped ? kTrue : Literal{opposite(node), bound});
      if (node != skipped) surplus -= coefficient * bound;
    }
    // First drop whole literals, and then weaken one with what is left.
    for (const bool whole : {true, false}) {
      for (std::size_t i = 0; i < sum_.terms.size() && surplus > 0; ++i) {
        Literal& literal = because[first + i];
        const Weight coefficient = sum_.terms[i].coefficient;
        const Weight gap = state.root_upper(literal.node) - literal.value;
        if (gap <= 0 || (whole && gap * coefficient > surplus)) continue;
        const Weight step = whole ? gap : surplus / coefficient;
        literal = at_most(literal.node, literal.value + step);
        surplus -= step * coefficient;
      }
    }
  }

  const Sum& sum_;
  Literals because_;
};

class ChoicePropagator final : public Propagator {
 public:
  explicit ChoicePropagator(const Choice& choice) : choice_(choice) {}

  [[nodiscard]] std::vector<Node> inputs() const override {
    std::vector<Node> nodes;
    for (const Choice::Option& option : choice_.options)
      nodes.insert(nodes.end(), {option.node, opposite(option.guard.node)});
    return nodes;
  }

  bool propagate(State& state, std::uint32_t self) override {
    Weight greatest = state.lower(choice_.result) - 1;
    for (const auto& [guard, node, offset] : choice_.options) {
      if (!state.holds(!guard)) greatest = std::max(greatest, state.upper(node) + offset);
    }
    return state.set(at_most(choice_.result, greatest), Source::Propagator, self);
  }

  void explain(const State& state, Literal literal, EventIndex moment, Literals& because) const override {
    for (const auto& [guard, node, offset] : choice_.options) {
      const Literal small = at_most(node, literal.value - offset);
      because.push_back(state.trail().upper_before(node, moment) <= small.value ? small : !guard);
    }
  }

 private:
  const Choice& choice_;
};

}  // namespace

std::unique_ptr<Propagator> make_propagator(const Sum& sum) { return std::make_unique<SumPropagator>(sum); }
std::unique_ptr<Propagator> make_propagator(const Choice& choice) {
  return std::make_unique<ChoicePropagator>(choice);
}

}  // namespace utvpi::detail::learning
