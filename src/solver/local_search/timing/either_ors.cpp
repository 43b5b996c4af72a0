#include "solver/local_search/timing/either_ors.hpp"

namespace utvpi::detail::solver::local {

EitherOrs::EitherOrs(Timing& timing, EitherOrList list) : TimeConstraint(timing), list_(std::move(list)) {
  const Graph& graph = timing.network.graph;
  Grouped<Partner>::Entries partners;
  Grouped<std::uint32_t>::Entries far_reaching;
  for (std::uint32_t number = 0; number < list_.either_ors.size(); ++number) {
    interruption_point(8);
    const std::size_t first = partners.size();
    add_partners(number, partners);
    is_pair_.push_back(is_pair(number));
    for (std::size_t i = first; i < partners.size() && !is_pair_.back(); ++i) {
      if (i == first || partners[i].first != partners[i - 1].first)
        far_reaching.emplace_back(partners[i].first, number);
    }
    for (const Side& side : sides_of(number)) {
      timing.watch(side.condition, this, number);
      for (const Arc& arc : arcs_of(side)) timing.watch(arc.lag, this, number);
    }
    for (auto i = list_.either_ors[number].first_escape; i < list_.either_ors[number].end_escape; ++i) {
      const Affine& escape = list_.escapes[i];
      const bool on_demand = EitherOrList::is_computed_on_demand(graph, escape);
      for (const Affine each : on_demand ? graph.operands(escape.cell) : std::span(&escape, 1))
        timing.watch(each, this, number);
    }
  }
  partners_ = {timing.size(), partners};
  far_reaching_ = {timing.size(), far_reaching};
  for (TimeId time = 1; time < timing.size(); ++time) {
    if (!partners_[time].empty()) timing.watch(time, this, time);
  }
}

// x + a <= y or y + b <= x. It is only ever broken within its zone.
bool EitherOrs::is_pair(std::uint32_t number) const {
  const std::span<const Side> sides = sides_of(number);
  const auto is_plain = [&](const Side& side) { return side.condition == kYes && arcs_of(side).size() == 1; };
  if (sides.size() != 2 || !is_plain(sides[0]) || !is_plain(sides[1])) return false;
  const Arc& first = arcs_of(sides[0]).front();
  const Arc& second = arcs_of(sides[1]).front();
  return first.early == second.late && first.late == second.early;
}

void EitherOrs::add_partners(std::uint32_t number, Grouped<Partner>::Entries& partners) const {
  const auto first = std::ssize(partners);
  for (const Side& side : sides_of(number)) {
    for (const Arc& arc : arcs_of(side)) {
      const Interval lag = timing_.network.graph.range(arc.lag);
      partners.emplace_back(arc.early, Partner{arc.late, number, lag});
      partners.emplace_back(arc.late, Partner{arc.early, number, {-lag.max, -lag.min}});
    }
  }
  const auto ends = [](const auto& entry) { return std::pair(entry.first, entry.second.other); };
  std::sort(partners.begin() + first, partners.end(),
            [&](const auto& a, const auto& b) { return ends(a) < ends(b); });
  auto kept = first;
  for (auto i = first + 1; i < std::ssize(partners); ++i) {
    if (ends(partners[i]) != ends(partners[kept])) partners[++kept] = partners[i];
    Interval& zone = partners[kept].second.zone;
    zone = {std::min(zone.min, partners[i].second.zone.min), std::max(zone.max, partners[i].second.zone.max)};
  }
  partners.resize(kept + 1);
}

template <class Visit>
void EitherOrs::for_each_near(TimeId time, Interval range, Visit visit) const {
  timing_.network.work += std::ssize(partners_[time]) / 2;
  for (const Partner& partner : partners_[time]) {
    const Weight other = timing_.value(partner.other);
    if (other < range.min + partner.zone.min || other > range.max + partner.zone.max) continue;
    timing_.network.work += 5;
    visit(partner);
  }
}

bool EitherOrs::escapes(std::uint32_t number) const {
  const Network& network = timing_.network;
  for (auto i = list_.either_ors[number].first_escape; i < list_.either_ors[number].end_escape; ++i) {
    const Affine& escape = list_.escapes[i];
    const bool on_demand = EitherOrList::is_computed_on_demand(network.graph, escape);
    if (escape.at(on_demand ? evaluate(network.graph, escape.cell, network.values())
                            : network.value(escape.cell)) != 0)
      return true;
  }
  return false;
}

bool EitherOrs::holds(const Side& side) const {
  if (timing_.network.value(side.condition) == 0) return false;
  for (const Arc& arc : arcs_of(side)) {
    timing_.network.work += 2;
    if (timing_.excess(arc) > 0) return false;
  }
  return true;
}

void EitherOrs::moved(TimeId time, Weight before, Weight now) {
  const Weight from = before == kAbsent ? now : before;
  const Weight to = now == kAbsent ? before : now;
  for_each_near(time, {std::min(from, to), std::max(from, to)}, [&](const Partner& partner) {
    if (escapes(partner.number)) return;
    if (before != kAbsent) free_ends(partner.number, time, before);
    if (now != kAbsent) enforce(partner.number, time);
  });
  if (before != kAbsent) return;
  for (const std::uint32_t number : far_reaching_[time]) enforce(number, time);
}

// Frees the other ends of the mover's arcs that were tight or about to be mended, and now have more room.
void EitherOrs::free_ends(std::uint32_t number, TimeId mover, Weight before) {
  const Weight now = timing_.value(mover);
  for (const Side& side : sides_of(number)) {
    for (const Arc& arc : arcs_of(side)) {
      if (arc.early != mover && arc.late != mover) continue;
      const bool is_early = arc.early == mover;
      const Weight other = timing_.value(is_early ? arc.late : arc.early);
      const Weight lag = timing_.network.value(arc.lag);
      if (other == kAbsent || lag == kAbsent) continue;
      const Weight lead = is_early ? other - before : before - other;
      const bool held_it = lead == lag || (0 <= lead && lead < lag);
      const bool gives_way =
          now == kAbsent || (is_early ? now < before || now > other : now > before || now < other);
      if (held_it && gives_way)
        timing_.free(is_early ? arc.late : arc.early, is_early ? Direction::Earlier : Direction::Later);
    }
  }
}

void EitherOrs::changed(std::uint32_t number) {
  const bool is_met = escapes(number);
  for (const Side& side : sides_of(number)) {
    for (const Arc& arc : arcs_of(side)) {
      const Weight excess = timing_.excess(arc);
      timing_.network.work += 2;
      if (excess == kAbsent || excess > 0) continue;
      if (is_met ? excess == 0 : excess >= -timing_.network.graph.range(arc.lag).max) {
        timing_.free(arc.late, Direction::Earlier);
        timing_.free(arc.early, Direction::Later);
      }
    }
  }
  if (!is_met) enforce(number, kOrigin);
}

// How far the arc goes against the keys. Between times that were not placed, that is its excess before the
// move.
double EitherOrs::disorder(const Arc& arc) const {
  const auto lead = static_cast<double>(timing_.key(arc.early)) - static_cast<double>(timing_.key(arc.late));
  if (timing_.was_placed(arc.late)) return std::max(0.0, lead + 0.5);
  if (timing_.was_placed(arc.early)) return std::max(0.0, lead);
  return std::max(0.0, lead + static_cast<double>(timing_.network.value(arc.lag)));
}

// It keeps to the side that the other times have chosen, and else to the order of the keys.
void EitherOrs::enforce(std::uint32_t number, TimeId mover) {
  const std::span<const Side> sides = sides_of(number);
  if (std::ranges::any_of(sides, [&](const Side& side) { return holds(side); }) || escapes(number)) return;
  const Side* best = nullptr;
  std::tuple<bool, int, double, Weight> least;
  for (const Side& side : sides) {
    if (timing_.network.value(side.condition) == 0) continue;
    decltype(least) rank{};
    auto& [is_stuck, others_broken, against_keys, total_excess] = rank;
    for (const Arc& arc : arcs_of(side)) {
      const Weight excess = timing_.excess(arc);
      timing_.network.work += 5;
      if (excess <= 0) continue;
      const bool lowers =
          timing_.heading(arc.late) > Heading::Later || timing_.heading(arc.early) == Heading::Earlier;
      is_stuck =
          is_stuck || !(lowers ? timing_.can_fall(arc.early, excess) : timing_.can_rise(arc.late, excess));
      others_broken += arc.early != mover && arc.late != mover ? 1 : 0;
      against_keys += disorder(arc);
      total_excess = std::max(total_excess, excess);
    }
    if (best == nullptr || rank < least) std::tie(best, least) = std::pair(&side, rank);
  }
  if (best == nullptr) return timing_.fail();
  TimeId pushed = kOrigin;
  for (const Arc& arc : arcs_of(*best)) {
    if (const Weight excess = timing_.excess(arc); excess > 0)
      pushed = timing_.separate(arc.early, arc.late, excess);
  }
  if (!is_pair_[number]) timing_.revisit_after(pushed, this, number);
}

void EitherOrs::limit(TimeId time, Slack& slack) const {
  const bool is_earlier = slack.direction == Direction::Earlier;
  const Weight present = timing_.value(time);
  const Interval way =
      is_earlier ? Interval{present - slack.amount, present} : Interval{present, present + slack.amount};
  for_each_near(time, way, [&](const Partner& partner) {
    if (slack.amount == 0 || escapes(partner.number)) return;
    Weight most = 0;  // on any side that holds
    for (const Side& side : sides_of(partner.number)) {
      Weight room = timing_.network.value(side.condition) == 0 ? -1 : kLargest;
      for (auto arc = arcs_of(side).begin(); arc != arcs_of(side).end() && room >= 0; ++arc) {
        const Weight excess = timing_.excess(*arc);
        timing_.network.work += 2;
        if (excess > 0 || (excess != kAbsent && (is_earlier ? arc->late : arc->early) == time))
          room = std::min(room, -excess);
      }
      most = std::max(most, room);
    }
    slack.limit_by_rival(most, partner.other, timing_.value(partner.other) + (is_earlier ? 0 : 1));
  });
}

Weight EitherOrs::fit_one(std::uint32_t number, TimeId time, Weight from) const {
  if (escapes(number)) return from;
  Weight least = kAbsent;
  for (const Side& side : sides_of(number)) {
    Interval allowed{from, timing_.network.value(side.condition) == 0 ? kAbsent : kLastKey};
    for (auto arc = arcs_of(side).begin(); arc != arcs_of(side).end() && allowed.min <= allowed.max; ++arc) {
      timing_.network.work += 3;
      const Weight lag = timing_.network.value(arc->lag);
      if (arc->late == time) allowed.min = std::max(allowed.min, timing_.at({arc->early, arc->lag}));
      if (arc->early == time && lag != kAbsent && timing_.value(arc->late) != kAbsent)
        allowed.max = std::min(allowed.max, timing_.value(arc->late) - lag);
      if (timing_.excess(*arc) > 0) allowed.max = kAbsent;
    }
    if (allowed.min <= allowed.max && (least == kAbsent || allowed.min < least)) least = allowed.min;
  }
  return std::max(least, from);
}

// A sweep over the partners, in the order in which their zones begin.
Weight EitherOrs::fit(TimeId time, Weight from) const {
  for (const std::uint32_t number : far_reaching_[time]) from = fit_one(number, time, from);
  nearby_.clear();
  bool is_near = false;
  timing_.network.work += std::ssize(partners_[time]);
  for (const Partner& partner : partners_[time]) {
    const Weight other = timing_.value(partner.other);
    if (other < from + partner.zone.min || escapes(partner.number)) continue;
    nearby_.emplace_back(other - partner.zone.max, partner.number);
    is_near = is_near || nearby_.back().first <= from;
  }
  if (!is_near) return from;
  std::sort(nearby_.begin(), nearby_.end());
  timing_.network.work += 6 * std::ssize(nearby_);
  for (Weight tried = kAbsent; from != tried;) {
    tried = from;
    for (auto each = nearby_.begin(); each != nearby_.end() && each->first <= from; ++each)
      from = fit_one(each->second, time, from);
  }
  return from;
}

void EitherOrs::find_rivals(TimeId time, Weight near, std::size_t count, std::vector<Rival>& rivals) const {
  nearby_.clear();
  timing_.network.work += 4 * std::ssize(partners_[time]);
  for (const Partner& partner : partners_[time]) {
    const Weight other = timing_.value(partner.other);
    if (other != kAbsent && partner.other != kOrigin && !escapes(partner.number))
      nearby_.emplace_back(std::abs(other - near), partner.other);
  }
  const auto last = nearby_.begin() + static_cast<std::ptrdiff_t>(std::min(2 * count, nearby_.size()));
  std::nth_element(nearby_.begin(), last, nearby_.end());
  for (auto each = nearby_.begin(); each != last; ++each)
    rivals.push_back({each->second, timing_.value(each->second)});
}

}  // namespace utvpi::detail::solver::local
