// Frees variables that follow each other in the model.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> array_segment(Selection<VariableCandidate>& selection) {
  const VariableCandidate& centre = selection.any_candidate();
  return selection.distances([&](const VariableCandidate& each) { return std::abs(&each - &centre); });
}

}  // namespace utvpi::detail::solver
