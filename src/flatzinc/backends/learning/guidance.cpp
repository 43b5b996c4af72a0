#include "flatzinc/backends/learning/guidance.hpp"

#include <algorithm>

namespace utvpi::detail::flatzinc {
namespace {

/// The annotations' searches, and then one for each type that has a default.
std::vector<SearchAnnotation> all_searches(const Model& model, const Annotations& annotations) {
  using Type = Variable::Type;
  std::vector<SearchAnnotation> searches = annotations.searches;
  for (const auto& [type, strategy] :
       {std::pair(Type::Int, annotations.int_default), std::pair(Type::Bool, annotations.bool_default),
        std::pair(Type::Set, annotations.set_default)}) {
    if (!strategy) continue;
    searches.push_back({{}, *strategy});
    // In the order of Gecode's search.
    for (int variable = static_cast<int>(model.variables.size()); variable-- > 0;) {
      const bool is_objective =
          model.goal != Goal::Satisfy && model.objective.is_variable() && model.objective.number == variable;
      const Variable& declared = model.variables[variable];
      if (declared.type == type && !declared.introduced && !is_objective)
        searches.back().variables.push_back(variable);
    }
  }
  return searches;
}

using Position = std::pair<float, float>;  // a row and a column

float fraction(std::size_t part, std::size_t whole) {
  return static_cast<float>(part) / static_cast<float>(whole);
}

std::vector<std::optional<Position>> places_in_output(const Model& model) {
  std::vector<std::optional<Position>> places(model.variables.size());
  for (const Output& output : model.outputs) {
    if (output.index_sets.empty()) continue;
    const std::span<const Value> items = model.items(output.value);
    const auto extent = [&](std::size_t axis) {
      return static_cast<std::size_t>(output.index_sets[axis].max - output.index_sets[axis].min + 1);
    };
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!items[i].is_variable() || places[items[i].number]) continue;
      const std::size_t per_row = items.size() / extent(0);
      const float row = fraction(i / per_row, extent(0));
      places[items[i].number] = Position{row, output.index_sets.size() == 1
                                                  ? row
                                                  : fraction(i % per_row / (per_row / extent(1)), extent(1))};
    }
  }
  return places;
}

}  // namespace

void add_search_annotations(const Model& model, const Annotations& annotations,
                            const SolverVariables& variables, solver::Model& target) {
  const std::vector<SearchAnnotation> searches = all_searches(model, annotations);
  if (searches.empty()) return;
  std::vector<int> degrees(model.variables.size());
  const auto asks_degree = [](const SearchAnnotation& search) {
    return search.strategy.merit >= Merit::Degree;
  };
  if (std::any_of(searches.begin(), searches.end(), asks_degree)) {
    for (const Constraint& constraint : model.constraints) {
      Arguments(model, constraint).for_each([&](Value value) {
        if (value.is_variable()) ++degrees[value.number];
      });
    }
  }
  for (const auto& [searched, strategy] : searches) {
    solver::SearchAnnotation annotation{{}, strategy};
    for (const int variable : searched) {
      annotation.targets.push_back({variables.views[variable], {}, degrees[variable]});
      if (model.variables[variable].type != Variable::Type::Set) continue;
      for (const auto& [members, held] : variables.sets.at(variable))
        annotation.targets.back().members.push_back({members.min, held});
    }
    target.annotations.push_back(std::move(annotation));
  }
}

void add_decisions(const Model& model, const Annotations& annotations, const SolverVariables& variables,
                   solver::Model& target) {
  std::vector<std::optional<Position>> places = places_in_output(model);
  std::vector<int> index_of(target.variable_count(), -1);
  const auto add = [&](const std::vector<int>& list, bool solver::Decision::*role) {
    for (std::size_t i = 0; i < list.size(); ++i) {
      const float along = fraction(i, list.size());
      const auto [row, column] = places[list[i]].value_or(Position{along, along});
      const auto set = variables.sets.find(list[i]);
      std::size_t member = 0;
      for_each_node(variables, list[i], [&, row = row, column = column](Node node) {
        int& index = index_of[variable_of(node)];
        if (index < 0) {
          index = static_cast<int>(target.decisions.size());
          target.decisions.push_back(
              {node, row, set == variables.sets.end() ? column : fraction(member, set->second.size()), false,
               false});
        }
        ++member;
        if (role != nullptr) target.decisions[index].*role = true;
      });
    }
  };
  for (const SearchAnnotation& search : annotations.searches)
    add(search.variables, &solver::Decision::searched);
  if (annotations.neighbourhood) add(annotations.neighbourhood->variables, &solver::Decision::relaxed);
  // The declared variables that nothing defines or, failing those, the introduced ones.
  std::vector<int> own;
  for (const bool takes_introduced : {false, true}) {
    for (int variable = 0; variable < std::ssize(model.variables); ++variable) {
      const Variable& declared = model.variables[variable];
      if (!declared.defined && (takes_introduced || !declared.introduced)) own.push_back(variable);
    }
    if (!own.empty()) break;
  }
  add(own, nullptr);
}

bool searches_only_output(const Model& model, const Annotations& annotations) {
  const std::vector<SearchAnnotation> searches = all_searches(model, annotations);
  return std::all_of(searches.begin(), searches.end(), [&](const SearchAnnotation& search) {
    return std::all_of(search.variables.begin(), search.variables.end(),
                       [&](int each) { return model.variables[each].output; });
  });
}

}  // namespace utvpi::detail::flatzinc
