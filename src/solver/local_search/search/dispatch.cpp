#include "solver/local_search/search/dispatch.hpp"

namespace utvpi::detail::solver::local {

Dispatcher::Dispatcher(Plan& plan, Inserter& inserter)
    : plan_(plan), inserter_(inserter), predecessor_counts_(plan.items.size()) {
  for (ItemId item = 0; item < plan.items.size(); ++item) {
    for (const ItemId next : plan.items.successors[item]) ++predecessor_counts_[next];
  }
}

void Dispatcher::release(ItemId item, const std::vector<std::uint32_t>& ranks) {
  const Item& own = plan_.items[item];
  const Weight time = own.times.empty() ? kLastKey : plan_.timing.release(own.times.front());
  entries_.push({time, ranks[own.job], item, kNoQueue});
}

void Dispatcher::wait(Entry entry, Weight until, std::uint32_t queue) {
  if (queue != kNoQueue && queues_[queue].leaders > 0 && queues_[queue].rank <= entry.rank) {
    queues_[queue].waiting.push_back({0, entry.rank, entry.item, queue});
    return std::push_heap(queues_[queue].waiting.begin(), queues_[queue].waiting.end());
  }
  if (queue != kNoQueue) {
    ++queues_[queue].leaders;
    queues_[queue].rank = entry.rank;
  }
  entries_.push({until, entry.rank, entry.item, queue});
}

bool Dispatcher::try_start(const Entry& entry) {
  constexpr std::uint32_t kMostRetries = 40;
  const Item& item = plan_.items[entry.item];
  Timing& timing = plan_.timing;
  const TimeId time = item.times.empty() ? kOrigin : item.times.front();
  const auto [until, resource] = timing.first_obstacle(time, entry.time);
  const bool is_too_late = time != kOrigin && until > timing[time].window.max;
  if (until > entry.time && !is_too_late) {
    wait(entry, until, resource.value_or(kNoQueue));
    return false;
  }
  Effort effort = effort_;
  effort.pushes = is_too_late ? 2 : 0;
  effort.earliest = is_too_late ? kAbsent : entry.time;
  const Network::Mark mark = plan_.mark();
  if (!inserter_.insert(entry.item, effort)) return true;
  const bool has_options = !item.choices.empty() || !item.switches.empty();
  if (!has_options || timing.value(time) <= entry.time || ++retries_[entry.item] > kMostRetries) return true;
  wait(entry, timing.value(time), kNoQueue);
  plan_.undo(mark);
  return false;
}

void Dispatcher::dispatch(const std::vector<std::uint32_t>& ranks, const Effort& effort, double limit) {
  effort_ = effort;
  retries_.assign(plan_.items.size(), 0);
  entries_ = {};
  queues_.resize(plan_.timing.constraint_count());
  for (Queue& queue : queues_) queue = {};
  unstarted_ = predecessor_counts_;
  for (ItemId item = 0; item < plan_.items.size(); ++item) {
    if (unstarted_[item] == 0) release(item, ranks);
  }
  while (!entries_.empty() && static_cast<double>(plan_.network.objective()) <= limit) {
    const Entry entry = entries_.top();
    entries_.pop();
    plan_.network.work += 14;
    interruption_point(16);
    Queue* const led = entry.queue == kNoQueue ? nullptr : &queues_[entry.queue];
    if (led != nullptr) --led->leaders;
    if (try_start(entry)) {
      for (const ItemId next : plan_.items.successors[entry.item]) {
        if (--unstarted_[next] == 0) release(next, ranks);
      }
    }
    if (led == nullptr || led->waiting.empty() ||
        (led->leaders > 0 && led->rank <= led->waiting.front().rank))
      continue;
    std::pop_heap(led->waiting.begin(), led->waiting.end());
    const Entry next = led->waiting.back();
    led->waiting.pop_back();
    wait(next, entry.time, entry.queue);
  }
}

}  // namespace utvpi::detail::solver::local
