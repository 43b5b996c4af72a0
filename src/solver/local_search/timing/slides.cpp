// The parts of the timing that look at the expression graph: sliding to a cheaper value, and soft
// constraints.
#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {

void Timing::slide(TimeId time) {
  const Time& own = times_[time];
  const Weight present = values_[time];
  Interval range{present, present};
  if (own.preference != Preference::Late) range.min -= slack(time, Direction::Earlier).amount;
  if (own.preference != Preference::Early) range.max += slack(time, Direction::Later).amount;
  if (range.min == range.max) return;

  Weight best = own.preference == Preference::Late ? range.max : range.min;
  if (own.preference == Preference::Mixed || own.has_soft_constraints) {
    candidates_ = {range.min, range.max};
    if (own.preference == Preference::Mixed) find_bends(time, range, candidates_);
    best = present;
    double least = network.cost();
    for (Weight value : candidates_) {
      if (value == present) continue;
      const double cost = try_value(time, value);
      const bool wins_tie = own.preference == Preference::Late ? value > best : value < best;
      if (cost < least || (cost == least && wins_tie)) std::tie(least, best) = std::pair(cost, value);
    }
  }
  if (best == present) return;
  ++states_[time].changes;
  assign(time, best);
}

double Timing::try_value(TimeId time, Weight& value) {
  constexpr int kMostTries = 8;
  const Cell cell = times_[time].cell;
  const Weight present = values_[time];
  const Network::Mark mark = network.mark();
  for (int tries = 0; tries < kMostTries && value != present; ++tries) {
    network.set(cell, value);
    if (!network.update()) break;
    const auto broken = std::span(network.broken()).subspan(mark.broken);
    const auto found =
        std::ranges::find_if(broken, [&](std::uint32_t each) { return network.is_broken(each); });
    if (found == broken.end()) {
      const double cost = network.cost();
      network.undo(mark);
      return cost;
    }
    // The next value on the way back that may mend it, or else the one half way.
    const Interval way{std::min(value, present), std::max(value, present)};
    Weight next = present + (value - present) / 2;
    for (const auto [decision, fixed] : inverter_.mend(*found, kTime, 4)) {
      if (decision == cell && way.min <= fixed && fixed <= way.max) next = fixed;
    }
    value = next;
    network.undo(mark);
  }
  network.undo(mark);
  return std::numeric_limits<double>::infinity();
}

void Timing::find_bends(TimeId time, Interval range, std::vector<Weight>& bends) const {
  const std::size_t first = bends.size();
  follow_bends(times_[time].cell, 1, time, range, bends);
  const auto is_outside = [&](Weight value) { return value < range.min || value > range.max; };
  bends.erase(std::remove_if(bends.begin() + static_cast<std::ptrdiff_t>(first), bends.end(), is_outside),
              bends.end());
}

// The cell changes by `slope` for each step of the time.
void Timing::follow_bends(Cell cell, Weight slope, TimeId time, Interval range,
                          std::vector<Weight>& bends) const {
  constexpr std::size_t kMostBends = 16;
  constexpr Weight kMostSamples = 64;
  const Graph& graph = network.graph;
  const Weight present = network.value(times_[time].cell);
  const auto follow = [&](Cell reader) {
    const std::span<const Affine> operands = graph.operands(reader);
    const Op op = graph[reader].op;
    network.work += 4;
    if (bends.size() >= kMostBends || op == Op::Total || op == Op::Tally || network.value(reader) == kAbsent)
      return;
    const auto own = std::ranges::find(operands, cell, &Affine::cell);
    const Affine term = own != operands.end() ? *own
                                              : entry_at(graph.arrays[graph[reader].parameter].entries,
                                                         network.value(operands[0]));
    const Weight rate = saturated(Wide{slope} * term.scale);
    const auto add_crossing = [&](Weight distance) {
      bends.push_back(present + distance / rate);
      if (distance % rate != 0) bends.push_back(bends.back() + ((distance > 0) == (rate > 0) ? 1 : -1));
    };
    if (op == Op::Sum || (op == Op::Element && own == operands.end())) {
      follow_bends(reader, rate, time, range, bends);
    } else if (op == Op::Max) {
      for (const Affine& other : operands) {
        if (&other == &*own || network.value(other) == kAbsent) continue;
        const Weight lead = network.value(other) - network.value(term);
        add_crossing(other.cell == cell && other.scale == -term.scale ? lead / 2 : lead);
      }
      if (network.value(reader) == network.value(term)) follow_bends(reader, rate, time, range, bends);
    } else if (op == Op::AtMost || op == Op::Equal) {
      Weight sum = graph[reader].parameter;
      for (const Affine& each : operands) sum += network.value(each);
      add_crossing(-sum);
      add_crossing(1 - sum);
    } else if (op == Op::Is) {
      add_crossing(graph[reader].parameter - network.value(cell));
    } else if (op == Op::Lookup) {
      // The least and the greatest entry, since either may be the cheap one.
      const auto entry = [&](Weight value) {
        return entry_at(graph.lists[graph[reader].parameter],
                        saturated(network.value(term) + Wide{rate} * (value - present)));
      };
      Weight least = range.min;
      Weight most = range.min;
      for (Weight value = range.min; value <= range.max;
           value += 1 + (range.max - range.min) / kMostSamples) {
        ++network.work;
        if (entry(value) < entry(least)) least = value;
        if (entry(value) > entry(most)) most = value;
      }
      if (network.coefficient(reader) >= 0) bends.push_back(least);
      if (network.coefficient(reader) <= 0) bends.push_back(most);
    }
  };
  for (const Network::Reader& reader : network.readers(cell)) follow(reader.cell);
  network.for_each_selector(cell, follow);
}

// Of the times that could mend it by being later, the one with the last key yields. An amount is changed only
// if there is no such time.
void Timing::mend(std::uint32_t soft_constraint) {
  constexpr std::size_t kMostFixes = 12;
  if (!network.is_broken(soft_constraint) || mends_left_ == 0) return;
  --mends_left_;
  TimeId chosen = kOrigin;
  Weight target = 0;
  std::optional<Fix> amount;
  for (const Fix fix : inverter_.mend(soft_constraint, kTime | kAmount, kMostFixes)) {
    if (roles_[fix.decision] == kAmount) {
      // An amount too keeps to one direction, which is away from the value that it starts with.
      const bool rises = fix.value > network.value(fix.decision);
      if (rises != prefers_high_[fix.decision] &&
          (!amount || (fix.decision == amount->decision && (fix.value < amount->value) == rises)))
        amount = fix;
      continue;
    }
    const TimeId time = time_of(fix.decision);
    if (fix.value <= values_[time] || !can_rise(time, fix.value - values_[time])) continue;
    if (chosen == kOrigin || (time == chosen ? fix.value < target : key(time) > key(chosen)))
      std::tie(chosen, target) = std::pair(time, fix.value);
  }
  if (chosen != kOrigin) {
    demand(chosen, target);
    revisit_after(chosen, nullptr, soft_constraint);
  } else if (amount) {
    network.set(amount->decision, amount->value);
    revisit_at(kFirstKey, nullptr, soft_constraint);
  }
}

}  // namespace utvpi::detail::solver::local
