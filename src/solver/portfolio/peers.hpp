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

/// Leaves the best so many, and those in order.
void keep_best(SharedClauses& clauses, std::size_t count);

/// The literals on which the workers part ways. A higher version replaces a lower one.
struct Splits {
  std::int64_t version = 0;
  Literals literals = {};
};

/// All but the solution may rest on there being none as good as the best so far. So none of it may be passed
/// on ahead of that one.
struct Findings {
  std::optional<Assignment> solution = {};
  std::optional<Weight> bound = {};
  SharedClauses clauses = {};
  std::optional<Splits> splits = {};
  bool exhausted = false;
};

inline constexpr std::string_view kFoundElsewhere = "another process";

/// Totals.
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

  /// The first process has the others start on its model.
  virtual void summon() = 0;
  /// The problem is presolved, and lives until the end.
  virtual void join(const Problem& problem, Delivery deliver) = 0;
  /// Gives its own news and returns that of the others, without waiting for them.
  virtual Findings trade(Findings own, const Effort& effort) = 0;
  /// The first process is delivered the best solution of all, after a moment for those on their way.
  virtual void gather() = 0;

  const unsigned rank;
  const unsigned size;

 protected:
  ~Peers() = default;
};

}  // namespace utvpi::detail::solver
