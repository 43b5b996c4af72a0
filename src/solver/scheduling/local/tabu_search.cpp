#include "solver/scheduling/local/tabu_search.hpp"

#include <algorithm>

#include "solver/scheduling/local/critical_moves.hpp"
#include "solver/scheduling/local/lists.hpp"

namespace utvpi::detail::solver {
namespace {

class TabuSearch final : public Improver {
 public:
  TabuSearch(Shop shop, std::uint64_t seed)
      : Improver(shop.plan, "tabu search"),
        shop_(std::move(shop)),
        plan_(shop_.plan),
        now_(shop_),
        critical_(shop_, now_),
        dice_(seed),
        blocks_(single_blocks(plan_)),
        builder_(plan_, blocks_),
        judge_(plan_),
        built_(plan_),
        order_bans_(kBanSlots),
        transfer_bans_(blocks_.size()) {}

  void begin(const Schedule& known, std::int64_t /*work*/) override {
    best.price = {};
    if (!(known.price < least_price_)) return;
    built_ = known;
    note_built();
    begin_walk({known.starts.begin(), known.starts.end()}, known.modes);
  }

  void step() override {
    ++moves;
    const std::vector<ShopMove>& candidates = critical_.list(dice_);
    if (is_large() && (candidates.empty() || moves - focused_at_ > kFocus / 3)) return shift_focus();
    if (candidates.empty() || (!is_large() && moves - improved_at_ > kPatience * std::ssize(blocks_)))
      return begin_next_walk();
    const ShopMove move = choose(candidates);
    if (is_transfer(move) ? transfer(move) : reorder(move)) note_arrangement();
  }

  [[nodiscard]] std::int64_t work() const override {
    return now_.work + critical_.work + builder_.work + judge_.work + kPerMove * moves;
  }
  [[nodiscard]] std::int64_t least_work() const override {
    constexpr std::int64_t kMovesPerOperation = 4;
    return kMovesPerOperation * std::ssize(blocks_) * (kPerMove + 3 * std::ssize(blocks_));
  }

 private:
  static constexpr std::size_t kBanSlots = 1U << 14U;
  static constexpr std::int64_t kPerMove = 60;
  static constexpr std::int64_t kTenure = 7;
  static constexpr std::int64_t kPatience = 40;  // moves for each operation
  static constexpr std::uint32_t kFocus = 2000;  // operations
  static constexpr double kNoise = 2;
  static constexpr double kEarlyNoise = 20;

  struct Elite {
    Weight cost = kValueLimit;
    std::vector<std::uint32_t> order = {};
    std::vector<std::uint32_t> modes = {};
  };

  [[nodiscard]] bool is_transfer(const ShopMove& move) const {
    return move.mode != now_.modes()[move.operation];
  }

  /// When `first` may again come before `second`. Few bans are in force at a time, so pairs can share a slot.
  std::int64_t& banned_until(std::uint32_t first, std::uint32_t second) {
    constexpr std::uint32_t kMixer = 0x9e3779b1;
    return order_bans_[((first * kMixer >> 12U) + second) % kBanSlots];
  }

  /// Calls visit(a, b) for each pair that the move puts in the order a, b.
  template <class Visit>
  void each_new_pair(const ShopMove& move, Visit&& visit) const {
    const std::vector<std::uint32_t>& sequence = now_.sequence(now_.way(move.operation).machine);
    const std::uint32_t from = now_.slot(move.operation);
    for (std::uint32_t slot = from + 1; slot <= move.slot; ++slot) visit(sequence[slot], move.operation);
    for (std::uint32_t slot = move.slot; slot < from; ++slot) visit(move.operation, sequence[slot]);
  }

  bool is_banned(const ShopMove& move) {
    if (is_transfer(move)) return transfer_bans_[move.operation] > moves;
    bool banned = false;
    each_new_pair(move,
                  [&](std::uint32_t a, std::uint32_t b) { banned = banned || banned_until(a, b) > moves; });
    return banned;
  }

  // A slower machine takes time from every other path too.
  ShopMove choose(const std::vector<ShopMove>& candidates) {
    ShopMove chosen = candidates[dice_.below(candidates.size())];
    double least = std::numeric_limits<double>::infinity();
    std::uint32_t ties = 0;
    for (const ShopMove& move : candidates) {
      const Weight slower =
          shop_.ways[move.operation][move.mode].duration - now_.way(move.operation).duration;
      const double cost = static_cast<double>(move.estimate) + static_cast<double>(slower);
      if (cost > least || ((move.estimate >= walk_best_.cost || is_transfer(move)) && is_banned(move)))
        continue;
      ties = cost < least ? 1 : ties + 1;
      least = cost;
      if (ties == 1 || dice_.below(ties) == 0) chosen = move;
    }
    return chosen;
  }

  bool reorder(const ShopMove& move) {
    // On a long path, many moves change nothing, and it takes longer bans to get away.
    const std::int64_t until = moves + kTenure + dice_.below(kTenure + 2 * critical_.path_length / 5);
    each_new_pair(move, [&](std::uint32_t a, std::uint32_t b) { banned_until(b, a) = until; });
    return now_.move(now_.way(move.operation).machine, now_.slot(move.operation), move.slot);
  }

  bool transfer(const ShopMove& move) {
    transfer_bans_[move.operation] = moves + 2 + dice_.below(1 + 2 * critical_.path_length / 3);
    if (plan_.formula.untimed_violation != Formula::kNought) {
      take_modes();
      const double before = judge_.untimed_violation(built_);
      plan_.pick_mode(move.operation, move.mode, built_.picks);
      if (judge_.untimed_violation(built_) > before) return false;
    }
    return now_.transfer(move.operation, move.mode, move.slot);
  }

  void take_modes() {
    built_.modes = now_.modes();
    for (std::uint32_t operation = 0; operation < blocks_.size(); ++operation)
      plan_.pick_mode(operation, built_.modes[operation], built_.picks);
    judge_.work += std::ssize(blocks_);
  }

  // The shop may leave constraints out, so the builder has the last word. It gets a fair share of the work,
  // and all that it needs once a descent has ended.
  void note_arrangement() {
    if (now_.cost() < walk_best_.cost) {
      walk_best_.cost = now_.cost();
      walk_best_.order = now_.order();
      walk_best_.modes = now_.modes();
      improved_at_ = moves;
    }
    if (!is_large()) offer();
  }

  [[nodiscard]] bool is_large() const { return 2 * blocks_.size() > std::size_t{3} * kFocus; }

  // A move costs a pass over all that is in focus, so a large shop is searched one stretch of time after
  // another.
  void shift_focus() {
    now_.arrange(walk_best_.order, walk_best_.modes);
    offer();
    std::vector<double> keys(blocks_.size());
    const double late = dice_.fraction();
    for (std::uint32_t operation = 0; operation < keys.size(); ++operation)
      keys[operation] = (1 - late) * static_cast<double>(now_.head(operation)) -
                        late * static_cast<double>(std::max<Weight>(now_.tail(operation), 0));
    walk_best_.order = now_.order();
    std::stable_sort(walk_best_.order.begin(), walk_best_.order.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return keys[a] < keys[b]; });
    now_.arrange(walk_best_.order, walk_best_.modes);
    now_.work += 30 * std::ssize(blocks_);
    const auto middle = std::clamp<std::size_t>(dice_.below(blocks_.size()), kFocus / 2,
                                                blocks_.size() - kFocus + kFocus / 2);
    now_.focus(static_cast<std::uint32_t>(middle) - kFocus / 2, kFocus);
    walk_best_.cost = now_.cost() + 1;
    focused_at_ = moves;
  }

  void offer() {
    const bool promising = least_price_.violation > 0 || now_.cost() < least_goal_;
    if (!promising || 4 * builder_.work > work()) return;
    take_modes();
    std::vector<std::uint32_t> list = now_.order();
    builder_.build({std::move(list), std::vector<std::uint8_t>(blocks_.size())}, built_);
    judge_.price(built_);
    if (built_.price < best.price) best = built_;
    if (built_.price < least_price_) note_built();
  }

  void note_built() {
    least_price_ = built_.price;
    least_goal_ = built_.starts[plan_.goal];
  }

  void begin_walk(const std::vector<double>& keys, const std::vector<std::uint32_t>& modes) {
    now_.arrange(list_by_keys(plan_, blocks_, keys), modes);
    now_.work += 40 * std::ssize(blocks_);
    walk_best_.cost = kValueLimit;
    note_arrangement();
    if (is_large()) shift_focus();
  }

  // Good schedules lie near one another, so the next walk starts halfway between two of them.
  void begin_next_walk() {
    constexpr std::size_t kElites = 8;
    const auto by_cost = [](const Elite& a, const Elite& b) { return a.cost < b.cost; };
    if (elites_.size() < kElites) {
      elites_.push_back(walk_best_);
    } else if (Elite& worst = *std::max_element(elites_.begin(), elites_.end(), by_cost);
               walk_best_.cost < worst.cost &&
               std::none_of(elites_.begin(), elites_.end(),
                            [&](const Elite& each) { return each.cost == walk_best_.cost; })) {
      worst = walk_best_;
    }
    std::vector<double> keys(blocks_.size());
    std::vector<std::uint32_t> modes(blocks_.size());
    const std::size_t one = dice_.below(elites_.size());
    const std::size_t other =
        (one + 1 + dice_.below(std::max<std::size_t>(elites_.size() - 1, 1))) % elites_.size();
    for (const std::size_t parent : {one, other}) {
      now_.arrange(elites_[parent].order, elites_[parent].modes);
      for (std::uint32_t operation = 0; operation < keys.size(); ++operation) {
        keys[operation] += static_cast<double>(now_.head(operation));
        if (parent == one || (now_.way(operation).possible && dice_.below(2) == 0))
          modes[operation] = now_.modes()[operation];
      }
    }
    // Noise of a few durations, and more while the elites are still being gathered.
    const double noise = elites_.size() < kElites ? kEarlyNoise : kNoise;
    for (std::uint32_t operation = 0; operation < keys.size(); ++operation)
      keys[operation] +=
          noise * static_cast<double>(now_.way(operation).duration) * (2 * dice_.fraction() - 1);
    begin_walk(keys, modes);
  }

  const Shop shop_;
  const Plan& plan_;
  Arrangement now_;
  CriticalMoves critical_;
  Dice dice_;
  Blocks blocks_;
  Builder builder_;
  Judge judge_;
  Schedule built_;
  Price least_price_;                // that it knows of
  Weight least_goal_ = kValueLimit;  // at that price

  std::vector<std::int64_t> order_bans_;
  std::vector<std::int64_t> transfer_bans_;  // by operation
  Elite walk_best_;
  std::vector<Elite> elites_;  // the best of earlier walks
  std::int64_t improved_at_ = 0;
  std::int64_t focused_at_ = 0;
};

}  // namespace

std::unique_ptr<Improver> make_tabu_search(const Plan& plan, std::uint64_t seed) {
  std::optional<Shop> shop = Shop::of(plan);
  return shop ? std::make_unique<TabuSearch>(std::move(*shop), seed) : nullptr;
}

}  // namespace utvpi::detail::solver
