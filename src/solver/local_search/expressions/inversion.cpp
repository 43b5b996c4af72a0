#include "solver/local_search/expressions/inversion.hpp"

namespace utvpi::detail::solver::local {

void Inverter::begin(std::uint8_t roles, std::size_t most) {
  constexpr int kVisitsPerFix = 6;
  constexpr int kLeastVisits = 40;
  fixes_.clear();
  wanted_roles_ = roles;
  most_ = most;
  visits_left_ = kLeastVisits + kVisitsPerFix * static_cast<int>(most);
}

std::vector<Fix>& Inverter::mend(std::uint32_t constraint, std::uint8_t roles, std::size_t most) {
  const SoftConstraint& soft = network_.constraints()[constraint];
  begin(roles, most);
  if (soft.values.parts.empty()) {
    want(whole(soft.cell), soft.range);
  } else {
    want_member(whole(soft.cell), soft.values);
  }
  return fixes_;
}

std::vector<Fix>& Inverter::reach(Affine operand, Interval wanted, std::uint8_t roles, std::size_t most) {
  begin(roles, most);
  want(operand, wanted);
  return fixes_;
}

template <class Visit>
void Inverter::for_some_operands(Cell cell, Visit visit) {
  constexpr std::size_t kMostScanned = 2000;
  const std::span<const Affine> operands = graph_.operands(cell);
  std::size_t place = random_.below(operands.size());
  for (std::size_t left = std::min(operands.size(), kMostScanned); left > 0 && !is_done(); --left) {
    network_.work += 2;
    visit(operands[place]);
    place = place + 1 == operands.size() ? 0 : place + 1;
  }
}

// Where the range cannot be reached, the operand goes as far towards it as it can.
void Inverter::want(const Affine& operand, Interval wanted) {
  const Cell cell = operand.cell;
  const Weight value = network_.value(cell);
  if ((roles_[cell] & wanted_roles_) == 0 || is_done()) return;
  const Interval range = graph_[cell].range;
  const auto [low, high] = operand.preimage(wanted);
  const Interval own{std::clamp(std::min(low, high), range.min, range.max),
                     std::clamp(std::max(low, high), range.min, range.max)};
  if (value == kAbsent || (own.min <= value && value <= own.max)) return;
  --visits_left_;
  network_.work += 6;
  invert(cell, own);
}

void Inverter::want_other(const Affine& operand) {
  const Weight value = network_.value(operand.cell);
  if (value == kAbsent || (roles_[operand.cell] & wanted_roles_) == 0) return;
  const bool rises_first = random_.chance(0.5);
  for (const bool rises : {rises_first, !rises_first})
    want(whole(operand.cell), rises ? Interval{value + 1, kLargest} : Interval{-kLargest, value - 1});
}

void Inverter::want_member(const Affine& operand, const ValueSet& set) {
  const Weight value = network_.value(operand);
  if (value == kAbsent) return;
  const std::size_t above =
      std::ranges::partition_point(set.parts, [&](Interval part) { return part.max < value; }) -
      set.parts.begin();
  if (above < set.parts.size()) want(operand, set.parts[above]);
  if (above > 0) want(operand, set.parts[above - 1]);
}

void Inverter::invert(Cell cell, Interval wanted) {
  const Function& function = graph_[cell];
  const Weight value = network_.value(cell);
  const bool is_to_rise = value < wanted.min;
  switch (function.op) {
    case Op::Decision:
      return invert_decision(cell, wanted);
    case Op::Sum:
    case Op::Total:
      return invert_sum(cell, value, wanted);
    case Op::AtMost:
    case Op::Equal:
    case Op::Is:
      return invert_comparison(cell, is_to_rise);
    case Op::Member: {
      const ValueSet& set = graph_.sets[function.parameter];
      return want_member(graph_.operands(cell)[0], is_to_rise ? set : set.complement());
    }
    case Op::Any:
    case Op::Max:
      return invert_max(cell, wanted);
    case Op::Lookup:
    case Op::Element:
      return invert_selection(cell, wanted);
    case Op::Tally:
    case Op::Bin:
      return invert_tally(cell, is_to_rise);
    case Op::Check:
      return for_some_operands(cell, [&](const Affine& operand) { want_other(operand); });
    default:
      return invert_arithmetic(cell, wanted);
  }
}

void Inverter::invert_decision(Cell cell, Interval wanted) {
  const ValueSet& domain = graph_.domain(cell);
  const bool is_to_rise = network_.value(cell) < wanted.min;
  // The values of a choice are in no order, so the nearest is no better than another.
  if (roles_[cell] == kChoice && wanted.min < wanted.max) {
    const std::optional<Weight> drawn = domain.at_least(random_.between(wanted.min, wanted.max));
    if (drawn && *drawn <= wanted.max) return fixes_.push_back({cell, *drawn});
  }
  const std::optional<Weight> nearest = is_to_rise ? domain.at_least(wanted.min) : domain.at_most(wanted.max);
  if (nearest && wanted.min <= *nearest && *nearest <= wanted.max) fixes_.push_back({cell, *nearest});
}

void Inverter::invert_sum(Cell cell, Weight sum, Interval wanted) {
  for_some_operands(cell, [&](const Affine& term) {
    const Weight own = network_.value(term);
    if (own != kAbsent) want(term, {wanted.min - (sum - own), wanted.max - (sum - own)});
  });
}

void Inverter::invert_comparison(Cell cell, bool truth) {
  const Function& function = graph_[cell];
  if (function.op != Op::AtMost && !truth)
    return for_some_operands(cell, [&](const Affine& operand) { want_other(operand); });
  if (function.op == Op::Is) return want(graph_.operands(cell)[0], {function.parameter, function.parameter});
  Weight sum = 0;
  for (const Affine& term : graph_.operands(cell)) sum += network_.value(term);
  const Weight limit = -function.parameter;
  if (function.op == Op::Equal) return invert_sum(cell, sum, {limit, limit});
  invert_sum(cell, sum, truth ? Interval{-2 * kLargest, limit} : Interval{limit + 1, 2 * kLargest});
}

void Inverter::invert_max(Cell cell, Interval wanted) {
  const Interval own = network_.value(cell) < wanted.min ? wanted : Interval{-kLargest, wanted.max};
  for_some_operands(cell, [&](const Affine& operand) { want(operand, own); });
}

// The nearest index on either side that gives a wanted value, and for a choice one that is drawn at random.
void Inverter::invert_selection(Cell cell, Interval wanted) {
  constexpr Weight kFarthest = 2000;
  const Function& function = graph_[cell];
  const Affine& index = graph_.operands(cell)[0];
  const bool is_element = function.op == Op::Element;
  const Weight present = network_.value(index);
  if (is_element) want(entry_at(graph_.arrays[function.parameter].entries, present), wanted);
  if ((roles_[index.cell] & wanted_roles_) == 0) return;

  const Weight size = is_element ? std::ssize(graph_.arrays[function.parameter].entries)
                                 : std::ssize(graph_.lists[function.parameter]);
  const auto search_from = [&](Weight place, Weight step) {
    for (Weight left = kFarthest; 0 <= place && place < size && left > 0; place += step, --left) {
      const Weight entry = is_element ? network_.value(graph_.arrays[function.parameter].entries[place])
                                      : graph_.lists[function.parameter][place];
      ++network_.work;
      if (wanted.min <= entry && entry <= wanted.max && (place - index.offset) % index.scale == 0)
        return want(index, {place, place});
    }
  };
  if ((roles_[index.cell] & wanted_roles_ & kChoice) != 0)
    search_from(random_.below(size), random_.chance(0.5) ? 1 : -1);
  search_from(present + 1, 1);
  search_from(present - 1, -1);
}

void Inverter::invert_arithmetic(Cell cell, Interval wanted) {
  const Op op = graph_[cell].op;
  const Affine& x = graph_.operands(cell)[0];
  const Affine& y = graph_.operands(cell)[1];
  const Weight first = network_.value(x);
  const Weight second = network_.value(y);
  if (op == Op::Product && first != 0 && second != 0) {
    for (const auto& [operand, factor] : {std::pair(x, second), std::pair(y, first)}) {
      const auto [low, high] = Affine{factor, 0, 0}.preimage(wanted);
      want(operand, {std::min(low, high), std::max(low, high)});
    }
  } else if (op == Op::Quotient && second > 0 && wanted.min >= 0) {
    want(x, {saturated(Wide{wanted.min} * second), saturated(Wide{wanted.max + 1} * second - 1)});
  } else if (op == Op::Modulo && second > 0 && first >= 0) {
    // The wanted remainders in the nearest period on either side.
    const Weight period = first - first % second - (first % second < wanted.min ? second : 0);
    for (const Weight base : {period + second, period}) want(x, {base + wanted.min, base + wanted.max});
  } else {
    want_other(x);
    want_other(y);
  }
}

void Inverter::invert_tally(Cell cell, bool is_to_rise) {
  if (graph_[cell].op == Op::Bin) {
    const Weight value = graph_[cell].parameter;
    return for_some_operands(graph_.operands(cell)[0].cell, [&](const Affine& operand) {
      if (is_to_rise) return want(operand, {value, value});
      if (network_.value(operand) == value) want_other(operand);
    });
  }
  // For fewer repeats, an operand that has company goes to an empty bin. For more, a lone one goes to any
  // other.
  for_some_operands(cell, [&](const Affine& operand) {
    const Weight value = network_.value(operand);
    if (value == kAbsent || (network_.count(graph_.bin(cell, value)) == 1) != is_to_rise) return;
    const auto [min, max] = graph_.range(operand);
    Weight other = random_.between(min, max);
    for (Weight left = max - min; left > 0 && (network_.count(graph_.bin(cell, other)) > 0) != is_to_rise;
         --left) {
      other = other == max ? min : other + 1;
      ++network_.work;
    }
    want(operand, {other, other});
  });
}

}  // namespace utvpi::detail::solver::local
