// Frees any variables: all are equally near, and ties are broken at random.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

std::vector<double> random_variables(Selection<VariableCandidate>& selection) {
  return std::vector<double>(selection.candidates.size());
}

}  // namespace utvpi::detail::solver
