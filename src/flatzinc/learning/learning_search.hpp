// The learning search as the driver sees it.
#pragma once

#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reporter.hpp"
#include "flatzinc/search/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// Ends the process through `reporter`, or returns if Gecode is to search instead or go on from here.
void try_learning_search(const Model& model, const Annotations& annotations, const Options& options,
                         Reporter& reporter);

}  // namespace utvpi::detail::flatzinc
