// The encodings of orders, permutations and circuits.
#include "solver/model/kinds/ordering.hpp"

#include <algorithm>

#include "solver/constraints/circuit.hpp"
#include "solver/constraints/precedence_chain.hpp"
#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

// `open` says that x and y are equal before position i.
void kinds::LexLess::encode(Encoder& encoder) const {
  const std::size_t common = std::min(x.size(), y.size());
  const bool tie_is_enough = x.size() < y.size() || (x.size() == y.size() && !strict);
  Literal open = kTrue;
  for (std::size_t i = 0; i < common; ++i) {
    encoder.ordered(open, x[i], y[i]);
    const Literal less = encoder.problem.add_boolean();
    encoder.ordered(less, x[i] + 1, y[i]);
    encoder.ordered(!less, y[i], x[i]);
    open = encoder.conjunction({open, !less});
  }
  if (!tie_is_enough) encoder.clause({!open});
}

void kinds::ValuePrecede::encode(Encoder& encoder) const {
  Literal seen = kFalse;
  for (const View item : items) {
    encoder.clause({seen, !encoder.equals(item, later)});
    seen = encoder.disjunction({seen, encoder.equals(item, earlier)});
  }
}

void kinds::SeqPrecedeChain::encode(Encoder& encoder) const { encoder.problem.add(PrecedenceChain(items)); }

void kinds::Inverse::encode(Encoder& encoder) const {
  for (const Views* side : {&x, &y}) {
    for (const View item : *side) encoder.confine(item, 0, std::ssize(x) - 1);
  }
  if (encoder.problem.infeasible) return;
  const auto list = [&](const Views& side) {
    std::vector<Values> all;
    for (const View item : side) all.push_back(encoder.values(item));
    return all;
  };
  const std::array sides{list(x), list(y)};
  for (const int side : {0, 1}) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const Values& own = sides[side][i];
      for (std::size_t k = 0; k < own.size(); ++k)
        encoder.clause({!own.literal(k), sides[1 - side][static_cast<std::size_t>(own.value(k))].is(i)});
    }
  }
}

void kinds::Circuit::encode(Encoder& encoder) const {
  for (Weight node = 0; node < std::ssize(next); ++node) {
    encoder.confine(next[node], 0, std::ssize(next) - 1);
    if (every_node && next.size() > 1) encoder.equate(next[node], constant_view(node), !kAlways);
  }
  if (encoder.problem.infeasible || next.size() < 2) return;
  std::vector<Values> successors;
  for (const View each : next) successors.push_back(encoder.values(each));
  const auto tour = std::make_shared<const Tour>(std::move(successors));
  for (std::uint32_t node = 0; node < tour->size(); ++node) {
    Literals entries{!tour->visited[node]};
    for (const Tour::Step& step : tour->steps[1][node]) entries.push_back(step.taken);
    encoder.clause(entries);
    encoder.at_most_one(std::move(entries));
  }
  encoder.problem.add(NoSubtours(tour));
}

}  // namespace utvpi::detail::solver
