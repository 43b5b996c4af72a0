#include "cluster/relay.hpp"

#include <algorithm>

namespace utvpi::detail::cluster {

Relay::Relay(unsigned rank, unsigned size, Transport& transport, Pace pace) : Peers(rank, size), pace_(pace) {
  if (rank > 0) neighbours_.emplace_back().connection.emplace(transport, (rank - 1) / 2);
  for (unsigned child = 2 * rank + 1; child <= 2 * rank + 2 && child < size; ++child)
    neighbours_.emplace_back().connection.emplace(transport, child);
}

void Relay::set_model(std::string text) {
  const std::lock_guard lock(mutex_);
  model_ = std::move(text);
  is_model_taken_ = true;
}

void Relay::summon() {
  const std::lock_guard lock(mutex_);
  is_summoned_ = true;
}

std::optional<std::string> Relay::take_model() {
  const std::lock_guard lock(mutex_);
  if (!model_ || is_model_taken_) return std::nullopt;
  is_model_taken_ = true;
  return model_;
}

void Relay::join(const solver::Problem& problem, Delivery deliver) {
  const std::int64_t fingerprint = fingerprint_of(problem);
  const std::lock_guard lock(mutex_);
  if (!agrees(fingerprint)) return;
  problem_ = &problem;
  deliver_ = std::move(deliver);
}

bool Relay::agrees(std::int64_t fingerprint) {
  if (fingerprint_ == 0) fingerprint_ = fingerprint;
  if (fingerprint == 0 || fingerprint == fingerprint_) return true;
  note_trouble("the processes do not see the same problem; do all run the same build, with the same flags?");
  return false;
}

solver::Findings Relay::trade(solver::Findings own, const solver::Effort& effort) {
  const std::lock_guard lock(mutex_);
  if (problem_ == nullptr) return {};
  own_.tally.decisions = effort.decisions;
  own_.tally.conflicts = effort.conflicts;
  const Weight cost =
      own.solution ? solver::value_of(*own.solution, problem_->objective.value_or(solver::kZero)) : 0;
  hear(own_, std::move(own), cost);
  return tell(own_, SIZE_MAX);
}

void Relay::gather() {
  if (rank > 0) return;
  std::unique_lock lock(mutex_);
  const std::int64_t wanted = ++gatherings_;
  polled_.wait_for(lock, pace_.gathering, [&] { return gatherings_done() >= wanted; });
  if (!deliver_ || !cost_) return;
  const solver::Assignment best = best_;
  const Delivery deliver = deliver_;
  lock.unlock();
  deliver(best);
}

void Relay::report(const std::string& trouble) {
  const std::lock_guard lock(mutex_);
  note_trouble("process " + std::to_string(rank) + ": " + trouble);
}

void Relay::note_trouble(const std::string& trouble) {
  if (trouble_.empty()) trouble_ = trouble;
}

void Relay::end() {
  const std::lock_guard lock(mutex_);
  ends_ = true;
}

bool Relay::all_below(const std::function<bool(const Party&)>& test) const {
  return std::ranges::all_of(neighbours_,
                             [&](auto& each) { return is_above(each) || each.is_lost || test(each); });
}

std::int64_t Relay::gatherings_done() const {
  return all_below([&](const Party& each) { return each.gatherings_heard == gatherings_; }) ? gatherings_ : 0;
}

Tally Relay::tally_below() const {
  Tally total;
  for (const Party& each : neighbours_) {
    if (!is_above(each)) total = total + each.tally;
  }
  return total;
}

Relay::State Relay::state() const {
  const std::lock_guard lock(mutex_);
  const bool is_cut_off = rank > 0 && neighbours_.front().is_lost;
  State state{trouble_,      ends_ || gatherings_ > 0, ends_, is_broken_, is_cut_off,
              tally_below(), own_.tally.bytes};
  for (const Party& each : neighbours_) state.has_ended = state.has_ended && each.is_done();
  return state;
}

void Relay::hear(Party& from, solver::Findings news, Weight cost) {
  if (news.solution) from.cost = std::min(cost, from.cost.value_or(cost));
  if (news.solution && (!cost_ || cost < *cost_)) {
    best_ = std::move(*news.solution);
    cost_ = cost;
  }
  from.bound = std::max(from.bound, news.bound);
  bound_ = std::max(bound_, news.bound);
  if (news.splits) from.splits_version = std::max(from.splits_version, news.splits->version);
  if (news.splits && news.splits->version > splits_.version) splits_ = std::move(*news.splits);
  from.knows_exhausted = from.knows_exhausted || news.exhausted;
  exhausted_ = exhausted_ || news.exhausted;
  const auto pass_to = [&](Party& to) {
    if (&to == &from) return;
    to.clauses.insert(to.clauses.end(), news.clauses.begin(), news.clauses.end());
    // Each clause has a literal, so at most `clause_literals` clauses fit in a message.
    if (to.clauses.size() > 2 * pace_.clause_literals) keep_best(to.clauses, pace_.clause_literals);
  };
  pass_to(own_);
  std::ranges::for_each(neighbours_, pass_to);
}

solver::Findings Relay::tell(Party& to, std::size_t clause_literals) {
  solver::Findings news{.exhausted = exhausted_ && !to.knows_exhausted};
  to.knows_exhausted = exhausted_;
  if (std::exchange(to.cost, cost_) != cost_) news.solution = best_;
  if (std::exchange(to.bound, bound_) != bound_) news.bound = bound_;
  if (std::exchange(to.splits_version, splits_.version) != splits_.version) news.splits = splits_;
  // Clauses come in bursts, so those that do not fit wait for the next message.
  keep_best(to.clauses, pace_.clause_literals);
  auto end = to.clauses.begin();
  for (; end != to.clauses.end() && end->literals.size() <= clause_literals; ++end)
    clause_literals -= end->literals.size();
  news.clauses.assign(std::make_move_iterator(to.clauses.begin()), std::make_move_iterator(end));
  to.clauses.erase(to.clauses.begin(), end);
  return news;
}

void Relay::read(Party& from, Message message) {
  if (message.model) {
    model_ = std::move(message.model);
    is_summoned_ = true;
  }
  if (agrees(message.fingerprint)) hear(from, std::move(message.news), message.cost);
  note_trouble(message.trouble);
  is_broken_ = is_broken_ || message.is_broken;
  from.tally = message.tally;
  from.gatherings_heard = message.gatherings;
  from.heard_last = message.is_last;
  if (!is_above(from)) return;
  gatherings_ = message.gatherings;
  ends_ = message.is_last;
}

// The order to end goes down the tree, and comes back up from its leaves.
std::optional<Message> Relay::write(Party& to, Time now) {
  const bool upwards = is_above(to);
  Message message{
      .fingerprint = fingerprint_,
      .cost = cost_.value_or(0),
      .gatherings = upwards ? std::max(gatherings_done(), to.gatherings_told) : gatherings_,
      .trouble = upwards && !to.knows_trouble ? trouble_ : "",
      .is_broken = is_broken_,
      .is_last = ends_ && (!upwards || all_below([](const Party& each) { return each.heard_last; }))};
  const bool sends_model = !upwards && is_summoned_ && !to.has_model && !ends_;
  const bool is_urgent = sends_model || message.is_last || !message.trouble.empty() ||
                         message.gatherings != to.gatherings_told || exhausted_ != to.knows_exhausted;
  const bool has_news =
      to.cost != cost_ || to.bound != bound_ || to.splits_version != splits_.version || !to.clauses.empty();
  if (!is_urgent && now < to.connection->posted_at + (has_news ? pace_.messages : pace_.heartbeat))
    return std::nullopt;
  if (sends_model) message.model = model_;
  message.news = tell(to, pace_.clause_literals);
  message.tally = own_.tally + tally_below();
  to.has_model = to.has_model || sends_model;
  to.knows_trouble = !trouble_.empty();
  to.gatherings_told = message.gatherings;
  return message;
}

void Relay::serve(Party& neighbour, Time now) {
  Connection& connection = *neighbour.connection;
  while (std::optional<Message> message = neighbour.heard_last ? std::nullopt : connection.pull(now))
    read(neighbour, std::move(*message));
  if (now - connection.heard_at > pace_.silence) throw std::runtime_error("it does not answer");
  if (connection.is_idle()) {
    neighbour.told_last = neighbour.posted_last;
    if (const std::optional<Message> message = neighbour.posted_last ? std::nullopt : write(neighbour, now)) {
      connection.post(*message, now);
      neighbour.posted_last = message->is_last;
    }
  }
  own_.tally.bytes += static_cast<std::int64_t>(connection.push());
}

bool Relay::poll(Time now) {
  const std::lock_guard lock(mutex_);
  bool is_busy = false;
  for (Party& each : neighbours_) {
    if (each.is_done()) continue;
    try {
      serve(each, now);
      is_busy = is_busy || each.connection->is_busy();
    } catch (const std::runtime_error& error) {
      each.is_lost = true;
      is_broken_ = true;
      note_trouble("process " + std::to_string(each.connection->peer) + " is lost: " + error.what());
    }
  }
  if (is_model_taken_ && is_summoned_ && all_below([](const Party& each) { return each.has_model; }))
    model_.reset();
  polled_.notify_all();
  return is_busy;
}

}  // namespace utvpi::detail::cluster
