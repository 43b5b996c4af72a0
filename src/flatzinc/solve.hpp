// Chooses a search for a model and runs it.
#pragma once

#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reporter.hpp"

namespace utvpi::detail::flatzinc {

/// Ends the process through `reporter`. Throws InputError.
[[noreturn]] void solve(const Model& model, const Options& options, Reporter& reporter);

}  // namespace utvpi::detail::flatzinc
