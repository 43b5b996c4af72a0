#include "solver/cdcl/propagators.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

namespace {

/// An interruption point for each block of a loop's items, since one for each item would cost too much.
void count_item(std::size_t index) {
  constexpr std::size_t kBlock = 1024;
  if ((index + 1) % kBlock == 0) [[unlikely]]
    interruption_point(kBlock);
}

}  // namespace

class Propagators::Subscriber final : public Subscription {
 public:
  Subscriber(Propagators& owner, std::uint32_t index)
      : owner_(owner), index_(index), slot_(owner.slots_[index]) {}

  void read(Node node) override {
    slot_.work_per_run += 2;
    add_reader(node, kNoItem);
  }
  void track(Node node, std::uint32_t item) override {
    slot_.work_per_run += 2;
    slot_.hears_undoing = true;
    notify(node, item);
  }
  void notify(Node node, std::uint32_t item) override {
    if (item >= slot_.changed.size()) slot_.changed.resize(item + 1);
    slot_.note(item);
    add_reader(node, item);
  }
  void await_value(Node node) override {
    slot_.work_per_run += 2;
    add_reader(node, kIfFixed);
    add_reader(opposite(node), kIfFixed);
  }
  void count(Node node, Weight weight) override {
    owner_.counts_ = true;
    if (listens_to(node)) owner_.counters_.add_permanent(node, {weight, index_});
  }
  void alarm_above(Wide tally) override { slot_.alarm = tally; }

 private:
  void add_reader(Node node, std::uint32_t item) {
    if (listens_to(node)) owner_.readers_.add_permanent(node, {index_, item});
  }
  bool listens_to(Node node) {
    interruption_point();
    ++slot_.subscriptions;
    if (owner_.state_.fixed(node)) return false;
    owner_.heard_[node] = 1;
    return true;
  }

  Propagators& owner_;
  std::uint32_t index_;
  Slot& slot_;
};

Propagators::Propagators(const Problem& problem, State& state, const Parameters& parameters)
    : state_(state), redundant_runs_(parameters.redundant_runs) {
  grow();
  slots_.reserve(problem.constraints.size());
  for (const std::unique_ptr<Constraint>& constraint : problem.constraints) add(constraint->copy());
}

void Propagators::grow() {
  const std::size_t nodes = state_.root().node_count();
  readers_.grow_to(nodes);
  counters_.grow_to(nodes);
  heard_.resize(nodes);
}

std::uint32_t Propagators::add(std::unique_ptr<Constraint> constraint) {
  const auto index = static_cast<std::uint32_t>(slots_.size());
  const Cost cost = constraint->cost();
  const bool redundant = constraint->redundant();
  slots_.push_back({std::move(constraint), cost, redundant});
  Subscriber subscriber(*this, index);
  slots_.back().constraint->subscribe(state_.root(), subscriber);
  wake(index);
  return index;
}

void Propagators::wake(std::uint32_t slot) {
  if (std::exchange(slots_[slot].queued, true)) return;
  queues_[static_cast<std::size_t>(slots_[slot].cost)].push_back(slot);
  ++waiting_;
}

std::uint32_t Propagators::take_next() {
  auto& queue = *std::ranges::find_if(queues_, [](const auto& each) { return !each.empty(); });
  const std::uint32_t slot = queue.front();
  queue.pop_front();
  --waiting_;
  slots_[slot].queued = false;
  return slot;
}

void Propagators::dispatch() {
  for (; head_ < state_.trail().size(); ++head_) {
    count_item(head_);
    const State::Event& event = state_.trail().event(head_);
    if (heard_[event.node] == 0) continue;
    for (const auto [slot, item] : readers_.out(event.node)) {
      if (item < kIfFixed) slots_[slot].note(item);
      if (item != kIfFixed || state_.fixed(event.node)) wake(slot);
    }
    if (!counts_) continue;
    work_ += 3 * std::ssize(counters_.out(event.node));
    for (const auto [weight, slot] : counters_.out(event.node)) {
      slots_[slot].tally += Wide{weight} * (event.before - event.after);
      if (slots_[slot].tally > slots_[slot].alarm) wake(slot);
    }
  }
}

bool Propagators::run() {
  constexpr std::int64_t kWorkPerRun = 6;
  while (waiting_ > 0 && head_ == state_.trail().size()) {
    const std::uint32_t index = take_next();
    Slot& slot = slots_[index];
    // Bounds can creep round a cycle for as long as the domains are wide. The graph refutes such a cycle at
    // once when its guards are decided, so a redundant constraint gets only so many runs in one round.
    slot.runs = slot.round == round_ ? slot.runs + 1 : 1;
    slot.round = round_;
    if (slot.redundant && slot.runs > redundant_runs_) {
      ++skipped_runs_;
      continue;
    }
    work_ += kWorkPerRun + slot.work_per_run;
    interruption_point(kWorkPerRun + slot.work_per_run);
    state_.set_running(index);
    const bool consistent = slot.constraint->propagate(state_, {slot.changes, slot.tally});
    if (slot.hears_undoing) reserve_interruptibly(delivered_, slot.changes.size());
    for (const std::uint32_t item : slot.changes) {
      slot.changed[item] = 0;
      if (slot.hears_undoing && !checkpoints_.empty()) delivered_.push_back({index, item});
    }
    slot.changes.clear();
    if (!consistent) return false;
  }
  return true;
}

void Propagators::backtrack(std::uint32_t level) {
  while (waiting_ > 0) take_next();
  for (std::size_t index = checkpoints_[level]; index < delivered_.size(); ++index) {
    count_item(index);
    slots_[delivered_[index].slot].note(delivered_[index].item);
  }
  delivered_.resize(checkpoints_[level]);
  checkpoints_.resize(level);
  for (EventIndex index = state_.events_up_to(level); counts_ && index < head_; ++index) {
    count_item(index);
    const State::Event& event = state_.trail().event(index);
    for (const auto [weight, slot] : counters_.out(event.node))
      slots_[slot].tally -= Wide{weight} * (event.before - event.after);
  }
}

void Propagators::explain(const State::Past& past, Literal literal, std::uint32_t deferral,
                          Literals& because) const {
  const auto& [slot, hint] = state_.deferral(deferral);
  interruption_point(slots_[slot].subscriptions);
  slots_[slot].constraint->explain(past, literal, hint, because);
}

}  // namespace utvpi::detail::solver
