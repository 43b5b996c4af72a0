// The annotations of the solve item, checked and put into one form.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "flatzinc/model.hpp"
#include "flatzinc/options.hpp"
#include "solver/model/search_annotation.hpp"

namespace utvpi::detail::flatzinc {

using solver::Merit;
using solver::Strategy;
using solver::ValueChoice;

struct SearchAnnotation {
  std::vector<int> variables;
  Strategy strategy;
};

/// One value of a warm start.
struct Hint {
  int variable;
  Value value;  // a literal of the variable's type
};

/// `relax_and_reconstruct`: LNS in which each variable keeps its value in the incumbent with that
/// probability.
struct Neighbourhood {
  std::vector<int> variables;
  int percent_kept;
};

struct Annotations {
  std::vector<SearchAnnotation> searches;  // in order; empty if the model leaves the search to the solver
  std::optional<Strategy> int_default;
  std::optional<Strategy> bool_default;
  std::optional<Strategy> float_default;
  std::optional<Strategy> set_default;
  std::optional<Restarts> restarts;
  std::vector<Hint> warm_start;
  std::optional<Neighbourhood> neighbourhood;
  bool on_restart = false;  // the model steers the search through the functions of on_restart.mzn
  std::vector<std::string> warnings;
};

inline bool follows_annotation(const Annotations& annotations, const Options& options) {
  return !annotations.searches.empty() && !options.free_search;
}

/// Throws InputError for an ill-formed annotation. An unknown one gets a warning.
Annotations read_annotations(const Model& model);

}  // namespace utvpi::detail::flatzinc
