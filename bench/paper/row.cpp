#include "bench/paper/row.hpp"

#include <chrono>
#include <stdexcept>

namespace utvpi::bench {

// As in the paper, a run ends at infeasibility or once every watch is implied.
Row::Outcome Row::feed(Contender& contender, const Instance& instance,
                       const std::function<bool(std::size_t)>& go_on) {
  const Shape& shape = instance.shape;
  Outcome outcome;
  for (const Constraint& constraint : instance.constraints) {
    if (!go_on(outcome.accepted)) break;
    outcome.refused = !contender.add(constraint);
    if (outcome.refused) break;
    ++outcome.accepted;
    if (shape.query_interval > 0 && outcome.accepted % shape.query_interval == 0) {
      outcome.digest +=
          outcome.accepted * contender.upper_bound(instance.queries[outcome.accepted - 1]).value_or(-999);
    }
    if (shape.watches == 0) continue;
    for (const ConstraintId id : contender.take_implied()) {
      outcome.digest += (id + 1) * outcome.accepted;
      ++outcome.implied;
    }
    if (outcome.implied == shape.watches) break;
  }
  return outcome;
}

void Row::prepare() {
  for (unsigned seed = 0; seed < count_; ++seed) {
    const Instance& instance = instances_.emplace_back(generate(shape_, seed));
    const Outcome outcome =
        feed(*make_engine(instance, Algorithm::ScSt), instance, [](std::size_t) { return true; });
    if (shape_.watches == 0 && outcome.refused == (shape_.status == Status::Feasible)) {
      throw std::runtime_error("ScSt disagrees with the planted class");
    }
    expected_.push_back(outcome);
  }
}

double Row::run(const Column& column, double peer_seconds) {
  using Clock = std::chrono::steady_clock;
  if (instances_.empty()) prepare();
  Total& total = totals_[column.name];
  double seconds = 0;
  for (std::size_t index = 0; index < expected_.size(); ++index) {
    const Outcome& expected = expected_[index];
    const Clock::time_point before_set_up = Clock::now();
    const std::unique_ptr<Contender> contender = column.make(instances_[index]);
    const Clock::time_point start = column.peer ? Clock::now() : before_set_up;
    const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
    bool stopped = false;
    const Outcome outcome = feed(*contender, instances_[index], [&](std::size_t accepted) {
      if (!column.peer) return true;
      if (accepted == expected.accepted && !expected.refused) return false;
      stopped = elapsed() > peer_seconds;
      return !stopped;
    });
    seconds += elapsed() / count_;
    const bool same_end = outcome.accepted == expected.accepted && outcome.refused == expected.refused;
    const bool agrees = column.watches ? outcome == expected : same_end;
    if (stopped ? outcome.accepted > expected.accepted : !agrees) {
      throw std::runtime_error(column.name + " disagrees with ScSt on instance " + std::to_string(index));
    }
    total.stopped = total.stopped || stopped;
  }
  total.seconds += seconds;
  ++total.runs;
  return seconds;
}

std::optional<Timing> Row::timing(const std::string& column) const {
  const auto total = totals_.find(column);
  if (total == totals_.end() || total->second.runs == 0) return std::nullopt;
  return Timing{total->second.seconds / total->second.runs, total->second.stopped};
}

double Row::share_implied() const {
  double share = 0;
  for (const Outcome& outcome : expected_) share += static_cast<double>(outcome.implied);
  return share / static_cast<double>(count_ * shape_.watches);
}

}  // namespace utvpi::bench
