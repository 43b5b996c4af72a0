#include "solver/local_search/search/plan.hpp"

#include "solver/local_search/timing/cumulative.hpp"
#include "solver/local_search/timing/precedences.hpp"

namespace utvpi::detail::solver::local {
namespace {

std::vector<Cell> parameter_cells(const Layout& layout) {
  std::vector<Cell> cells;
  for (const auto& [cell, time] : layout.parameters) cells.push_back(cell);
  return cells;
}

// What is passed along a circuit stops at its depots.
bool can_define_in_a_cycle(const Layout& layout) {
  const Graph& graph = layout.graph;
  const auto has_depot = [](const CircuitForm& each) {
    return std::ranges::any_of(each.is_depot, std::identity());
  };
  const bool have_depots = std::ranges::all_of(layout.circuits, has_depot);
  for (Cell cell = 1; cell < graph.size(); ++cell) {
    if (graph[cell].op != Op::Element || !graph.arrays[graph[cell].parameter].is_on_cycle) continue;
    const Affine index = graph.operands(cell)[0];
    if (!have_depots || (!index.is_constant() && layout.roles[index.cell] != kSuccessor)) return true;
  }
  return false;
}

// A slide asks them in this order. Calendars come last, since they round off what the others allow.
void add_time_constraints(const Layout& layout, Timing& timing) {
  timing.add<Precedences>(layout.precedences);
  timing.add<SelectedArcs>(layout.selected_arcs, layout.selected_times);
  for (const auto& [tasks, capacity, is_strict, setups] : layout.timed_resources) {
    if (!capacity) timing.add<Machine>(tasks, is_strict, setups);
  }
  timing.add<EitherOrs>(layout.either_ors);
  for (const auto& [tasks, capacity, is_strict, setups] : layout.timed_resources) {
    if (capacity) timing.add<CumulativeResource>(tasks, *capacity);
  }
  timing.add<Calendars>(layout.calendar_tasks);
  timing.connect();
}

}  // namespace

Plan::Plan(const Layout& layout, std::uint64_t seed)
    : layout(layout),
      random(seed),
      network(layout.graph, layout.costs, layout.soft_constraints, parameter_cells(layout)),
      inverter(network, layout.roles, random),
      timing(network, inverter, layout.roles, layout.prefers_high, layout.times),
      items(layout, network),
      is_missing_(items.size(), 1),
      weights_(items.size(), 1),
      missing_weight_(items.size()),
      missing_(items.size()),
      is_listed_(items.size(), true),
      places_(layout.graph.size()) {
  for (std::uint32_t place = 0; place < layout.decisions.size(); ++place)
    places_[layout.decisions[place].cell] = place;
  std::iota(missing_.begin(), missing_.end(), 0);
  // At first a broken constraint outweighs what one term of the objective can save.
  for (const Affine term : layout.costs.terms) {
    const Interval range = layout.graph.range(term);
    network.price = std::max(network.price, 2 * static_cast<double>(range.max - range.min));
  }
  add_time_constraints(layout, timing);
  for (const CircuitForm& circuit : layout.circuits) tours.emplace_back(circuit, network).join_anchors();
  for (const auto& [cell, read] : layout.decisions) {
    if (layout.roles[cell] == kAmount) network.set(cell, first_value(cell));
  }
  for (const Item& item : items.all) {
    for (const auto [cell, off] : item.switches) network.set(cell, off);
  }
  needs_check = !timing.settle() || can_define_in_a_cycle(layout);
  commit();
}

void Plan::set_missing(ItemId item, bool is_missing) {
  if (has(item) != is_missing) return;
  network.trail.write(is_missing_[item], is_missing ? 1 : 0);
  network.trail.write(missing_weight_, missing_weight_ + (is_missing ? weights_[item] : -weights_[item]));
  if (!is_listed_[item]) removed_.push_back(item);
  is_listed_[item] = true;
}

void Plan::remove(ItemId id) {
  const Item& item = items[id];
  for (const TimeId time : item.times) timing.lift(time);
  for (const Cell choice : item.choices) network.set(choice, kAbsent);
  for (const Cell amount : item.amounts) network.set(amount, first_value(amount));
  for (const auto [cell, off] : item.switches) network.set(cell, off);
  if (item.circuit && !is_anchored(id)) tours[*item.circuit].remove(item.node);
  network.work += 6 + std::ssize(item.switches);
  set_missing(id, true);
}

void Plan::count_in(ItemId item) { set_missing(item, false); }

void Plan::weigh_missing() {
  for (const ItemId item : missing_) ++weights_[item];
  missing_weight_ += std::ssize(missing_);
}

void Plan::commit() {
  is_tracking_ = is_tracking_ && untracked_.size() < layout.decisions.size();
  if (is_tracking_) untracked_.insert(untracked_.end(), network.decided().begin(), network.decided().end());
  timing.commit();
  missing_.insert(missing_.end(), removed_.begin(), removed_.end());
  removed_.clear();
  network.work += 4 + std::ssize(missing_);
  std::erase_if(missing_, [&](ItemId item) { return !(is_listed_[item] = !has(item)); });
}

Plan::Snapshot Plan::snapshot() const {
  Snapshot values;
  values.reserve(layout.decisions.size());
  for (const auto& [cell, read] : layout.decisions) values.push_back(network.value(cell));
  return values;
}

void Plan::update_tracked(Snapshot& tracked) {
  network.work += is_tracking_ ? std::ssize(untracked_) : std::ssize(layout.decisions);
  if (!std::exchange(is_tracking_, true)) tracked = snapshot();
  for (const Cell cell : untracked_) tracked[places_[cell]] = network.value(cell);
  untracked_.clear();
}

Plan::Snapshot Plan::snapshot_of(const Assignment& solution) const {
  CellValues values(layout.graph.size());
  for (const auto& [cell, read] : layout.decisions) {
    const ValueSet& domain = layout.graph.domain(cell);
    if (read) values[cell] = domain.at_least(read(solution)).value_or(domain.max());
  }
  for (const CircuitForm& circuit : layout.circuits) {
    for (std::size_t node = 0; node < circuit.next.size(); ++node)
      values[circuit.previous[value_in(values, circuit.next[node])]] = static_cast<Weight>(node);
  }
  Snapshot snapshot;
  for (const auto& [cell, read] : layout.decisions) snapshot.push_back(values[cell]);
  return snapshot;
}

bool Plan::load(const Snapshot& snapshot) {
  const Network::Mark before = mark();
  timing.hold_slides();
  for (TimeId time = 1; time < timing.size(); ++time) {
    interruption_point(32);
    timing.lift(time);
  }
  std::vector<std::pair<Weight, TimeId>> times;
  for (ItemId item = 0; item < items.size(); ++item) count_in(item);
  for (std::size_t place = 0; place < snapshot.size(); ++place) {
    const Cell cell = layout.decisions[place].cell;
    interruption_point(8);
    if (snapshot[place] == kAbsent) set_missing(items.of_cell[cell], true);
    if (layout.roles[cell] != kTime) network.set(cell, snapshot[place]);
    if (layout.roles[cell] == kTime && snapshot[place] != kAbsent)
      times.emplace_back(snapshot[place], layout.time_of[cell]);
  }
  std::sort(times.begin(), times.end(), interruptible());
  for (const auto& [value, time] : times) {
    interruption_point(32);
    timing.place(time, value, value, Heading::Later);
  }
  const bool is_settled = timing.settle();
  timing.drop_slides();
  if (!is_settled) undo(before);
  commit();
  return is_settled;
}

std::optional<Assignment> Plan::solution_of(const Snapshot& snapshot) const {
  CellValues values(layout.graph.size(), kAbsent);
  values[0] = 0;
  for (std::size_t place = 0; place < snapshot.size(); ++place)
    values[layout.decisions[place].cell] = snapshot[place];
  evaluate_afresh(layout.graph, values);
  const Model& model = *layout.graph.model;
  Assignment solution;
  for (std::uint32_t variable = 0; variable < model.variable_count(); ++variable) {
    const Weight value = value_in(values, layout.variables[variable]);
    solution.push_back(value == kAbsent ? model.lower(plus(variable)) : value);
  }
  for (std::uint32_t constraint = 0; constraint < model.constraint_count(); ++constraint) {
    interruption_point(4);
    if (!model.is_met(constraint, solution)) return std::nullopt;
  }
  return model.is_within_domains(solution) ? std::optional(std::move(solution)) : std::nullopt;
}

}  // namespace utvpi::detail::solver::local
