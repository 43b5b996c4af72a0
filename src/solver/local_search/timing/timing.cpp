#include "solver/local_search/timing/timing.hpp"

namespace utvpi::detail::solver::local {
namespace {

// A time that keeps being pushed is on a cycle of positive length. One that was placed may have to pass many
// rivals before it finds room.
constexpr std::uint32_t kMostPushes = 24;
constexpr std::uint32_t kMostSlides = 10;
constexpr std::size_t kLeastMends = 64;
// A settling that takes more has times that chase each other.
constexpr std::size_t kLeastEvents = 400;
constexpr std::size_t kEventsPerTime = 16;

}  // namespace

Timing::Timing(Network& network, Inverter& inverter, const std::vector<std::uint8_t>& roles,
               const std::vector<bool>& prefers_high, std::vector<Time> times)
    : network(network),
      yields(times.size()),
      inverter_(inverter),
      roles_(roles),
      prefers_high_(prefers_high),
      times_(std::move(times)),
      time_of_(network.graph.sets.size()),
      values_(times_.size(), kAbsent),
      states_(times_.size()),
      is_regular_(std::ranges::all_of(
          times_, [](const Time& each) { return each.preference == Preference::Early; })) {
  values_[kOrigin] = 0;
  for (TimeId time = 1; time < size(); ++time) time_of_[network.graph[times_[time].cell].parameter] = time;
  end_settling();
}

void Timing::watch(TimeId time, TimeConstraint* constraint, std::uint32_t port, Affine demand) {
  const bool has_gate = !demand.is_constant() && demand.offset % demand.scale == 0;
  const Port own =
      has_gate ? Port{constraint, port, demand.cell, -demand.offset / demand.scale} : Port{constraint, port};
  if (time != kOrigin) time_watches_.emplace_back(time, own);
}

void Timing::watch(Affine operand, TimeConstraint* constraint, std::uint32_t port) {
  if (!operand.is_constant()) cell_watches_.emplace_back(operand.cell, Port{constraint, port});
}

void Timing::connect() {
  time_ports_ = {times_.size(), std::exchange(time_watches_, {})};
  cell_ports_ = {network.graph.size(), std::exchange(cell_watches_, {})};
}

Timing::State& Timing::touch(TimeId time) {
  State& state = states_[time];
  if (state.epoch != epoch_)
    state = {.epoch = epoch_, .key = values_[time], .turn = values_[time], .target = kAbsent};
  return state;
}

// A wave of pushes towards earlier times goes first, and from the latest back.
void Timing::enqueue(TimeId time, State& state) {
  if (std::exchange(state.is_queued, true)) return;
  if (state.was_placed) state.turn = values_[time];
  if (state.heading == Heading::Earlier && state.target != kAbsent)
    state.turn = -3 * kLargest - values_[time];
  queue_.push_back({2 * state.turn, nullptr, time});
  std::push_heap(queue_.begin(), queue_.end());
}

void Timing::revisit_at(Weight when, TimeConstraint* constraint, std::uint32_t port) {
  queue_.push_back({2 * when + 1, constraint, port});
  std::push_heap(queue_.begin(), queue_.end());
}

void Timing::demand(TimeId time, Weight value) {
  State& state = touch(time);
  const bool rises = value > values_[time];
  state.heading = rises ? Heading::Later : Heading::Earlier;
  if (state.target == kAbsent || (value > state.target) == rises) state.target = value;
  enqueue(time, state);
}

TimeId Timing::separate(TimeId early, TimeId late, Weight amount) {
  const bool lowers = heading(late) > Heading::Later || heading(early) == Heading::Earlier;
  if (early == late || !(lowers ? can_fall(early, amount) : can_rise(late, amount))) {
    fail();
  } else if (lowers) {
    demand(early, values_[early] - amount);
  } else {
    demand(late, values_[late] + amount);
  }
  return lowers ? early : late;
}

void Timing::review(const Arc& arc) {
  const Weight amount = excess(arc);
  if (amount == kAbsent) return;
  if (amount > 0) {
    separate(arc.early, arc.late, amount);
  } else if (amount < 0) {
    free(arc.late, Direction::Earlier);
    free(arc.early, Direction::Later);
  }
}

void Timing::loosen(TimeId time) {
  if (time == kOrigin || values_[time] == kAbsent) return;
  if (holds_slides_) {
    held_.resize(held_count_);
    held_.push_back(time);
    return network.trail.write(held_count_, held_count_ + 1);
  }
  State& state = touch(time);
  if (state.is_loose || state.changes >= kMostSlides) return;
  state.is_loose = true;
  ++loose_;
  enqueue(time, state);
}

void Timing::release_slides() {
  holds_slides_ = false;
  for (Weight place = 0; place < held_count_; ++place) loosen(held_[place]);
  network.trail.write(held_count_, 0);
}

void Timing::assign(TimeId time, Weight value) {
  const Weight before = values_[time];
  network.trail.write(values_[time], value);
  const auto share = [](Weight each) { return static_cast<std::uint64_t>(each == kAbsent ? 0 : each); };
  network.trail.write(total_, static_cast<Weight>(total() + share(value) - share(before)));
  network.set(times_[time].cell, value);
  if (!network.update()) return fail();
  network.work += 6;
  for (const Port& port : time_ports_[time]) {
    if (is_open(port)) port.constraint->moved(port.number, before, value);
  }
}

void Timing::lift(TimeId time) {
  if (values_[time] == kAbsent) return;
  touch(time).target = kAbsent;
  assign(time, kAbsent);
}

void Timing::place(TimeId time, Weight value, Weight key, Heading heading) {
  const Interval window = times_[time].window;
  if (value < window.min || value > window.max) return fail();
  lift(time);
  absorb_changes();
  State& state = touch(time);
  // Its turn changes, so an entry that it has in the queue no longer counts.
  loose_ -= std::exchange(state.is_loose, false) ? 1 : 0;
  state.is_queued = false;
  state.key = key;
  state.turn = value;
  state.heading = heading;
  state.was_placed = true;
  assign(time, value);
}

void Timing::push(TimeId time, Weight value) {
  const Weight rise = value - values_[time];
  if (rise == 0) return;
  if (rise > 0 ? can_rise(time, rise) : can_fall(time, -rise)) return demand(time, value);
  fail();
}

void Timing::visit(TimeId time) {
  State& state = states_[time];
  state.is_queued = false;
  const bool is_loose = std::exchange(state.is_loose, false);
  loose_ -= is_loose ? 1 : 0;
  if (values_[time] == kAbsent) return;
  if (state.target != kAbsent) {
    if (++state.changes > kMostPushes + (was_placed(time) ? times_.size() : 0)) return fail();
    assign(time, std::exchange(state.target, kAbsent));
    // Its slack is only known once what the push has changed is absorbed.
    if (is_loose) loosen(time);
  } else if (is_loose) {
    slide(time);
  }
}

void Timing::absorb_changes() {
  if (!network.update()) return fail();
  changed_cells_.clear();
  changed_cells_.swap(network.observed_changes);
  for (const Cell cell : changed_cells_) {
    network.work += 4 * std::ssize(cell_ports_[cell]);
    for (const Port& port : cell_ports_[cell]) port.constraint->changed(port.number);
  }
  for (; broken_seen_ < network.broken().size(); ++broken_seen_) {
    const std::uint32_t soft = network.broken()[broken_seen_];
    if ((roles_[network.constraints()[soft].cell] & (kTime | kAmount)) != 0 && network.is_broken(soft))
      revisit_at(kFirstKey, nullptr, soft);
  }
}

bool Timing::settle_until(Weight until, double limit) {
  constexpr std::int64_t kStepsPerEvent = 16;
  for (absorb_changes(); !has_failed_ && !queue_.empty(); absorb_changes()) {
    // Pushes alone cannot lower a regular objective.
    if (is_regular_ && loose_ == 0 && static_cast<double>(network.objective()) > limit) return false;
    if (queue_.front().turn / 2 > until) break;
    std::pop_heap(queue_.begin(), queue_.end());
    const Event event = queue_.back();
    queue_.pop_back();
    if (events_left_-- == 0) return false;
    network.work += 12;
    interruption_point(kStepsPerEvent);
    if (event.turn % 2 == 0) {
      visit(event.number);
    } else if (event.constraint != nullptr) {
      event.constraint->revisit(event.number);
    } else {
      mend(event.number);
    }
  }
  return !has_failed_;
}

bool Timing::settle(double limit) {
  const bool is_settled = settle_until(kLastKey, limit);
  end_settling();
  return is_settled;
}

void Timing::undo(const Network::Mark& mark) {
  network.undo(mark);
  end_settling();
}

void Timing::end_settling() {
  ++epoch_;
  queue_.clear();
  has_failed_ = false;
  loose_ = 0;
  broken_seen_ = network.broken().size();
  mends_left_ = kLeastMends + 4 * times_.size();
  events_left_ = kLeastEvents + kEventsPerTime * times_.size();
}

Slack Timing::slack(TimeId time, Direction direction) const {
  const Interval window = times_[time].window;
  Slack slack{direction,
              direction == Direction::Earlier ? values_[time] - window.min : window.max - values_[time]};
  for (const Port& port : time_ports_[time]) {
    if (slack.amount == 0) break;
    if (is_open(port)) port.constraint->limit(port.number, slack);
  }
  return slack;
}

Weight Timing::release(TimeId time) const { return constraints_.front()->fit(time, times_[time].window.min); }

Weight Timing::fit(TimeId time, Weight from) const {
  const std::span<const Port> ports = time_ports_[time];
  std::size_t agreed = 0;
  for (std::size_t place = 0; agreed < ports.size() && from <= times_[time].window.max; ++agreed) {
    const Weight next =
        is_open(ports[place]) ? ports[place].constraint->fit(ports[place].number, from) : from;
    interruption_point();
    if (next > from) agreed = 0;
    from = next;
    place = place + 1 == ports.size() ? 0 : place + 1;
  }
  return from;
}

std::pair<Weight, std::optional<std::uint32_t>> Timing::first_obstacle(TimeId time, Weight from) const {
  for (const Port& port : time_ports_[time]) {
    const TimeConstraint* constraint = port.constraint;
    const Weight until = is_open(port) ? constraint->fit(port.number, from) : from;
    if (until > from)
      return {until, constraint->is_resource() ? std::optional(constraint->position) : std::nullopt};
  }
  return {from, std::nullopt};
}

void Timing::find_rivals(TimeId time, Weight near, std::size_t count, std::vector<Rival>& rivals) const {
  for (const Port& port : time_ports_[time]) {
    if (is_open(port)) port.constraint->find_rivals(port.number, near, count, rivals);
  }
  network.work += 4 * std::ssize(rivals);
}

}  // namespace utvpi::detail::solver::local
