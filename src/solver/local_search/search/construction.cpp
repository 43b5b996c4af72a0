#include "solver/local_search/search/construction.hpp"

namespace utvpi::detail::solver::local {

Construction::Construction(Plan& plan)
    : plan_(plan), inserter_(plan), dispatcher_(plan, inserter_), price_(plan.network.price) {
  const std::vector<Urgency> urgencies = probe_urgencies();
  add_grouping(copy_interruptibly(plan.items.jobs), urgencies);
  if (!plan.items.timed.empty() && plan.tours.empty() && plan.timing.is_regular()) {
    groupings_.push_back({.groups = copy_interruptibly(plan.items.jobs),
                          .features = groupings_.front().features,
                          .is_dispatched = true});
  }
  if (plan.items.jobs.size() == plan.items.size() || !plan.tours.empty()) return;
  add_grouping(plan.items.singles(), urgencies);
}

// The cost of a time is taken to be flat, and then to rise as it does at the end of its window.
std::vector<Construction::Urgency> Construction::probe_urgencies() {
  Network& network = plan_.network;
  const Graph& graph = network.graph;
  std::vector<Urgency> urgencies;
  for (const Item& item : plan_.items.all) {
    const Network::Mark mark = plan_.mark();
    const auto cost_with = [&](Cell cell, Weight value) {
      interruption_point(16);
      network.set(cell, value);
      network.update();
      return static_cast<double>(network.objective());
    };
    Urgency& own = urgencies.emplace_back(Urgency{0, 0});
    for (const Cell choice : item.choices)
      own.weight += std::abs(cost_with(choice, graph.domain(choice).min()) -
                             cost_with(choice, graph.domain(choice).max()));
    if (!item.times.empty()) {
      const auto [cell, window, preference, has_soft_constraints] = plan_.timing[item.times.front()];
      const double first = cost_with(cell, window.min);
      const double last = cost_with(cell, window.max);
      const double slope = window.min < window.max ? last - cost_with(cell, window.max - 1) : 0;
      std::vector<Weight> bends;
      if (preference == Preference::Mixed) plan_.timing.find_bends(item.times.front(), window, bends);
      own.latest = static_cast<double>(
          bends.size() == 1 && graph[network.readers(cell).back().cell].op != Op::Lookup ? bends.front()
                                                                                         : window.max);
      if (slope > 0 && preference == Preference::Early) own.latest -= (last - first) / slope;
      if (preference == Preference::Mixed && bends.size() > 1 &&
          std::ranges::count(bends, bends.front()) == std::ssize(bends))
        own.latest = static_cast<double>(bends.front());
      own.weight += std::abs(slope);
    }
    plan_.undo(mark);
  }

  // What must precede an item is due earlier. Jobs are in the order of their precedences, and so mostly are
  // their items.
  Grouped<Arc>::Entries entries;
  for (const Arc& arc : plan_.layout.precedences) {
    if (arc.early != kOrigin && arc.late != kOrigin) entries.emplace_back(plan_.item_of(arc.early), arc);
  }
  const Grouped<Arc> arcs(urgencies.size(), entries);
  const std::vector<std::uint32_t> order =
      order_by_keys(plan_.items, plan_.items.singles(), std::vector<double>(urgencies.size()));
  for (auto item = order.rbegin(); item != order.rend(); ++item) {
    for (const Arc& arc : arcs[*item]) {
      const Urgency later = urgencies[plan_.item_of(arc.late)];
      const Weight lag = graph.range(arc.lag).min;
      urgencies[*item].latest = std::min(urgencies[*item].latest, later.latest - static_cast<double>(lag));
      if (lag >= 0) urgencies[*item].weight = std::max(urgencies[*item].weight, later.weight);
    }
  }
  return urgencies;
}

// Vepsalainen and Morton (1987). A job's work is its share of the resource that has most to do.
std::vector<double> Construction::tardiness_ranks(const std::vector<Urgency>& urgencies,
                                                  double look_ahead) const {
  constexpr std::size_t kMostCompared = 200;
  const Graph& graph = plan_.layout.graph;
  const auto& jobs = plan_.items.jobs;
  double span = 1;
  for (const TimedResource& resource : plan_.layout.timed_resources) {
    double energy = 0;
    for (const auto& [begin, end, demand] : resource.tasks) {
      const Interval need = graph.range(demand);
      if (begin.time == end.time && begin.time != kOrigin)
        energy += static_cast<double>(graph.range(end.shift).min - graph.range(begin.shift).min) *
                  static_cast<double>(need.min);
    }
    span = std::max(span, energy / static_cast<double>(std::max<Weight>(
                                       graph.range(resource.capacity.value_or(kYes)).max, 1)));
  }
  std::vector<double> works;
  for (const std::vector<ItemId>& job : jobs) {
    works.push_back(0);
    for (const ItemId item : job) works.back() += static_cast<double>(plan_.items[item].length);
  }
  const double pace = span / std::accumulate(works.begin(), works.end(), 1.0);
  const double patience = look_ahead * span / static_cast<double>(jobs.size() + 1);
  std::vector<std::uint32_t> open(jobs.size());
  std::iota(open.begin(), open.end(), 0);
  std::ranges::sort(open, std::greater(),
                    [&](std::uint32_t job) { return std::pair(urgencies[jobs[job].front()].latest, job); });
  std::vector<double> ranks(jobs.size());
  for (double now = 0; !open.empty(); open.pop_back()) {
    const auto index = [&](std::uint32_t job) {
      const auto [latest, weight] = urgencies[jobs[job].front()];
      return std::log((weight + 0.01) / works[job]) - std::max(latest - now, 0.0) / patience;
    };
    const auto compared = static_cast<std::ptrdiff_t>(std::min(open.size(), kMostCompared));
    interruption_point(8 * compared);
    const auto best = std::ranges::max_element(open.end() - compared, open.end(), {}, index);
    ranks[*best] = now;
    now += pace * works[*best];
    std::rotate(best, best + 1, open.end());
  }
  return ranks;
}

void Construction::add_grouping(std::vector<std::vector<ItemId>> groups,
                                const std::vector<Urgency>& urgencies) {
  const std::vector<double> by_near_dates = tardiness_ranks(urgencies, 1);
  const std::vector<double> by_far_dates = tardiness_ranks(urgencies, 5);
  std::vector<Features> all;
  for (const std::vector<ItemId>& group : groups) {
    const Item& first = plan_.items[group.front()];
    double work = 0;
    double weight = 0;
    double options = 1;
    for (const ItemId item : plan_.items.jobs[first.job]) {
      work += static_cast<double>(plan_.items[item].length);
      weight = std::max(weight, urgencies[item].weight);
    }
    for (const Cell choice : first.choices)
      options *= static_cast<double>(plan_.layout.graph.domain(choice).size());
    const double release =
        first.times.empty() ? 0 : static_cast<double>(plan_.timing[first.times.front()].window.min);
    interruption_point(plan_.items.jobs[first.job].size());
    all.push_back({urgencies[group.front()].latest, by_near_dates[first.job],
                   std::log(work / (weight + 0.01)), release, by_far_dates[first.job], -work,
                   std::log(options)});
  }
  for (std::size_t feature = 0; feature < kFeatures; ++feature) {
    double mean = 0;
    double variance = 0;
    for (const Features& each : all) mean += each[feature] / static_cast<double>(all.size());
    for (const Features& each : all)
      variance += std::pow(each[feature] - mean, 2) / static_cast<double>(all.size());
    for (Features& each : all)
      each[feature] = variance > 1e-9 ? (each[feature] - mean) / std::sqrt(variance) : 0;
  }
  groupings_.push_back({std::move(groups), std::move(all)});
}

void Construction::share_order() {
  for (std::size_t place = order_.size(); place-- > 0;) {
    const ItemId first = groupings_[grouping_].groups[order_[place]].front();
    plan_.job_ranks[plan_.items[first].job] = static_cast<double>(place) / static_cast<double>(order_.size());
  }
}

void Construction::rewind(std::size_t place) {
  if (place >= built_.size()) return;
  plan_.undo(marks_[place]);
  built_.resize(place);
  marks_.resize(place);
  built_scores_.resize(place);
}

void Construction::insert_group(const std::vector<ItemId>& group) {
  constexpr std::size_t kPushes = 4;
  marks_.push_back(plan_.mark());
  // The same order then gives the same plan.
  const RandomGenerator later = std::exchange(plan_.random, RandomGenerator(group.front()));
  if (plan_.are_in_one_tour(group)) {
    if (!inserter_.insert_together(group, effort_, kNoLimit)) plan_.undo(marks_.back());
  } else {
    if (plan_.timing.is_regular()) {
      const Plan::Yielding yielding(plan_, group);
      for (const ItemId item : group) inserter_.insert(item, effort_);
    }
    Effort pushing = effort_;
    pushing.pushes = kPushes;
    for (const ItemId item : group) {
      if (!plan_.has(item)) inserter_.insert(item, pushing);
    }
  }
  plan_.random = later;
  built_scores_.push_back(plan_.score());
}

void Construction::dispatch(const std::vector<std::uint32_t>& order, double limit) {
  rewind(0);
  std::vector<std::uint32_t> ranks(order.size());
  for (std::uint32_t rank = 0; rank < order.size(); ++rank) ranks[order[rank]] = rank;
  built_ = order;
  marks_ = {plan_.mark()};
  const RandomGenerator later = std::exchange(plan_.random, RandomGenerator(0));
  dispatcher_.dispatch(ranks, effort_, limit);
  plan_.random = later;
}

void Construction::try_rule() {
  RandomGenerator& random = plan_.random;
  Features mixture = mixture_;
  std::size_t grouping = grouping_;
  // Groupings get equal work, however slow one of them is.
  const std::size_t neglected =
      std::ranges::min_element(groupings_, {}, &Grouping::work) - groupings_.begin();
  if (has_untried_rules() || random.chance(0.3)) grouping = neglected;
  if (groupings_[grouping].rules_tried < kPureRules) {
    constexpr double kTieBreak = 0.01;
    mixture.fill(kTieBreak);
    mixture[groupings_[grouping].rules_tried++] = 1;
  } else {
    for (int changes = 1 + static_cast<int>(random.below(2)); changes > 0; --changes)
      mixture[random.below(kFeatures)] += (random.chance(0.6) ? 2 : -2) / random.size(16);
  }
  ++rules_tried_;

  auto& [groups, features, rules_tried, work, is_dispatched] = groupings_[grouping];
  const std::int64_t began = plan_.network.work;
  std::vector<double> keys;
  for (std::size_t group = 0; group < groups.size(); ++group) {
    // Anchors come first. Choices without times come last, since the times can do without them.
    const ItemId first = groups[group].front();
    constexpr double kApart = 1e6;
    const double stage = plan_.is_anchored(first) ? -kApart : plan_.items[first].times.empty() ? kApart : 0;
    keys.push_back(std::inner_product(mixture.begin(), mixture.end(), features[group].begin(), stage));
  }
  rewind(0);
  built_grouping_ = grouping;
  plan_.network.work += 60 * std::ssize(groups);
  const std::vector<std::uint32_t> order = order_by_keys(plan_.items, groups, keys);
  if (is_dispatched) dispatch(order, kNoLimit);
  while (built_.size() < order.size()) {
    built_.push_back(order[built_.size()]);
    insert_group(groups[built_.back()]);
  }
  work += plan_.network.work - began;
  constexpr std::int64_t kMostWork = 1'000'000;
  effort_.work = std::min(2 * effort_.work, kMostWork);
  if (plan_.score() > score_) return;
  if (plan_.score() < score_) last_good_rule_ = rules_tried_;
  std::tie(score_, grouping_, mixture_) = std::tuple(plan_.score(), grouping, mixture);
  order_ = built_;
  partial_scores_ = built_scores_;
}

void Construction::try_reordering(double allowance) {
  RandomGenerator& random = plan_.random;
  const std::size_t count = order_.size();
  if (count < 2) return;
  const auto distance = static_cast<std::size_t>(random.size(static_cast<double>(count - 1)));
  const std::size_t first = random.below(count - distance);
  const std::size_t last = first + distance;
  std::vector<std::uint32_t> order = order_;
  const auto begin = order.begin() + static_cast<std::ptrdiff_t>(first);
  const auto end = order.begin() + static_cast<std::ptrdiff_t>(last) + 1;
  const std::uint32_t kind = random.below(3);
  if (kind == 2) std::iter_swap(begin, end - 1);
  if (kind < 2) std::rotate(begin, kind == 0 ? begin + 1 : end - 1, end);

  if (groupings_[grouping_].is_dispatched)
    dispatch(order, score_.missing == 0 ? score_.cost + allowance : kNoLimit);
  else
    rewind(built_grouping_ == grouping_ ? std::ranges::mismatch(built_, order).in1 - built_.begin() : 0);
  built_grouping_ = grouping_;
  plan_.network.work += static_cast<std::int64_t>(count);
  while (built_.size() < count) {
    const std::size_t place = built_.size();
    built_.push_back(order[place]);
    insert_group(groupings_[grouping_].groups[order[place]]);
    // Past the change, the two orders have the same groups so far. One that is behind seldom catches up.
    const Score known = partial_scores_[place];
    const double to_come = std::abs(score_.cost - known.cost);
    constexpr double kCatchUp = 0.01;
    if (place >= last && plan_.score() > Score{known.missing, known.cost + allowance + kCatchUp * to_come})
      return;
  }
  if (plan_.score() > Score{score_.missing, score_.cost + allowance}) return;
  score_ = plan_.score();
  order_ = std::move(order);
  partial_scores_ = built_scores_;
}

}  // namespace utvpi::detail::solver::local
