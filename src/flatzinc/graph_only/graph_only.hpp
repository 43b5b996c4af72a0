// What the driver can answer from the graph alone, before any Gecode space is built.
#pragma once

#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "flatzinc/reporter.hpp"
#include "flatzinc/search/annotations.hpp"

namespace utvpi::detail::flatzinc {

/// --explain. Ends the run if the UTVPI constraints and bounds conflict. Otherwise it arranges for a later
/// proof of unsatisfiability to say that they do not.
void explain_from_graph(const Model& model, Reporter& reporter);

/// Ends the run if the model is nothing but a graph and the user has not asked for a search.
void solve_from_graph(const Model& model, const Annotations& annotations, const Options& options,
                      Reporter& reporter);

}  // namespace utvpi::detail::flatzinc
