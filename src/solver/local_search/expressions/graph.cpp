#include "solver/local_search/expressions/graph.hpp"

#include "engine/interruption.hpp"

namespace utvpi::detail::solver::local {
namespace {

constexpr Interval kBoolean{0, 1};

Interval hull(Interval a, Interval b) { return {std::min(a.min, b.min), std::max(a.max, b.max)}; }

Interval arithmetic_range(Op op, Interval x, Interval y) {
  const Weight magnitude = std::max(-x.min, x.max);
  if (op == Op::Product) {
    const auto [low, high] =
        std::minmax({Wide{x.min} * y.min, Wide{x.min} * y.max, Wide{x.max} * y.min, Wide{x.max} * y.max});
    return {saturated(low), saturated(high)};
  }
  if (op == Op::Quotient && y.min > 0)
    return {std::min(x.min / y.min, x.min / y.max), std::max(x.max / y.min, x.max / y.max)};
  if (op == Op::Quotient) return {-magnitude, magnitude};
  if (op == Op::Modulo) {
    const Weight most = std::clamp<Weight>(std::max(-y.min, y.max) - 1, 0, magnitude);
    return {x.min < 0 ? -most : 0, x.max > 0 ? most : 0};
  }
  Weight most = 1;
  for (Weight i = 0; i < y.max && magnitude > 1 && most < kLargest; ++i)
    most = saturated(Wide{most} * magnitude);
  return {x.min < 0 ? -most : 0, most};
}

}  // namespace

Interval Graph::range(Affine operand) const {
  const Interval own = functions_[operand.cell].range;
  const Weight first = checked(Wide{operand.scale} * own.min + operand.offset);
  const Weight last = checked(Wide{operand.scale} * own.max + operand.offset);
  return {std::min(first, last), std::max(first, last)};
}

std::pair<Wide, Wide> Graph::range(const Form& form) const {
  // A term beyond this decides the comparison with any constant, and the sum cannot overflow.
  constexpr Wide kDecisive = Wide{1} << 96;
  Wide low = form.constant;
  Wide high = form.constant;
  for (const Affine term : form.terms) {
    const auto [min, max] = functions_[term.cell].range;
    low += std::clamp(Wide{term.scale} * (term.scale > 0 ? min : max), -kDecisive, kDecisive);
    high += std::clamp(Wide{term.scale} * (term.scale > 0 ? max : min), -kDecisive, kDecisive);
  }
  return {low, high};
}

Form Graph::form_of(Cell cell) const {
  const Function& function = functions_[cell];
  Form form;
  form.terms.assign(operands(cell).begin(), operands(cell).end());
  form.constant = function.op == Op::Is ? -function.parameter : function.parameter;
  return form;
}

Form Graph::inlined(Form form) const {
  constexpr std::size_t kMostTerms = 16;
  for (std::size_t place = 0; place < form.terms.size() && form.terms.size() < kMostTerms;) {
    const Affine term = form.terms[place];
    if (functions_[term.cell].op != Op::Sum) {
      ++place;
      continue;
    }
    form.terms.erase(form.terms.begin() + static_cast<std::ptrdiff_t>(place));
    for (const Affine operand : operands(term.cell)) form.add(operand, term.scale);
  }
  form.merge();
  return form;
}

Affine Graph::bin_or_zero(Cell tally, Weight value) const {
  const Weight place = value - functions_[tally + 1].parameter;
  if (place < 0 || place >= size() - tally - 1) return kNo;
  const Cell cell = bin(tally, value);
  return functions_[cell].op == Op::Bin && operands(cell)[0].cell == tally ? whole(cell) : kNo;
}

Affine Graph::append(Op op, std::span<const Affine> operands, Weight parameter, Interval range) {
  interruption_point(4 + operands.size());
  for (const Affine operand : operands) static_cast<void>(this->range(operand));  // throws if it can overflow
  functions_.push_back({op, static_cast<std::uint32_t>(operands_.size()),
                        static_cast<std::uint32_t>(operands.size()), parameter, range});
  operands_.insert(operands_.end(), operands.begin(), operands.end());
  return whole(size() - 1);
}

std::size_t Graph::find_slot(Op op, std::span<const Affine> operands, Weight parameter) const {
  constexpr std::uint64_t kMixer = 0x9e3779b97f4a7c15;
  auto hash = static_cast<std::uint64_t>(op);
  const auto mix = [&](Weight number) {
    hash = (hash ^ hash >> 29U ^ static_cast<std::uint64_t>(number)) * kMixer;
  };
  mix(parameter);
  for (const Affine operand : operands) {
    mix(operand.cell);
    mix(operand.scale + 3 * operand.offset);
  }
  for (std::size_t slot = hash >> 32U;; ++slot) {
    slot &= slots_.size() - 1;
    const Cell cell = slots_[slot];
    if (cell == 0 || (functions_[cell].op == op && functions_[cell].parameter == parameter &&
                      std::ranges::equal(this->operands(cell), operands)))
      return slot;
  }
}

Affine Graph::intern(Op op, std::span<const Affine> operands, Weight parameter, Interval range) {
  if (range.min == range.max) return constant(range.min);
  while (slots_.size() < 2 * functions_.size()) {
    for (const Cell cell : std::exchange(slots_, std::vector<Cell>(4 * slots_.size()))) {
      interruption_point();
      if (cell != 0)
        slots_[find_slot(functions_[cell].op, this->operands(cell), functions_[cell].parameter)] = cell;
    }
  }
  Cell& known = slots_[find_slot(op, operands, parameter)];
  if (known == 0) known = append(op, operands, parameter, range).cell;
  return whole(known);
}

Affine Graph::decision(ValueSet domain) {
  sets.push_back(std::move(domain));
  return append(Op::Decision, {}, std::ssize(sets) - 1, {sets.back().min(), sets.back().max()});
}

void Graph::narrow(Cell decision, ValueSet domain) {
  functions_[decision].range = {domain.min(), domain.max()};
  sets[functions_[decision].parameter] = std::move(domain);
}

// Terms that could overflow are cut off at a limit. A solution that needs such values fails its check.
void Graph::prevent_overflow(Form& form) {
  Wide magnitude = 0;
  for (const Affine term : form.terms) {
    const auto [min, max] = functions_[term.cell].range;
    magnitude += std::min<Wide>(Wide{std::abs(term.scale)} * std::max(-min, max), kLargest);
  }
  if (magnitude <= kLargest / 2) return;
  for (Affine& term : form.terms) {
    const Weight limit = kLargest / 2 / std::ssize(form.terms) / std::abs(term.scale);
    const Affine own = whole(std::exchange(term.cell, 0));
    const Affine cut = min({max({own, constant(-limit)}), constant(limit)});
    form.constant += Wide{term.scale} * cut.offset;
    term = {term.scale * cut.scale, cut.cell, 0};
  }
  form.merge();
}

Affine Graph::sum(Form form) {
  interruption_point(2 + form.terms.size());
  form.merge();
  prevent_overflow(form);
  const Wide offset = std::exchange(form.constant, 0);
  if (form.terms.size() < 2) return (form.terms.empty() ? kNo : form.terms.front()) + offset;
  const auto [low, high] = range(form);
  const Op op = form.terms.size() > kMostSummed ? Op::Total : Op::Sum;
  return intern(op, form.terms, 0, {checked(low), checked(high)}) + offset;
}

Affine Graph::compare(Op op, Form form) {
  if (form.terms.size() > kMostSummed) form = Form(sum(std::move(form)));
  prevent_overflow(form);
  return intern(op, form.terms, saturated(form.constant), kBoolean);
}

Affine Graph::at_most_zero(Form form) {
  interruption_point(2 + form.terms.size());
  form.merge();
  const auto [low, high] = range(form);
  if (high <= 0 || low > 0) return high <= 0 ? kYes : kNo;
  if (form.terms.size() == 1) {
    const Affine term = form.terms.front();
    const auto [min, max] = functions_[term.cell].range;
    if (max == min + 1) return is(whole(term.cell), term.scale > 0 ? min : max);
  }
  return compare(Op::AtMost, std::move(form));
}

Affine Graph::equals_zero(Form form) {
  interruption_point(2 + form.terms.size());
  form.merge();
  const auto [low, high] = range(form);
  if (high < 0 || low > 0 || low == high) return low == 0 ? kYes : kNo;
  if (form.terms.size() == 1) return is(form.terms.front(), -form.constant);
  return compare(Op::Equal, std::move(form));
}

Affine Graph::is(Affine operand, Wide value) {
  value -= operand.offset;
  if (operand.is_constant()) return value == 0 ? kYes : kNo;
  const auto [min, max] = functions_[operand.cell].range;
  const Wide own = value / operand.scale;
  if (value % operand.scale != 0 || own < min || own > max) return kNo;
  if (min == max) return kYes;
  const Affine cell = whole(operand.cell);
  if (max == min + 1) return own == max ? cell + -min : -cell + max;
  return intern(Op::Is, {&cell, 1}, static_cast<Weight>(own), kBoolean);
}

Affine Graph::member(Affine operand, const ValueSet& set) {
  if (operand.is_constant()) return set.contains(operand.offset) ? kYes : kNo;
  const Affine cell = whole(operand.cell);
  ValueSet own = set.preimage(operand) & ValueSet{{range(cell)}};
  if (own.parts.empty()) return kNo;
  if (own.min() == own.max()) return is(cell, own.min());
  if (own.parts.size() == 1)
    return all({at_most_zero(Form(cell) + -own.max()), at_most_zero(Form(-cell) + own.min())});
  sets.push_back(std::move(own));
  return append(Op::Member, {&cell, 1}, std::ssize(sets) - 1, kBoolean);
}

Affine Graph::make_tree(Op op, Affines operands) {
  while (operands.size() > 1) {
    Affines parents;
    for (std::size_t first = 0; first < operands.size(); first += kMostCompared) {
      const auto children =
          std::span(operands).subspan(first, std::min(kMostCompared, operands.size() - first));
      Interval span = range(children.front());
      for (const Affine child : children)
        span = {std::max(span.min, range(child).min), std::max(span.max, range(child).max)};
      parents.push_back(children.size() == 1 ? children.front() : intern(op, children, 0, span));
    }
    operands = std::move(parents);
  }
  return operands.front();
}

Affine Graph::any(Affines booleans) {
  interruption_point(2 + booleans.size());
  std::erase(booleans, kNo);
  std::sort(booleans.begin(), booleans.end());
  booleans.erase(std::unique(booleans.begin(), booleans.end()), booleans.end());
  if (booleans.empty()) return kNo;
  const auto are_opposite = [](Affine a, Affine b) { return a == !b; };
  if (booleans.front() == kYes || std::ranges::adjacent_find(booleans, are_opposite) != booleans.end())
    return kYes;
  return make_tree(Op::Any, std::move(booleans));
}

Affine Graph::all(Affines booleans) {
  for (Affine& each : booleans) each = !each;
  return !any(std::move(booleans));
}

Affine Graph::max(Affines operands) {
  const Affine floor = *std::ranges::max_element(operands, {}, [&](Affine each) { return range(each).min; });
  const Weight least = range(floor).min;
  std::erase_if(operands, [&](Affine each) { return range(each).max <= least; });
  operands.push_back(floor);
  std::sort(operands.begin(), operands.end());
  operands.erase(std::unique(operands.begin(), operands.end()), operands.end());
  return make_tree(Op::Max, std::move(operands));
}

Affine Graph::min(Affines operands) {
  for (Affine& each : operands) each = -each;
  return -max(std::move(operands));
}

Affine Graph::arithmetic(Op op, Affine x, Affine y) {
  if (op == Op::Product && x.is_constant()) return sum(Form().add(y, x.offset));
  if (op == Op::Product && y.is_constant()) return sum(Form().add(x, y.offset));
  if (op == Op::Quotient && y == kYes) return x;
  // As a choice, a product with a Boolean ignores its other operand while that does not count.
  const auto is_boolean = [&](Affine each) { return range(each).min == 0 && range(each).max == 1; };
  if (op == Op::Product && is_boolean(x)) return is_boolean(y) ? all({x, y}) : choose(x, y, kNo);
  if (op == Op::Product && is_boolean(y)) return choose(y, x, kNo);
  return intern(op, std::array{x, y}, 0, arithmetic_range(op, range(x), range(y)));
}

Affine Graph::paused(Affine start, Affine work, const SharedArray<Interval>& breaks) {
  if (calendars.empty() || calendars.back() != breaks) calendars.push_back(breaks);
  const auto known = std::ranges::find(calendars, breaks);
  const Weight idle = breaks->empty() ? 0 : breaks->back().max - breaks->front().min;
  const Interval took{std::max<Weight>(range(work).min, 0),
                      saturated(std::max<Weight>(range(work).max, 0) + idle)};
  return intern(Op::Paused, std::array{start, work}, known - calendars.begin(), took);
}

Cell Graph::tally(const Affines& operands, std::vector<Weight> weights) {
  Interval values = range(operands.front());
  for (const Affine operand : operands) values = hull(values, range(operand));
  Interval load{0, 0};
  for (const Weight weight : weights) {
    Weight& end = weight > 0 ? load.max : load.min;
    end = checked(Wide{end} + weight);
  }
  const Affine hub = append(Op::Tally, operands, add_list(std::move(weights)), {0, std::ssize(operands)});
  for (Weight value = values.min; value <= values.max; ++value) append(Op::Bin, {&hub, 1}, value, load);
  return hub.cell;
}

Affine Graph::check(std::uint32_t constraint, const Affines& variables) {
  return append(Op::Check, variables, constraint, kBoolean);
}

std::uint32_t Graph::add_list(std::vector<Weight> constants) {
  interruption_point(constants.size());
  const auto [least, most] = std::ranges::minmax(constants);
  list_ranges_.push_back({checked(least), checked(most)});
  lists.push_back(std::move(constants));
  return static_cast<std::uint32_t>(lists.size() - 1);
}

std::uint32_t Graph::add_array(Affines entries) {
  interruption_point(entries.size());
  Interval values = range(entries.front());
  for (const Affine entry : entries) values = hull(values, range(entry));
  arrays.push_back({std::move(entries), values});
  return static_cast<std::uint32_t>(arrays.size() - 1);
}

Affine Graph::lookup(Affine index, std::uint32_t list) {
  const std::vector<Weight>& constants = lists[list];
  if (index.is_constant())
    return constant(constants[std::clamp<Weight>(index.offset, 0, std::ssize(constants) - 1)]);
  return intern(Op::Lookup, {&index, 1}, list, list_ranges_[list]);
}

Affine Graph::element(Affine index, std::uint32_t array) {
  const Affines& entries = arrays[array].entries;
  if (index.is_constant() && !entries.empty())
    return entries[std::clamp<Weight>(index.offset, 0, std::ssize(entries) - 1)];
  return intern(Op::Element, {&index, 1}, array, arrays[array].range);
}

Affine Graph::choose(Affine condition, Affine if_true, Affine if_false) {
  if (condition.is_constant() || if_true == if_false) return condition == kYes ? if_true : if_false;
  if (if_true.is_constant() && if_false.is_constant())
    return sum(Form(if_false).add(condition, if_true.offset - if_false.offset));
  return element(condition, add_array({if_false, if_true}));
}

}  // namespace utvpi::detail::solver::local
