// Frees the variables whose row, column or value is nearest to that of a random one.
#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

namespace {

std::vector<double> nearby(Selection<VariableCandidate>& selection, double VariableCandidate::*key) {
  const double centre = selection.any_candidate().*key;
  return selection.distances([&](const VariableCandidate& each) { return std::abs(each.*key - centre); });
}

}  // namespace

std::vector<double> nearby_rows(Selection<VariableCandidate>& selection) {
  return nearby(selection, &VariableCandidate::row);
}

std::vector<double> nearby_columns(Selection<VariableCandidate>& selection) {
  return nearby(selection, &VariableCandidate::column);
}

std::vector<double> nearby_values(Selection<VariableCandidate>& selection) {
  return nearby(selection, &VariableCandidate::value);
}

}  // namespace utvpi::detail::solver
