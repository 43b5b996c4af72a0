// The interface of a search that takes turns with a worker's CDCL search, on the same thread.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "solver/portfolio/exchange.hpp"
#include "solver/support/allocator.hpp"

namespace utvpi::detail::solver {

class Worker;

class Subsolver {
 public:
  /// What the worker's own solver did in the turn is left out.
  struct Turn {
    std::int64_t work = 0;
    Gain gain = {};
  };

  virtual ~Subsolver() = default;

  [[nodiscard]] virtual Priority priority() const = 0;
  /// What its first turn costs before it searches at all. It waits until it has that much credit.
  [[nodiscard]] virtual std::int64_t setup_work() const = 0;
  /// It need not wait for the CDCL search to warm up, and has the first turn.
  [[nodiscard]] virtual bool goes_first() const { return false; }
  /// Goes on for about that much work, or until the exchange has an outcome.
  virtual Turn run(std::int64_t work) = 0;
};

/// Returns null where the search is switched off, or has nothing to work on. Making one costs little.
using SubsolverMaker = std::unique_ptr<Subsolver>(Worker&);
SubsolverMaker make_external_turns;
SubsolverMaker make_local_search;
SubsolverMaker make_value_lns;
SubsolverMaker make_partial_order_lns;
SubsolverMaker make_cores;

inline constexpr std::array kSubsolvers{make_external_turns, make_local_search, make_value_lns,
                                        make_partial_order_lns, make_cores};

/// These return once the exchange has an outcome.
void take_turns(Worker& worker);
void run_external_alone(const SearchOptions& options, Exchange& exchange);

}  // namespace utvpi::detail::solver
