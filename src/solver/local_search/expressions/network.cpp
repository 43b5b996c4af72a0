#include "solver/local_search/expressions/network.hpp"

namespace utvpi::detail::solver::local {

Network::Network(const Graph& graph, const Form& objective, std::vector<SoftConstraint> constraints,
                 const std::vector<Cell>& observed)
    : graph(graph),
      values_(graph.size(), kAbsent),
      tallied_(graph.size()),
      uses_(graph.size()),
      matters_(graph.size()),
      queue_(graph.size()),
      constraints_(std::move(constraints)),
      objective_(checked(objective.constant)) {
  values_[0] = 0;
  std::vector<Cell> roots = observed;
  for (const Cell cell : observed) uses_[cell].is_observed = true;
  for (const Affine term : objective.terms) {
    roots.push_back(term.cell);
    uses_[term.cell].coefficient = term.scale;
    objective_ += term.scale * graph.rest(term.cell);
  }
  for (std::uint32_t constraint = 0; constraint < constraints_.size(); ++constraint) {
    roots.push_back(constraints_[constraint].cell);
    uses_[constraints_[constraint].cell].constraint = constraint;
    charge(constraint, kAbsent, values_[constraints_[constraint].cell]);
  }
  find_what_matters(std::move(roots));
  connect();
  update();
  commit();
}

void Network::find_what_matters(std::vector<Cell> roots) {
  std::vector<bool> seen_array(graph.arrays.size());
  while (!roots.empty()) {
    interruption_point();
    const Cell cell = roots.back();
    roots.pop_back();
    if (matters_[cell]) continue;
    matters_[cell] = true;
    for (const Affine operand : graph.operands(cell)) roots.push_back(operand.cell);
    if (graph[cell].op != Op::Element || seen_array[graph[cell].parameter]) continue;
    seen_array[graph[cell].parameter] = true;
    for (const Affine entry : graph.arrays[graph[cell].parameter].entries) roots.push_back(entry.cell);
  }
}

void Network::connect() {
  Grouped<Reader>::Entries readers;
  for (Cell cell = 1; cell < graph.size(); ++cell) {
    const Op op = graph[cell].op;
    if (!matters_[cell] || op == Op::Decision) continue;
    queue_.push(cell);
    if (op == Op::Bin) continue;
    if (op == Op::Tally) counts_.resize(graph.size());
    if (op == Op::Element) {
      tallied_[cell] = std::ssize(elements_);
      elements_.push_back(cell);
    }
    Weight place = 0;
    for (const Affine operand : graph.operands(cell)) {
      interruption_point();
      const Weight detail = op == Op::Total ? operand.scale : op == Op::Is ? graph[cell].parameter : place++;
      if (op == Op::Total) tallied_[cell] += operand.scale * graph.rest(operand.cell);
      if (!operand.is_constant()) readers.emplace_back(operand.cell, Reader{cell, op, detail});
      if (operand.is_constant() && op == Op::Tally) retally({cell, op, detail}, kAbsent, 0);
    }
  }
  readers_ = {graph.size(), readers};
  selections_ = {graph.size(), elements_.size()};
}

void Network::charge(std::uint32_t constraint, Weight before, Weight after) {
  const SoftConstraint& soft = constraints_[constraint];
  const double was = soft.violation(before);
  const double is = soft.violation(after);
  if (was == is) return;
  penalty_ = (violations_ == 0 ? 0 : penalty_) + soft.weight * (is - was);
  violations_ += (is > 0 ? 1 : 0) - (was > 0 ? 1 : 0);
  if (was == 0) broken_.push_back(constraint);
}

void Network::retally(const Reader& reader, Weight before, Weight after) {
  const Cell tally = reader.cell;
  const Affine operand = graph.operands(tally)[reader.detail];
  const Weight weight = graph.lists[graph[tally].parameter][reader.detail];
  for (const auto& [value, sign] : {std::pair(before, -1), std::pair(after, 1)}) {
    if (value == kAbsent) continue;
    const Cell bin = graph.bin(tally, operand.at(value));
    if (counts_[bin] > (sign < 0 ? 1 : 0)) trail.write(tallied_[tally], tallied_[tally] + sign);
    trail.write(counts_[bin], counts_[bin] + sign);
    trail.write(tallied_[bin], tallied_[bin] + sign * weight);
    if (matters_[bin]) queue_.push(bin);
  }
  queue_.push(tally);
}

void Network::write(Cell cell, Weight value) {
  const Weight before = values_[cell];
  trail.write(values_[cell], value);
  const Weight step = before == kAbsent  ? value - graph.rest(cell)
                      : value == kAbsent ? graph.rest(cell) - before
                                         : value - before;
  const Use& use = uses_[cell];
  objective_ += use.coefficient * step;
  if (use.constraint != kNoConstraint) charge(use.constraint, before, value);
  if (use.is_observed) observed_changes.push_back(cell);

  const std::span<const Reader> readers = readers_[cell];
  work += 3 + std::ssize(readers);
  for (const Reader& reader : readers) {
    if (reader.op == Op::Is && reader.detail != before && reader.detail != value) continue;
    if (reader.op == Op::Total)
      trail.write(tallied_[reader.cell], tallied_[reader.cell] + reader.detail * step);
    if (reader.op == Op::Tally) retally(reader, before, value);
    queue_.push(reader.cell);
  }
  for_each_selector(cell, [&](Cell element) { queue_.push(element); });
}

// An element hears of changes to the one entry that it selects.
Weight Network::select(Cell element) {
  const Weight index = value(graph.operands(element)[0]);
  const Cell entry =
      index == kAbsent ? 0 : entry_at(graph.arrays[graph[element].parameter].entries, index).cell;
  selections_.move(trail, tallied_[element], entry == 0 ? TrailedLists::kNone : entry);
  return evaluate(graph, element, values_);
}

bool Network::propagate() {
  // Only a cycle makes the queue go back. A chain of n links can do that n * n times, but seldom does.
  constexpr std::size_t kReturnsPerElement = 4;
  constexpr std::int64_t kStepsPerCheck = 1024;
  std::size_t returns_left = kReturnsPerElement * (elements_.size() + 16);
  std::int64_t counted = work;
  for (Cell last = 0; !queue_.empty();) {
    const Cell cell = queue_.pop();
    if (cell <= std::exchange(last, cell) && --returns_left == 0) return false;
    const Function& function = graph[cell];
    const bool is_tallied = function.op == Op::Total || function.op == Op::Tally || function.op == Op::Bin;
    const Weight value = is_tallied                   ? tallied_[cell]
                         : function.op == Op::Element ? select(cell)
                                                      : evaluate(graph, cell, values_);
    constexpr std::int64_t kPerCheckedOperand = 12;
    work += 4 + (is_tallied ? 0 : function.count * (function.op == Op::Check ? kPerCheckedOperand : 1));
    if (value != values_[cell]) write(cell, value);
    if (work - counted > kStepsPerCheck) interruption_point(work - std::exchange(counted, work));
  }
  return true;
}

void Network::undo(const Mark& mark) {
  while (!queue_.empty()) queue_.pop();
  work += static_cast<std::int64_t>(trail.size() - mark.trail) / 2;
  trail.undo(mark.trail);
  broken_.resize(mark.broken);
  decided_.resize(mark.decided);
  observed_changes.clear();
  objective_ = mark.objective;
  penalty_ = mark.weighted_violation;
  violations_ = mark.violations;
}

void Network::commit() {
  trail.commit();
  decided_.clear();
  work += 2 * std::ssize(broken_);
  std::erase_if(broken_, [&](std::uint32_t each) { return !is_broken(each); });
  if (std::ssize(broken_) > violations_) {
    std::sort(broken_.begin(), broken_.end());
    broken_.erase(std::unique(broken_.begin(), broken_.end()), broken_.end());
  }
  // Summing afresh takes in new weights, and keeps rounding errors from adding up.
  penalty_ = 0;
  for (const std::uint32_t each : broken_) {
    const SoftConstraint& soft = constraints_[each];
    penalty_ += soft.weight * soft.violation(values_[soft.cell]);
  }
}

}  // namespace utvpi::detail::solver::local
