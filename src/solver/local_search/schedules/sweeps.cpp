#include "solver/local_search/schedules/sweeps.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace utvpi::detail::solver {

template <Sweeps::Direction kDirection, bool kPlain>
class Sweeps::Sweep {
 public:
  explicit Sweep(Sweeps& sweeps)
      : sweeps_(sweeps),
        shop_(sweeps.shop_),
        operations_(sweeps.operations_.data()),
        fronts_(sweeps.fronts_.data()),
        placed_(sweeps.placed_.data()),
        random_(sweeps.random_.next()) {}

  void run(bool changes) {
    constexpr std::int64_t kPerOperation = kPlain ? 6 : 10;
    for (auto each = sweeps_.order_.rbegin(); each != sweeps_.order_.rend(); ++each) {
      const OperationState& operation = operations_[*each];
      if (operation.unplaced_in != kDirection) continue;
      if (changes) let_others_pass(*each);
      if (changes && operation.is_flexible) try_other_machine(*each);
      place(*each);
    }
    if (kDirection == kForwards) sweeps_.cost_ = sweeps_.head(shop_.instance.goal);
    sweeps_.turn_round(kDirection);
    sweeps_.work += kPerOperation * sweeps_.sentinel_;
  }

 private:
  Weight allowance() { return sweeps_.allowances_[random_.below(kAllowances)]; }

  [[nodiscard]] Weight setup(std::uint32_t machine, std::uint32_t behind, std::uint32_t ahead) const {
    if (kPlain) return 0;
    const SchedulingInstance::Machine& own = shop_.instance.machines[machine];
    return kDirection == kForwards ? own.setup(behind, ahead) : own.setup(ahead, behind);
  }

  [[nodiscard]] Weight end_of(std::uint32_t operation, Weight begin) const {
    if (kPlain || kDirection == kBackwards || !shop_.has_calendars)
      return begin + operations_[operation].duration;
    return shop_.alternatives[operation][sweeps_.modes_[operation]].end_from(begin);
  }

  // The longest path through `first` or `second`, if they come next on their machine and `third` follows.
  // If the paths that leave the machine and stay on it are within `near_`, the result exceeds both.
  [[nodiscard]] Weight path_through(std::uint32_t first, std::uint32_t second, std::uint32_t third) const {
    const OperationState& one = operations_[first];
    const OperationState& two = operations_[second];
    const OperationState& behind = operations_[fronts_[one.machine].behind];
    const auto gap = [&](const OperationState& a, const OperationState& b) {
      return setup(one.machine, a.member, b.member);
    };
    const Weight between = end_of(first, std::max(one.ready, behind.reach + gap(behind, one)));
    const Weight after = end_of(second, std::max(two.ready, between + gap(one, two)));
    const Weight leaving = std::max(between + one.ahead, after + two.ahead);
    const Weight staying = after + gap(two, operations_[third]) + operations_[third].reach;
    return std::max({leaving, staying, (leaving + staying + sweeps_.near_) >> 1});
  }

  // Tries to swap the operation with its machine successor, repeatedly. A successor whose time lags are all
  // met can pass without making a cycle. A path shorter than the makespan may grow by a part of its slack.
  void let_others_pass(std::uint32_t operation) {
    constexpr int kSlackShift = 4;
    for (std::uint32_t& next = operations_[operation].next; operations_[next].waiting == 0;) {
      const std::uint32_t third = operations_[next].next;
      const Weight now = path_through(operation, next, third);
      if (path_through(next, operation, third) > now + allowance() + ((sweeps_.cost_ - now) >> kSlackShift))
        return;
      const std::uint32_t passing = next;
      next = third;
      place(passing);
    }
  }

  // A slower machine takes time from every other path too, so the duration counts twice.
  [[nodiscard]] Weight path_on(const Shop::Alternative& choice, const OperationState& own,
                               std::uint32_t next) const {
    const OperationState& behind = operations_[fronts_[choice.machine].behind];
    const OperationState& ahead = operations_[next];
    const Weight begin =
        std::max(own.ready, behind.reach + setup(choice.machine, behind.member, choice.member));
    const Weight end =
        kDirection == kForwards ? choice.end_from(std::max(begin, choice.release)) : begin + choice.duration;
    return end + std::max(own.ahead, setup(choice.machine, choice.member, ahead.member) + ahead.reach) +
           choice.duration;
  }

  // No placed operation depends on this one, so it can join any machine's front without making a cycle.
  void try_other_machine(std::uint32_t operation) {
    constexpr std::int64_t kPerTry = 4;
    sweeps_.work += kPerTry;
    OperationState& own = operations_[operation];
    const std::vector<Shop::Alternative>& alternatives = shop_.alternatives[operation];
    const std::uint32_t mode = random_.below(alternatives.size());
    const Shop::Alternative& choice = alternatives[mode];
    if (!choice.possible || choice.machine == own.machine) return;
    const Weight now = path_on(alternatives[sweeps_.modes_[operation]], own, own.next);
    if (path_on(choice, own, fronts_[choice.machine].ahead) > now + allowance() / 2) return;
    if (!sweeps_.permit_(operation, mode)) return;
    fronts_[own.machine].ahead = own.next;
    own.next = fronts_[choice.machine].ahead;
    sweeps_.take_mode(operation, mode);
    if (kDirection == kForwards) own.ready = std::max(own.ready, choice.release);
  }

  // The rank head - tail makes the next sweep reach the operation at about the middle of its slack. By then
  // its machine neighbour is often ready to pass.
  [[gnu::always_inline]] void place(std::uint32_t operation) {
    OperationState& own = operations_[operation];
    Weight begin = own.ready;
    Weight rank = std::max(own.rank, begin - own.reach);
    if (own.machine != SchedulingInstance::kNone) {
      Front& front = fronts_[own.machine];
      const OperationState& behind = operations_[front.behind];
      begin = std::max(begin, behind.reach + setup(own.machine, behind.member, own.member));
      rank = std::max({rank, front.rank, begin - own.reach});
      front.rank = rank;
      front.ahead = own.next;
      own.next = front.behind;
      front.behind = operation;
    }
    const Weight end = end_of(operation, begin);
    for (const auto [lag, other] : (kDirection == kForwards ? shop_.after : shop_.before).out(operation)) {
      OperationState& waiter = operations_[other];
      waiter.ready = std::max(waiter.ready, end + lag);
      waiter.rank = std::max(waiter.rank, rank);
      --waiter.waiting;
    }
    own.duration = end - begin;
    own.reach = end;
    own.ahead = own.ready;
    *placed_++ = {rank, operation};
    sweeps_.prepare(operation, kDirection == kForwards ? kBackwards : kForwards);
  }

  Sweeps& sweeps_;
  const Shop& shop_;
  OperationState* operations_;
  Front* fronts_;
  Placed* placed_;
  RandomGenerator random_;
};

Sweeps::Sweeps(const Shop& shop, std::uint64_t seed, Permit permit)
    : shop_(shop),
      random_(seed),
      permit_(std::move(permit)),
      sentinel_(static_cast<std::uint32_t>(shop.alternatives.size())),
      is_plain_(!shop.has_calendars &&
                std::ranges::all_of(shop.instance.machines, [](auto& each) { return each.setups.empty(); })),
      operations_(sentinel_ + 1),
      releases_(sentinel_),
      modes_(sentinel_),
      placed_(sentinel_) {}

void Sweeps::arrange(const std::vector<std::uint32_t>& order, const std::vector<std::uint32_t>& modes) {
  constexpr double kNear = 0.7;  // of the mean duration
  order_ = order;
  fronts_.assign(shop_.instance.machines.size(), {sentinel_, sentinel_});
  double total = 0;
  double count = 0;
  for (const std::uint32_t index : order) {
    take_mode(index, modes[index]);
    prepare(index, kBackwards);
    OperationState& own = operations_[index];
    own.next = own.machine == SchedulingInstance::kNone ? sentinel_
                                                        : std::exchange(fronts_[own.machine].ahead, index);
    total += static_cast<double>(own.duration);
    count += own.duration > 0 ? 1 : 0;
  }
  mean_duration_ = total / std::max(count, 1.0);
  near_ = static_cast<Weight>(kNear * mean_duration_);
  Sweep<kBackwards, false>(*this).run(false);
  Sweep<kForwards, false>(*this).run(false);
  origin_ = cost_;
  for (const std::uint32_t index : order_)
    origin_ = operations_[index].duration > 0 ? std::min(origin_, head(index)) : origin_;
}

// The allowances are quantiles of (-log u)^1.5, which has a heavier tail than the Metropolis rule's -log u.
void Sweeps::set_temperature(double temperature) {
  constexpr double kPower = 1.5;
  for (std::size_t index = 0; index < kAllowances; ++index) {
    const double rarity = -std::log((static_cast<double>(index) + 0.5) / kAllowances);
    allowances_[index] = static_cast<Weight>(temperature * mean_duration_ * std::pow(rarity, kPower));
  }
  work += 8 * std::ssize(allowances_);
}

void Sweeps::sweep_both_ways() {
  if (is_plain_) {
    Sweep<kBackwards, true>(*this).run(true);
    Sweep<kForwards, true>(*this).run(true);
  } else {
    // A calendar can only be read forwards.
    Sweep<kBackwards, false>(*this).run(!shop_.has_calendars);
    Sweep<kForwards, false>(*this).run(true);
  }
}

void Sweeps::take_mode(std::uint32_t operation, std::uint32_t mode) {
  const Shop::Alternative& choice = shop_.alternatives[operation][mode];
  OperationState& own = operations_[operation];
  modes_[operation] = mode;
  releases_[operation] = choice.release;
  own.duration = choice.duration;
  own.machine = choice.machine;
  own.member = choice.member;
  own.is_flexible = shop_.alternatives[operation].size() > 1 && choice.possible;
}

inline void Sweeps::prepare(std::uint32_t operation, Direction direction) {
  OperationState& own = operations_[operation];
  own.unplaced_in = direction;
  own.rank = kNoRank;
  own.waiting =
      static_cast<std::uint32_t>((direction == kForwards ? shop_.before : shop_.after).out(operation).size());
  own.ready = direction == kForwards             ? releases_[operation]
              : operation == shop_.instance.goal ? -own.duration
                                                 : kNoPath;
}

// Reverses the direction. The bucket sort by rank is stable, so the order stays topological.
void Sweeps::turn_round(Direction ended) {
  for (Front& front : fronts_) front = {front.ahead, front.behind};
  const Weight width = 2 * std::max<Weight>(cost_ - origin_, 0);
  const Weight low = ended == kForwards ? cost_ - width : -cost_;
  const auto shift = std::bit_width(static_cast<std::uint64_t>(width) / sentinel_);
  const auto bucket = [&](Weight rank) {
    return static_cast<std::size_t>(std::clamp<Weight>(rank - low, 0, width)) >> shift;
  };
  buckets_.assign(bucket(low + width) + 2, 0);
  for (const Placed& each : placed_) ++buckets_[bucket(each.rank) + 1];
  std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
  for (const Placed& each : placed_) order_[buckets_[bucket(each.rank)]++] = each.operation;
}

}  // namespace utvpi::detail::solver
