#include "solver/local_search/search/insertion.hpp"

namespace utvpi::detail::solver::local {

bool Inserter::insert(ItemId item, const Effort& effort, double limit) {
  item_ = &plan_.items[item];
  id_ = item;
  effort_ = effort;
  start_ = plan_.mark();
  start_total_ = plan_.timing.total();
  trial_.choices.clear();
  trial_.after.reset();
  least_ = {limit, kNoLimit};
  has_best_ = is_applied_ = false;
  options_left_ = static_cast<std::int64_t>(effort.options);
  plan_.network.work += 20;
  began_ = plan_.network.work;
  interruption_point(32);
  try_choices(0);
  if (!has_best_) return false;
  if (!is_applied_) {
    bool is_settled = true;
    for (const Fix choice : best_.choices) {
      apply(plan_, choice);
      is_settled = is_settled && plan_.timing.settle();
    }
    if (best_.after) plan_.tours[*item_->circuit].insert_after(*best_.after, item_->node);
    is_settled = is_settled && plan_.timing.settle();
    const RandomGenerator later = std::exchange(plan_.random, best_.random);
    least_.first = kNoLimit;
    is_settled = is_settled && complete(best_.placement);
    plan_.random = later;
    if (!is_settled) plan_.undo(start_);
    if (!is_settled) return false;
  }
  plan_.count_in(item);
  return true;
}

bool Inserter::insert_together(std::span<const ItemId> items, Effort effort, double limit) {
  constexpr std::size_t kLastPick = 400;
  constexpr int kEnough = 3;  // picks that break nothing
  effort.blink = 0;
  const auto insert_with = [&](std::size_t pick, double most) {
    Effort first = effort;
    first.pick = pick;
    return insert(items.front(), first, most) && std::ranges::all_of(items.subspan(1), [&](ItemId each) {
             return insert(each, effort, each == items.back() ? most : kNoLimit);
           });
  };
  const Network::Mark mark = plan_.mark();
  std::optional<std::size_t> best;
  int feasible = 0;
  for (std::size_t pick = 0; pick < kLastPick && feasible < kEnough;
       pick += 1 + plan_.random.below(1 + pick / 4)) {
    const bool is_inserted = insert_with(pick, limit);
    const bool has_more = plan_.has(items.front());
    if (is_inserted) std::tie(best, limit) = std::pair(pick, plan_.network.cost());
    feasible += is_inserted && plan_.network.violations() <= mark.violations ? 1 : 0;
    plan_.undo(mark);
    if (!has_more) break;
  }
  return best && insert_with(*best, limit);
}

// While the item has no place at all, it looks further.
bool Inserter::may_go_on() const {
  const bool is_desperate = !has_best_ && (item_->circuit || (least_.first == kNoLimit && effort_.tries_gap));
  if (has_best_ && effort_.pick) return false;
  return (options_left_ > 0 || is_desperate) && plan_.network.work - began_ < effort_.work;
}

bool Inserter::needs_link() const {
  return item_->circuit && !trial_.after && !plan_.tours[*item_->circuit].is_anchored(item_->node);
}

// A test of one value is false of an absent choice, where other functions of it are absent.
bool Inserter::is_penalty_final(std::size_t level) const {
  const auto is_tested = [&](Cell choice) {
    return std::ranges::any_of(plan_.network.readers(choice), [](const Network::Reader& each) {
      return each.op == Op::Is || each.op == Op::Total;
    });
  };
  return item_->switches.empty() && !effort_.pick && !needs_link() &&
         std::ranges::none_of(std::span(item_->choices).subspan(level), is_tested);
}

bool Inserter::is_hopeless(std::size_t level) const {
  const Network& network = plan_.network;
  if (static_cast<double>(network.objective()) > least_.first) return true;
  return network.cost() > least_.first && is_penalty_final(level);
}

// Joining the group of an item that is missing would look free.
bool Inserter::selects_missing(Cell choice) const {
  const Network& network = plan_.network;
  const Graph& graph = network.graph;
  return std::ranges::any_of(network.readers(choice), [&](const Network::Reader& reader) {
    if (reader.op != Op::Element || network.value(reader.cell) != kAbsent) return false;
    const Affine entry = entry_at(graph.arrays[graph[reader.cell].parameter].entries,
                                  network.value(graph.operands(reader.cell)[0]));
    const ItemId owner = plan_.items.of_cell[entry.cell];
    return owner != kNoItem && &plan_.items[owner] != item_ &&
           plan_.items[owner].times.size() == item_->times.size() && !item_->times.empty();
  });
}

void Inserter::try_choices(std::size_t level) {
  while (level < item_->choices.size() && plan_.network.value(item_->choices[level]) != kAbsent) ++level;
  // The link comes after the first choice, which may say whether the item leads a group, and decides much of
  // the rest.
  if (needs_link() && (level > 0 || item_->choices.empty())) return try_links(level);
  if (level == item_->choices.size()) return try_times();
  const Cell choice = item_->choices[level];
  const ValueSet& domain = plan_.layout.graph.domain(choice);
  const std::size_t first = values_.size();
  constexpr std::size_t kListedPerOption = 4;
  if (!plan_.network.is_read(choice)) {
    values_.push_back(domain.min());
  } else if (domain.size() <= static_cast<Weight>(kListedPerOption * effort_.options)) {
    domain.for_each([&](Weight value) { values_.push_back(value); });
  } else {
    for (std::size_t left = 2 * effort_.options; left > 0; --left)
      values_.push_back(domain.draw(plan_.random));
  }
  const Network::Mark mark = plan_.mark();
  while (values_.size() > first && may_go_on()) {
    std::swap(values_[first + plan_.random.below(values_.size() - first)], values_.back());
    const Weight value = values_.back();
    values_.pop_back();
    if (has_best_ && plan_.random.chance(effort_.blink)) continue;
    plan_.network.work += 8;
    interruption_point(8);
    trial_.choices.push_back({choice, value});
    plan_.network.set(choice, value);
    if (plan_.network.update() && !is_hopeless(level + 1) && !selects_missing(choice) &&
        plan_.timing.settle())
      try_choices(level + 1);
    trial_.choices.pop_back();
    plan_.undo(mark);
  }
  values_.resize(first);
}

// Between those two nodes, the item or the later one would miss its window.
bool Inserter::is_too_late(Tour::NodeId before, Tour::NodeId after) const {
  const Timing& timing = plan_.timing;
  const std::vector<ItemId>& nodes = plan_.items.of_node[*item_->circuit];
  const Item& earlier = plan_.items[nodes[item_->flow > 0 ? before : after]];
  const Item& later = plan_.items[nodes[item_->flow > 0 ? after : before]];
  const Interval window = timing[item_->times.front()].window;
  Weight start = window.min;
  if (!earlier.times.empty() && !plan_.is_anchored(nodes[earlier.node]) && timing.is_regular())
    start =
        std::max(start, timing.value(earlier.times.front()) + (earlier.flow > 0 ? earlier.length - 1 : 0));
  const Weight leaves = start + (item_->flow > 0 ? item_->length - 1 : 0);
  return start > window.max || (later.flow != 0 && leaves > timing[later.times.front()].window.max);
}

void Inserter::try_links(std::size_t level) {
  Tour& tour = plan_.tours[*item_->circuit];
  const Tour::NodeId node = item_->node;
  links_.clear();
  const auto add = [&](Tour::NodeId before) {
    if (tour.is_fixed(before) || !tour.has(before)) return;
    const Tour::NodeId after = tour.next(before);
    if (item_->flow != 0 && is_too_late(before, after)) return;
    links_.emplace_back(
        tour.distance(before, node) + tour.distance(node, after) - tour.distance(before, after), before);
  };
  if (tour.size() <= 4 * effort_.options) {
    for (Tour::NodeId before = 0; before < tour.size(); ++before) add(before);
  } else {
    for (const Tour::NodeId near : tour.neighbours(node)) {
      add(near);
      if (tour.has(near) && tour.is_anchored(tour.previous(near))) add(tour.previous(near));
    }
    for (int left = 16; left > 0; --left) add(plan_.random.pick(tour.anchors()));
  }
  if (!tour.form.every_node && tour.allows(node, node)) links_.emplace_back(-kLargest, node);
  plan_.network.work += 4 * std::ssize(links_) + 2 * static_cast<std::int64_t>(std::min<std::size_t>(
                                                         tour.size(), 4 * effort_.options));
  std::make_heap(links_.begin(), links_.end(), std::greater());

  const Network::Mark mark = plan_.mark();
  const double cost = plan_.network.cost();
  for (; !links_.empty() && may_go_on(); links_.pop_back()) {
    std::pop_heap(links_.begin(), links_.end(), std::greater());
    const auto [detour, before] = links_.back();
    // The rest of the cost is not likely to fall, unless it is a penalty.
    if (tour.distances_are_costs() && tour.form.every_node &&
        cost + static_cast<double>(detour) >= least_.first + (has_best_ ? 0 : 1) &&
        (mark.violations == 0 || options_left_ < static_cast<std::int64_t>(effort_.options) - 8))
      break;
    if (plan_.random.chance(effort_.blink) && links_.size() > 1) continue;
    trial_.after = before;
    tour.insert_after(before, node);
    plan_.network.work += 12;
    if (plan_.network.update() && !is_hopeless(level) && plan_.timing.settle()) try_choices(level);
    plan_.undo(mark);
  }
  trial_.after.reset();
}

void Inserter::try_times() {
  --options_left_;
  const bool has_one_option = trial_.choices.empty() && !trial_.after;
  if (item_->times.empty()) return try_placement(std::nullopt, has_one_option);
  list_placements();
  for (const Placement placement : placements_)
    try_placement(placement, has_one_option && placements_.size() == 1);
  if (has_best_ || !effort_.tries_gap || plan_.timing[item_->times.front()].preference == Preference::Early)
    return;
  const TimeId time = item_->times.front();
  try_placement(Placement{plan_.timing.fit(time, plan_.timing.release(time)), kLastKey, Heading::Later},
                false);
}

void Inserter::list_placements() {
  Timing& timing = plan_.timing;
  const TimeId time = item_->times.front();
  const Interval window{std::max(timing.release(time), effort_.earliest), timing[time].window.max};
  placements_.clear();
  if (window.min > window.max) return;
  if (timing[time].preference != Preference::Early) return add_cheap_placements(time, window.min);
  const Weight gap =
      effort_.tries_gap || effort_.near == kAbsent ? timing.fit(time, window.min) : window.max + 1;
  if (gap <= window.max) placements_.push_back({gap, kLastKey, Heading::Later});
  if (effort_.pushes == 0 || gap == window.min) return;

  // Ahead of a rival, or after the last one.
  const Weight last = std::min(gap - 1, window.max);
  const Weight near = effort_.near == kAbsent ? plan_.random.between(window.min, last)
                                              : std::clamp(effort_.near, window.min, last);
  rivals_.clear();
  timing.find_rivals(time, near, (effort_.pushes + 1) / 2, rivals_);
  std::erase_if(rivals_, [&](Rival rival) {
    return rival.level > last + item_->length || rival.level < window.min - item_->length;
  });
  if (!effort_.tries_gap) rivals_.push_back({kOrigin, near + item_->length});
  for (std::size_t left = effort_.pushes; left > 0 && !rivals_.empty(); --left, rivals_.pop_back()) {
    std::swap(rivals_[plan_.random.below(rivals_.size())], rivals_.back());
    const Weight key = rivals_.back().level;
    placements_.push_back({std::clamp(key - item_->length, window.min, window.max), key, Heading::Later});
  }
}

// For a time that would rather not be as early as it can.
void Inserter::add_cheap_placements(TimeId time, Weight release) {
  Timing& timing = plan_.timing;
  RandomGenerator& random = plan_.random;
  const Interval window{release, timing[time].window.max};
  const Network::Mark mark = plan_.mark();
  const Weight near = effort_.near == kAbsent ? release : std::clamp(effort_.near, window.min, window.max);
  bends_.clear();
  plan_.network.set(timing[time].cell, near);
  if (plan_.network.update())
    timing.find_bends(time, {release, random.chance(0.5) ? window.max : random.between(near, window.max)},
                      bends_);
  plan_.undo(mark);
  if (bends_.empty() || effort_.near != kAbsent) bends_.push_back(near);

  if (effort_.tries_gap) placements_.push_back({timing.fit(time, bends_.front()), kLastKey, Heading::Later});
  rivals_.clear();
  if (effort_.pushes > 0) timing.find_rivals(time, random.pick(bends_), 2, rivals_);
  for (std::size_t left = effort_.pushes; left > 0; --left) {
    const Weight key = rivals_.empty() || random.chance(0.4) ? random.pick(bends_)
                                                             : random.pick(rivals_).level + random.below(2);
    const Weight value = std::clamp(std::clamp(random.pick(bends_), key - item_->length, key + item_->length),
                                    window.min, window.max);
    placements_.push_back(
        {value, key, random.pick(std::array{Heading::Later, Heading::Earlier, Heading::Neither})});
  }
}

void Inserter::try_placement(std::optional<Placement> placement, bool is_only_trial) {
  const Network::Mark mark = plan_.mark();
  trial_.placement = placement;
  trial_.random = plan_.random;
  plan_.network.work += 10;
  if (complete(placement)) {
    const Rank rank{effort_.pick ? static_cast<double>(plan_.network.objective()) : plan_.network.cost(),
                    is_only_trial ? 0 : time_used()};
    if (effort_.pick > 0U) {
      --*effort_.pick;
    } else if (rank < least_) {
      least_ = rank;
      has_best_ = true;
      is_applied_ = is_only_trial;
      if (is_applied_) return;
      best_ = trial_;
    }
  }
  plan_.undo(mark);
}

double Inserter::time_used() const {
  if (item_->times.empty()) return 0;
  double longest = 0;
  for (const TimedTask* task : item_->tasks) {
    const Weight begin = plan_.timing.at(task->begin);
    const Weight end = plan_.timing.at(task->end);
    if (plan_.network.value(task->demand) <= 0 || begin == kAbsent || task->begin.time != task->end.time ||
        end == kAbsent)
      continue;
    longest = std::max(longest, static_cast<double>(end - begin));
  }
  plan_.network.work += 2 * std::ssize(item_->tasks);
  return static_cast<double>(static_cast<Weight>(plan_.timing.total() - start_total_)) + 2 * longest;
}

bool Inserter::complete(std::optional<Placement> placement) {
  Timing& timing = plan_.timing;
  const double limit = item_->switches.empty() ? least_.first : kNoLimit;
  for (const TimeId time : item_->times) {
    if (time != item_->times.front())
      placement = {timing.fit(time, timing.release(time)), kLastKey, Heading::Later};
    timing.place(time, placement->value, placement->key, placement->heading);
    if (placement->key != kLastKey || timing[time].preference != Preference::Early) timing.loosen(time);
    if (!timing.settle(limit)) return false;
  }
  return find_crew();
}

// The item waits for each member that it takes. It takes the one that makes it wait least, and of those the
// one that fewest others could use, or at times any.
bool Inserter::find_crew() {
  if (item_->crew_constraints.empty()) return true;
  constexpr std::size_t kMostCandidates = 32;
  const auto place_of = [&](Cell cell) {
    return std::ranges::find(item_->switches, cell, &Item::Switch::cell) - item_->switches.begin();
  };
  const auto is_on = [&](Fix fix) {
    const auto place = place_of(fix.decision);
    return place == std::ssize(item_->switches) ||
           plan_.network.value(fix.decision) != item_->switches[place].off;
  };
  const Plan::Yielding yielding(plan_, {&id_, 1});
  for (const std::uint32_t constraint : item_->crew_constraints) {
    while (plan_.network.is_broken(constraint)) {
      std::vector<Fix> fixes = plan_.inverter.mend(constraint, kChoice, kMostCandidates);
      std::erase_if(fixes, is_on);
      constexpr double kBlinksPerShuffle = 10;
      if (!plan_.random.chance(kBlinksPerShuffle * effort_.blink))
        std::ranges::sort(fixes, {}, [&](Fix fix) { return place_of(fix.decision); });
      plan_.network.work += 10 * std::ssize(fixes);
      if (!repairer_.apply_cheapest(fixes)) return false;
    }
  }
  return true;
}

}  // namespace utvpi::detail::solver::local
