// The search that runs any model: Gecode's, with the UTVPI propagator.
#pragma once

#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reporter.hpp"
#include "flatzinc/search/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// Ends the process through `reporter`. Throws InputError.
[[noreturn]] void search_with_gecode(const Model& model, const Annotations& annotations,
                                     const Options& options, Reporter& reporter);

}  // namespace utvpi::detail::flatzinc
