#include "solver/constraints/start_costs.hpp"

namespace utvpi::detail::solver {

std::vector<Use> StartCosts::uses() const {
  std::vector<Use> all{{objective_, Role::Implied}};
  for (const Curve& curve : curves_) all.push_back({curve.start, Role::Implied});
  return all;
}

bool StartCosts::rules_out(const Box& box) const {
  Wide total = base_;
  for (const auto& [start, costs] : curves_) {
    Weight cheapest = kValueLimit;
    for (std::size_t cell = 0; cell < costs.size(); ++cell) {
      if (!box.holds(!grid_.from_cell(start, cell)) && !box.holds(!grid_.up_to_cell(start, cell)))
        cheapest = std::min(cheapest, costs[cell]);
    }
    total += cheapest;
  }
  return total > Wide{scale_} * box.upper(objective_);
}

void StartCosts::subscribe(const Box& root, Subscription& subscription) {
  Constraint::subscribe(root, subscription);
  for (std::vector<Span>* spans : {&spans_, &root_spans_, &past_spans_}) spans->resize(curves_.size());
}

StartCosts::Span StartCosts::span_of(std::size_t curve, Interval starts, const Span& known) {
  Span span{grid_.cell_of(starts.min), grid_.cell_of(starts.max), known.cheapest};
  if (known.first <= span.first && span.first <= span.cheapest && span.cheapest <= span.last &&
      span.last <= known.last)
    return span;
  const Weight* const costs = curves_[curve].costs.data();
  span.cheapest =
      static_cast<std::size_t>(std::min_element(costs + span.first, costs + span.last + 1) - costs);
  cells_read_ += span.last - span.first;
  return span;
}

bool StartCosts::propagate(State& state, const News& /*news*/) {
  Wide total = base_;
  for (std::uint32_t curve = 0; curve < curves_.size(); ++curve) {
    const Node start = curves_[curve].start;
    spans_[curve] = span_of(curve, {state.lower(start), state.upper(start)}, spans_[curve]);
    total += least(curve, spans_[curve]);
  }
  state.charge(std::exchange(cells_read_, 0) / 2);
  if (!state.set_lazily(at_least(objective_, as_bound(-floor_div<Wide>(-total, scale_))), {})) return false;
  const Wide slack = Wide{scale_} * state.upper(objective_) - total;
  for (std::uint32_t curve = 0; curve < curves_.size(); ++curve) {
    const auto& [start, costs] = curves_[curve];
    Span span = spans_[curve];
    const Wide dearest = least(curve, span) + slack;
    while (costs[span.first] > dearest) ++span.first;
    while (costs[span.last] > dearest) --span.last;
    state.set_lazily(grid_.from_cell(start, span.first), {});
    state.set_lazily(grid_.up_to_cell(start, span.last), {});
  }
  return true;
}

// With the literal negated, the costs exceed the objective. Each start's window is widened while that holds.
void StartCosts::explain(const State::Past& past, Literal literal, const Hint& /*hint*/, Literals& because) {
  const Literal denied = !literal;
  const auto upper = [&](Node node) {
    return node == denied.node ? std::min(denied.value, past.upper(node)) : past.upper(node);
  };
  const auto add = [&](Literal premise) {
    if (premise.node != denied.node || premise.value < denied.value) because.push_back(premise);
  };
  const Box& root = past.now().root();
  Wide surplus = base_ - Wide{scale_} * upper(objective_) - 1;
  add(at_most(objective_, upper(objective_)));
  for (std::size_t curve = 0; curve < curves_.size(); ++curve) {
    const Node start = curves_[curve].start;
    root_spans_[curve] = span_of(curve, {root.lower(start), root.upper(start)}, root_spans_[curve]);
    past_spans_[curve] = span_of(curve, {-upper(opposite(start)), upper(start)}, root_spans_[curve]);
    surplus += least(curve, past_spans_[curve]);
  }
  for (std::size_t curve = 0; curve < curves_.size(); ++curve) {
    const auto& [start, costs] = curves_[curve];
    const Span& widest = root_spans_[curve];
    Span span = past_spans_[curve];
    const Weight own = least(curve, span);
    if (const Weight gained = own - least(curve, widest); gained <= surplus) {
      surplus -= gained;
      continue;
    }
    const Wide spent = surplus / static_cast<Wide>(curves_.size() - curve);
    surplus -= spent;
    while (span.first > widest.first && costs[span.first - 1] >= own - spent) --span.first;
    while (span.last < widest.last && costs[span.last + 1] >= own - spent) ++span.last;
    add(grid_.from_cell(start, span.first));
    add(grid_.up_to_cell(start, span.last));
  }
}

}  // namespace utvpi::detail::solver
