// The moves that could shorten one critical path of a disjunctive graph, each with an estimated makespan.
#pragma once

#include <vector>

#include "solver/local_search/schedules/disjunctive_graph.hpp"
#include "solver/local_search/schedules/improver.hpp"

namespace utvpi::detail::solver {

struct ShopMove {
  std::uint32_t operation;
  std::uint32_t mode;
  std::uint32_t slot;  // that it will have on that mode's machine
  Weight estimate;     // of the longest path through the operations that change place
};

class CriticalMoves {
 public:
  CriticalMoves(const Shop& shop, const DisjunctiveGraph& graph) : shop_(shop), graph_(graph) {}

  const std::vector<ShopMove>& list(RandomGenerator& random);

  std::int64_t work = 0;
  std::size_t path_length = 0;

 private:
  void list_block(std::uint32_t machine, std::uint32_t first, std::uint32_t last);
  void list_transfers(std::uint32_t operation);
  [[nodiscard]] bool surely_acyclic(std::uint32_t moved, std::uint32_t passed) const;
  Weight estimate(std::uint32_t machine, std::uint32_t from, std::uint32_t to);

  const Shop& shop_;
  const DisjunctiveGraph& graph_;
  std::vector<ShopMove> moves_;
};

}  // namespace utvpi::detail::solver
