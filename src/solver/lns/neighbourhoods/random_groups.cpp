// Frees whole rows, whole columns, or all the variables that have one value, such as the items of some bins.
#include <unordered_map>

#include "solver/lns/neighbourhood.hpp"

namespace utvpi::detail::solver {

namespace {

std::vector<double> random_groups(Selection<VariableCandidate>& selection, double VariableCandidate::*key) {
  std::unordered_map<double, double> drawn;  // by key
  return selection.distances([&](const VariableCandidate& each) {
    return drawn.try_emplace(each.*key, selection.any_fraction()).first->second;
  });
}

}  // namespace

std::vector<double> random_rows(Selection<VariableCandidate>& selection) {
  return random_groups(selection, &VariableCandidate::row);
}

std::vector<double> random_columns(Selection<VariableCandidate>& selection) {
  return random_groups(selection, &VariableCandidate::column);
}

std::vector<double> random_values(Selection<VariableCandidate>& selection) {
  return random_groups(selection, &VariableCandidate::value);
}

}  // namespace utvpi::detail::solver
