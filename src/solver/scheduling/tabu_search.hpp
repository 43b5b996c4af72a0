// Tabu search for job shops. It moves operations within the blocks of a critical path, and proves nothing.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "solver/core/state.hpp"
#include "solver/scheduling/shop.hpp"

namespace utvpi::detail::solver {

class TabuSearch {
 public:
  /// Null unless the problem is a job shop.
  static std::unique_ptr<TabuSearch> make(const Problem& problem, std::uint64_t seed);
  TabuSearch(Shop shop, const std::vector<std::uint32_t>& order, std::uint64_t seed);

  /// Searches for about `effort` work, or until the cost is `floor`. If its best schedule then costs at most
  /// `ceiling`, returns bounds that fix the starts to it.
  std::optional<Literals> improve(Weight floor, Weight ceiling, std::int64_t effort);
  /// Goes on from this solution if it is better than any seen.
  void adopt(const Assignment& values);

  /// In the units of `Inference::work`.
  [[nodiscard]] std::int64_t work() const { return moves_ * work_per_move(); }
  /// What a first descent takes.
  [[nodiscard]] std::int64_t opening_work() const;
  [[nodiscard]] std::int64_t moves() const { return moves_; }

 private:
  struct Move {
    std::uint32_t machine;
    std::uint32_t from;
    std::uint32_t to;
  };

  struct Elite {
    Weight cost;
    std::vector<std::uint32_t> order;
  };

  [[nodiscard]] std::int64_t work_per_move() const;
  void step();
  void list_moves();
  void list_block_moves(std::uint32_t machine, std::uint32_t first, std::uint32_t last);
  [[nodiscard]] bool surely_acyclic(const Move& move) const;
  Weight estimate(const Move& move);
  /// When `first` may again come before `second`.
  std::int64_t& banned_until(std::uint32_t first, std::uint32_t second) {
    return bans_[ban_row_[first] + ban_column_[second]];
  }
  template <class Visit>
  void each_new_pair(const Move& move, Visit&& visit) const;
  void note_schedule();
  void start_next_walk();

  Shop shop_;
  Schedule schedule_;
  std::mt19937_64 random_;
  std::vector<Move> candidates_;
  std::vector<std::int64_t> bans_;
  std::vector<std::size_t> ban_row_;
  std::vector<std::uint32_t> ban_column_;
  Elite best_;
  Elite walk_best_;            // of the current walk
  std::vector<Elite> elites_;  // the best of earlier walks
  std::int64_t moves_ = 0;
  std::int64_t improved_at_ = 0;
};

}  // namespace utvpi::detail::solver
