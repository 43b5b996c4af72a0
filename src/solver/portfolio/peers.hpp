// The searches of other processes on the same problem.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

struct SharedClause {
  Literals literals;
  int lbd;
};
using SharedClauses = std::vector<SharedClause>;

/// Keeps the `count` best clauses, sorted best first.
void keep_best(SharedClauses& clauses, std::size_t count);

/// The literals for cube splitting. A higher version replaces a lower one.
struct Splits {
  std::int64_t version = 0;
  Literals literals = {};
};

/// The bound, the clauses and `exhausted` may assume an objective better than the incumbent's. So they must
/// never be passed on ahead of the incumbent.
struct Findings {
  std::optional<Assignment> solution = {};
  std::optional<Weight> bound = {};
  SharedClauses clauses = {};
  std::optional<Splits> splits = {};
  bool exhausted = false;
};

inline constexpr std::string_view kFoundElsewhere = "another process";

/// Totals since the search began.
struct Effort {
  std::int64_t decisions = 0;
  std::int64_t conflicts = 0;
  std::int64_t work = 0;
};

/// Any thread may call it.
class Peers {
 public:
  using Delivery = std::function<void(const Assignment&)>;

  Peers(unsigned rank, unsigned size) : rank(rank), size(size) {}

  /// In the first process: makes the others start on its model.
  virtual void summon() = 0;
  /// The problem is presolved, and lives until the end.
  virtual void join(const Problem& problem, Delivery deliver) = 0;
  /// Hands over this process's findings and returns those of the others, without waiting.
  virtual Findings trade(Findings own, const Effort& effort) = 0;
  /// In the first process: waits briefly for solutions in transit, and delivers the best of all.
  virtual void gather() = 0;

  const unsigned rank;
  const unsigned size;

 protected:
  ~Peers() = default;
};

}  // namespace utvpi::detail::solver
