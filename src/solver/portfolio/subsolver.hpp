// The interface of a search that shares a thread with a worker.
#pragma once

#include <array>
#include <memory>

#include "solver/portfolio/exchange.hpp"

namespace utvpi::detail::solver {

class Worker;

class Subsolver {
 public:
  struct Turn {
    std::int64_t work = 0;
    double gain = 0;  // by how much it improved the objective
  };

  virtual ~Subsolver() = default;
  /// The work that it deserves for each unit of the worker's, before gains are counted. With 0 it sits out.
  [[nodiscard]] virtual double promise() const = 0;
  [[nodiscard]] virtual bool goes_first() const { return false; }
  /// The share of the thread that it gets whatever the others do.
  [[nodiscard]] virtual double reserved() const { return 0; }
  /// Goes on for about that much work, or until the exchange has an outcome.
  virtual Turn run(std::int64_t work) = 0;
};

/// Returns null where the worker's problem gives the search nothing to work on. Making one costs little.
using SubsolverMaker = std::unique_ptr<Subsolver>(Worker&);

SubsolverMaker make_guest_turns;
SubsolverMaker make_planning;
SubsolverMaker make_neighbourhoods;
SubsolverMaker make_order_rounds;
SubsolverMaker make_cores;

inline constexpr std::array kSubsolvers{make_guest_turns, make_planning, make_neighbourhoods,
                                        make_order_rounds, make_cores};

/// These return once the exchange has an outcome.
void take_turns(Worker& worker);
void run_guest_alone(const SearchOptions& options, Exchange& exchange);

}  // namespace utvpi::detail::solver
