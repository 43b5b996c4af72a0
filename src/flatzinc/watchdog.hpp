// Ends the run from a thread of its own, so that neither reading nor propagation can delay it.
#pragma once

#include "flatzinc/options.hpp"
#include "flatzinc/reporter.hpp"

namespace utvpi::detail::flatzinc {

/// Watches the time limit, SIGINT, SIGTERM and the memory in use. Call it before any other thread starts,
/// because threads inherit the signals that it blocks.
void start_watchdog(const Options& options, Reporter& reporter);

}  // namespace utvpi::detail::flatzinc
