#include "flatzinc/backends/gecode/search/warm_start.hpp"

namespace utvpi::detail::flatzinc {
namespace {

void impose_hint(SearchSpace& space, const Model& model, int position, Value value) {
  if (value.kind == Value::Kind::Set) return space.impose_members(position, model.sets[value.number]);
  space.impose({position, Decision::Relation::Equal, as_double(number_in(model, {}, value))});
}

}  // namespace

SpacePointer follow_hints(SearchSpace& root, const Model& model, const BranchingOrder& order,
                          std::span<const Hint> hints) {
  SpacePointer accepted = clone(root);
  std::vector<std::span<const Hint>> untried{hints};
  for (int attempt = 0; attempt < order.thresholds.most_hint_attempts && !untried.empty(); ++attempt) {
    const std::span<const Hint> part = untried.back();
    untried.pop_back();
    SpacePointer trial = clone(*accepted);
    for (const Hint& hint : part) {
      const int position = order.position_of[hint.variable];
      if (position >= 0) impose_hint(*trial, model, position, hint.value);
    }
    if (trial->status() != Gecode::SS_FAILED) {
      accepted = std::move(trial);
    } else if (part.size() > 1) {
      untried.push_back(part.subspan(part.size() / 2));
      untried.push_back(part.first(part.size() / 2));
    }
  }
  return accepted;
}

}  // namespace utvpi::detail::flatzinc
