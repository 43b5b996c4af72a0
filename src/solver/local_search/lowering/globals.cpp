// The global constraints that have an incremental form.
#include "solver/local_search/lowering/lowering.hpp"

namespace utvpi::detail::solver::local {

bool Lowering::can_tally(const Views& items) const {
  constexpr Weight kSpareBins = 2000;
  constexpr Weight kBinsPerItem = 16;
  Wide low = kLargest;
  Wide high = -kLargest;
  for (const View item : items) {
    low = std::min(low, declared.least(item));
    high = std::max(high, declared.most(item));
  }
  return !items.empty() && high - low < kSpareBins + kBinsPerItem * std::ssize(items);
}

// An item that is far outside its domain counts as just outside it, so that the bins stay few.
Cell Lowering::tally(const Views& items, std::vector<Weight> weights) {
  Affines operands;
  for (const View item : items) {
    const Affine capped = graph.min({of(item), constant(declared.most(item) + 1)});
    operands.push_back(graph.max({capped, constant(declared.least(item) - 1)}));
  }
  return graph.tally(operands, std::move(weights));
}

Affine Lowering::repeats_in(const Views& items) {
  return whole(tally(items, std::vector<Weight>(items.size(), 1)));
}

void Lowering::require_permutation(const Views& items) {
  post(kinds::AllDifferent{items}, kYes);
  for (const View item : items) require_within(of(item), 0, std::ssize(items) - 1);
}

Affines Lowering::loads_of(const kinds::BinPacking& packing) {
  std::vector<Weight> bins(packing.loads.size());
  std::iota(bins.begin(), bins.end(), 0);
  for (const View bin : packing.bins) require_within(of(bin), 0, std::ssize(bins) - 1);
  return counts_of(packing.bins, bins, packing.weights);
}

Affines Lowering::counts_of(const Views& items, const std::vector<Weight>& values,
                            std::vector<Weight> weights) {
  const Affines operands = of(items);
  weights.resize(items.size(), 1);
  const Cell tally = can_tally(items) ? this->tally(items, weights) : 0;
  Affines counts;
  for (const Weight value : values) {
    Form count;
    for (std::size_t i = 0; i < operands.size() && tally == 0; ++i)
      count.add(graph.is(operands[i], value), weights[i]);
    counts.push_back(tally == 0 ? graph.sum(count) : graph.bin_or_zero(tally, saturated(value)));
  }
  return counts;
}

bool Lowering::post(const kinds::AllDifferent& distinct, Affine /*guard*/) {
  const Affines items = of(distinct.items);
  if (can_tally(distinct.items)) {
    const Affine repeats = repeats_in(distinct.items);
    const Affine exempt =
        distinct.exempt ? graph.bin_or_zero(repeats.cell, saturated(*distinct.exempt)) : kNo;
    require(graph.at_most_zero(Form(repeats, graph.max({exempt + -1, kNo}))));
    return true;
  }
  // Values that are spread so widely are more like times.
  ResourceForm& machine = out.resources.emplace_back();
  for (const Affine item : items)
    machine.tasks.push_back({item, constant(1), distinct.exempt ? !graph.is(item, *distinct.exempt) : kYes});
  return true;
}

bool Lowering::post(const kinds::NValue& nvalue, Affine /*guard*/) {
  if (can_tally(nvalue.items)) require_equal(distinct_values(nvalue.items), of(nvalue.count));
  return can_tally(nvalue.items);
}

bool Lowering::post(const kinds::GlobalCardinality& cardinality, Affine /*guard*/) {
  const Affines counts = counts_of(cardinality.items, cardinality.cover);
  for (std::size_t i = 0; i < counts.size(); ++i) {
    require(graph.at_most_zero(Form(of(cardinality.least[i]), counts[i])));
    require(graph.at_most_zero(Form(counts[i], of(cardinality.most[i]))));
  }
  return true;
}

bool Lowering::post(const kinds::BinPacking& packing, Affine /*guard*/) {
  const Affines loads = loads_of(packing);
  for (std::size_t bin = 0; bin < loads.size(); ++bin) require_equal(loads[bin], of(packing.loads[bin]));
  return true;
}

// A chain of lookups. Where a symbol is rejected, that position is broken, and the automaton goes on as if it
// had read one that it takes. So the violation counts the wrong symbols, and a change stops where the states
// agree again.
bool Lowering::post(const kinds::Regular& regular, Affine /*guard*/) {
  const std::vector<Weight>& transitions = *regular.transitions;
  if (transitions.empty() || regular.start < 1) return false;
  const auto [known, is_new] = tables_.try_emplace({&transitions, {regular.symbols}});
  if (is_new) {
    std::vector<Weight> following;
    std::vector<Weight> is_taken;
    for (Weight place = 0; place < std::ssize(transitions); ++place) {
      const auto row = std::span(transitions).subspan(place - place % regular.symbols, regular.symbols);
      following.push_back(transitions[place] != 0 ? transitions[place]
                                                  : std::max<Weight>(std::ranges::max(row), 1));
      is_taken.push_back(transitions[place] != 0 ? 1 : 0);
    }
    known->second = graph.add_list(std::move(following));
    graph.add_list(std::move(is_taken));
  }
  Affine state = constant(regular.start);
  for (const Affine symbol : of(regular.word)) {
    require_within(symbol, 1, regular.symbols);
    const Affine place = graph.sum(Form(symbol + -1).add(state + -1, regular.symbols));
    require(graph.lookup(place, known->second + 1));
    state = graph.lookup(place, known->second);
  }
  require(graph.member(state, ValueSet{*regular.accepting}));
  return true;
}

bool Lowering::post(const kinds::ValuePrecede& precede, Affine /*guard*/) {
  out.labellings.push_back(of(precede.items));
  return false;
}

bool Lowering::post(const kinds::SeqPrecedeChain& chain, Affine /*guard*/) {
  out.labellings.push_back(of(chain.items));
  return false;
}

bool Lowering::post(const kinds::Diffn& diffn, Affine /*guard*/) {
  constexpr std::size_t kMostPaired = 500;
  const std::size_t count = diffn.begins[0].size();
  if (count > kMostPaired) return false;
  out.corners.push_back({of(diffn.begins[0]), of(diffn.begins[1])});
  const auto ends_before = [&](int axis, std::size_t first, std::size_t second) {
    return graph.at_most_zero(Form(of(diffn.begins[axis][first]), of(diffn.begins[axis][second]))
                                  .add(of(diffn.sizes[axis][first])));
  };
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < a; ++b)
      require(graph.any(
          {ends_before(0, a, b), ends_before(0, b, a), ends_before(1, a, b), ends_before(1, b, a)}));
  }
  return true;
}

TaskForm Lowering::task_form(const kinds::Task& task, Affine guard, Weight least_duration) {
  const Affine present = of(task.present);
  const Affine counts = graph.all({guard, present});
  const Affine demand = of(task.demand);
  const bool is_switched = present == kYes && graph.range(demand).min == 0 && graph.range(demand).max == 1;
  const Affine known = is_switched ? demand : present;
  const Affine duration = given(of(task.duration), known);
  if (declared.least(task.duration) < least_duration)
    require(graph.any({!counts, graph.at_most_zero(Form(-duration) + least_duration)}));
  return {given(of(task.start), known), duration, graph.choose(counts, demand, kNo)};
}

bool Lowering::post(const kinds::Cumulative& cumulative, Affine guard) {
  ResourceForm resource{{}, of(cumulative.capacity)};
  const auto is_never_negative = [&](View view) {
    if (declared.least(view) < 0) require(graph.any({!guard, graph.at_most_zero(Form(-of(view)))}));
  };
  for (const kinds::Task& task : cumulative.tasks) {
    is_never_negative(task.duration);
    is_never_negative(task.demand);
    resource.tasks.push_back(task_form(task, guard, -kLargest));
  }
  if (!cumulative.tasks.empty()) is_never_negative(cumulative.capacity);
  out.resources.push_back(std::move(resource));
  return true;
}

bool Lowering::post(const kinds::StrictDisjunctive& machine, Affine guard) {
  ResourceForm resource{.tasks = {}, .is_strict = true};
  for (const kinds::Task& task : machine.tasks) {
    if (declared.least(task.duration) < 0) require(graph.at_most_zero(Form(-of(task.duration))));
    resource.tasks.push_back(task_form({task.start, task.duration, task.present}, guard, -kLargest));
  }
  out.resources.push_back(std::move(resource));
  return true;
}

bool Lowering::post(const kinds::SetupMachine& machine, Affine guard) {
  for (const Weight setup : *machine.setups) checked(setup);
  ResourceForm resource{.tasks = {}, .setups = {machine.families, machine.family_count, machine.setups}};
  for (const kinds::Task& task : machine.tasks)
    resource.tasks.push_back(task_form({task.start, task.duration, task.present}, guard, 1));
  out.resources.push_back(std::move(resource));
  return true;
}

SharedArray<Interval> Lowering::breaks_of(const kinds::Calendar& calendar) {
  SharedArray<Interval>& known = breaks_[calendar.breaks.get()];
  if (known) return known;
  std::vector<Interval> breaks;
  for (const auto [start, end] : *calendar.breaks) breaks.push_back({saturated(start), saturated(end)});
  return known = shared_array(std::move(breaks));
}

Affine Lowering::duration_of(const kinds::Calendar& paused) {
  return graph.paused(given(of(paused.start), of(paused.present)), of(paused.work), breaks_of(paused));
}

bool Lowering::post(const kinds::Calendar& calendar, Affine guard) {
  TaskForm task = task_form({calendar.start, calendar.work, calendar.present}, guard, 0);
  if (calendar.end) {
    const Affine present = of(calendar.present);
    Form surplus(given(of(calendar.end->front()), present), task.start);
    surplus.add(given(of(calendar.end->back()), present)).add(duration_of(calendar), -1);
    require(graph.any({!task.demand, graph.equals_zero(graph.inlined(surplus))}));
    task.duration = constant(1);  // only its start must lie outside the breaks
  }
  out.calendars.push_back({task, breaks_of(calendar)});
  return true;
}

bool Lowering::post(const kinds::Alternative& alternative, Affine guard) {
  const Affine is_present = of(alternative.whole.present);
  Form surplus(-is_present);
  for (const kinds::Task& part : alternative.parts) {
    const Affine present = of(part.present);
    surplus.add(present);
    for (const auto field : {&kinds::Task::start, &kinds::Task::duration}) {
      const Form difference(given(of(part.*field), present), given(of(alternative.whole.*field), is_present));
      const Affine agrees = graph.equals_zero(difference);
      require(graph.any({!guard, !present, agrees}));
    }
  }
  require(graph.any({!guard, graph.equals_zero(surplus)}));
  return true;
}

}  // namespace utvpi::detail::solver::local
