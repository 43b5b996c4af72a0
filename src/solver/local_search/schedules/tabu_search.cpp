// Tabu search for the makespan of a shop, after Nowicki and Smutnicki (1996). It moves the operations of a
// critical path within their blocks, and to other machines.
#include <algorithm>

#include "solver/local_search/schedules/critical_moves.hpp"
#include "solver/local_search/schedules/shop_search.hpp"

namespace utvpi::detail::solver {
namespace {

class TabuSearch final : public ShopSearch {
 public:
  TabuSearch(const Shop& shop, std::uint64_t seed)
      : ShopSearch(shop, "tabu search", seed),
        graph_(shop),
        critical_(shop, graph_),
        tabu_orders_(kTabuSlots),
        tabu_transfers_(size_) {}

  void begin(const Schedule& known, std::int64_t /*work*/, double /*skipped*/) override {
    if (begin_from(known)) begin_walk({known.starts.begin(), known.starts.end()}, known.modes);
  }

  void step() override {
    ++moves;
    const std::vector<ShopMove>& candidates = critical_.list(random_);
    if (candidates.empty() || moves - improved_at_ > kPatience * size_) {
      begin_next_walk();
      return;
    }
    const ShopMove move = choose(candidates);
    if (is_transfer(move) ? transfer(move) : reorder(move)) note_solution();
  }

  [[nodiscard]] std::int64_t least_work() const override {
    constexpr std::int64_t kMovesPerOperation = 4;
    return kMovesPerOperation * size_ * (kPerMove + 3 * std::int64_t{size_});
  }

 private:
  static constexpr std::size_t kTabuSlots = 1U << 14U;
  static constexpr std::int64_t kPerMove = 60;
  static constexpr std::int64_t kTenure = 7;
  static constexpr std::int64_t kPatience = 40;  // moves for each operation
  static constexpr double kNoise = 2;
  static constexpr double kEarlyNoise = 20;

  struct Elite {
    Weight cost = kValueLimit;
    std::vector<std::uint32_t> order = {};
    std::vector<std::uint32_t> modes = {};
  };

  [[nodiscard]] std::int64_t own_work() const override {
    return graph_.work + critical_.work + kPerMove * moves;
  }

  [[nodiscard]] bool is_transfer(const ShopMove& move) const {
    return move.mode != graph_.modes()[move.operation];
  }

  /// The move from which `first` may precede `second` again. Few pairs are tabu at once, so slots are shared.
  std::int64_t& tabu_until(std::uint32_t first, std::uint32_t second) {
    constexpr std::uint32_t kMixer = 0x9e3779b1;
    return tabu_orders_[((first * kMixer >> 12U) + second) % kTabuSlots];
  }

  /// Calls visit(a, b) for each pair that the move puts in the order a, b.
  template <class Visit>
  void each_new_pair(const ShopMove& move, Visit&& visit) const {
    const std::vector<std::uint32_t>& sequence = graph_.sequence(graph_.chosen(move.operation).machine);
    const std::uint32_t from = graph_.slot(move.operation);
    for (std::uint32_t slot = from + 1; slot <= move.slot; ++slot) visit(sequence[slot], move.operation);
    for (std::uint32_t slot = move.slot; slot < from; ++slot) visit(move.operation, sequence[slot]);
  }

  bool is_tabu(const ShopMove& move) {
    if (is_transfer(move)) return tabu_transfers_[move.operation] > moves;
    bool tabu = false;
    each_new_pair(move, [&](std::uint32_t a, std::uint32_t b) { tabu = tabu || tabu_until(a, b) > moves; });
    return tabu;
  }

  // The best move that is not tabu; a reordering that beats the walk's best is allowed anyway (aspiration).
  // A longer duration is added to the estimate, since it takes machine time from every other path too.
  ShopMove choose(const std::vector<ShopMove>& candidates) {
    ShopMove chosen = candidates[random_.below(candidates.size())];
    double least = std::numeric_limits<double>::infinity();
    std::uint32_t ties = 0;
    for (const ShopMove& move : candidates) {
      const Weight slower =
          shop_.alternatives[move.operation][move.mode].duration - graph_.chosen(move.operation).duration;
      const double cost = static_cast<double>(move.estimate) + static_cast<double>(slower);
      if (cost > least || ((move.estimate >= walk_best_.cost || is_transfer(move)) && is_tabu(move)))
        continue;
      ties = cost < least ? 1 : ties + 1;
      least = cost;
      if (ties == 1 || random_.below(ties) == 0) chosen = move;
    }
    return chosen;
  }

  bool reorder(const ShopMove& move) {
    // On a long path many moves change nothing, so escaping takes a longer tenure.
    const std::int64_t until = moves + kTenure + random_.below(kTenure + 2 * critical_.path_length / 5);
    each_new_pair(move, [&](std::uint32_t a, std::uint32_t b) { tabu_until(b, a) = until; });
    return graph_.move(graph_.chosen(move.operation).machine, graph_.slot(move.operation), move.slot);
  }

  bool transfer(const ShopMove& move) {
    tabu_transfers_[move.operation] = moves + 2 + random_.below(1 + 2 * critical_.path_length / 3);
    return !overspends(graph_.modes(), move.operation, move.mode) &&
           graph_.transfer(move.operation, move.mode, move.slot);
  }

  void note_solution() {
    if (graph_.cost() < walk_best_.cost) {
      walk_best_.cost = graph_.cost();
      walk_best_.order = graph_.order();
      walk_best_.modes = graph_.modes();
      improved_at_ = moves;
    }
    offer(graph_.cost(), graph_.order(), graph_.modes());
  }

  void begin_walk(const std::vector<double>& keys, const std::vector<std::uint32_t>& modes) {
    graph_.arrange(order_by(keys), modes);
    graph_.work += 40 * std::int64_t{size_};
    walk_best_.cost = kValueLimit;
    note_solution();
  }

  // As in path relinking, the next walk starts halfway between two elite schedules.
  void begin_next_walk() {
    constexpr std::size_t kElites = 8;
    if (elites_.size() < kElites) {
      elites_.push_back(walk_best_);
    } else if (Elite& worst = *std::ranges::max_element(elites_, {}, &Elite::cost);
               walk_best_.cost < worst.cost &&
               std::ranges::count(elites_, walk_best_.cost, &Elite::cost) == 0) {
      worst = walk_best_;
    }
    std::vector<double> keys(size_);
    std::vector<std::uint32_t> modes(size_);
    const std::size_t one = random_.below(elites_.size());
    const std::size_t other =
        (one + 1 + random_.below(std::max<std::size_t>(elites_.size() - 1, 1))) % elites_.size();
    for (const std::size_t parent : {one, other}) {
      graph_.arrange(elites_[parent].order, elites_[parent].modes);
      for (std::uint32_t operation = 0; operation < keys.size(); ++operation) {
        keys[operation] += static_cast<double>(graph_.head(operation));
        if (parent == one || (graph_.chosen(operation).possible && random_.below(2) == 0))
          modes[operation] = graph_.modes()[operation];
      }
    }
    // Noise of a few durations, and more while the elites are still being gathered.
    const double noise = elites_.size() < kElites ? kEarlyNoise : kNoise;
    for (std::uint32_t operation = 0; operation < keys.size(); ++operation)
      keys[operation] +=
          noise * static_cast<double>(graph_.chosen(operation).duration) * (2 * random_.fraction() - 1);
    begin_walk(keys, modes);
  }

  DisjunctiveGraph graph_;
  CriticalMoves critical_;
  std::vector<std::int64_t> tabu_orders_;
  std::vector<std::int64_t> tabu_transfers_;  // by operation
  Elite walk_best_;
  std::vector<Elite> elites_;  // the best of earlier walks
  std::int64_t improved_at_ = 0;
};

}  // namespace

std::unique_ptr<Improver> make_tabu_search(const Shop& shop, std::uint64_t seed) {
  // A move costs a pass over all operations, so on larger shops the sweeps always do better.
  constexpr std::size_t kMostOperations = 3000;
  return shop.alternatives.size() <= kMostOperations ? std::make_unique<TabuSearch>(shop, seed) : nullptr;
}

}  // namespace utvpi::detail::solver
