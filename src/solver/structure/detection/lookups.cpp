// Finds the times that a permutation chooses among others, as in start[job[1]].
#include <map>

#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {

void find_lookups(Draft& draft) {
  const SchedulingInstance& instance = draft.instance;
  std::vector<bool> permuted(instance.selectors.size());
  for (std::size_t selector = 0; selector < permuted.size(); ++selector)
    permuted[selector] = instance.selectors[selector].follows;
  for (const SchedulingInstance::Permutation& permutation : instance.permutations) {
    for (const std::uint32_t selector : permutation.selectors) permuted[selector] = true;
  }
  struct Choice {
    std::uint32_t row;
    View view;
  };
  // By result, selector and option.
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::map<std::uint32_t, Choice>> found;
  for (std::uint32_t index = 0; index < draft.row_index.rows.size(); ++index) {
    interruption_point();
    const IndexedRow& row = draft.row_index.rows[index];
    const std::uint32_t selector = draft.of(row.guard.node).selector;
    if (selector == Draft::kNone || !permuted[selector] || !row.is_equation()) continue;
    const std::optional<Precedence> equal = draft.precedence(row);
    if (!equal || !equal->lag.sum.empty()) continue;
    const std::size_t options = instance.selectors[selector].options.size();
    draft.spend(static_cast<std::int64_t>(options / 4));
    std::uint32_t& option = draft.picks[selector];
    for (option = 0; option < options; ++option) {
      if (!draft.holds(row.guard)) continue;
      found[{equal->later, selector}].emplace(option,
                                              Choice{index, {plus(equal->earlier), equal->lag.constant}});
    }
    option = 0;
  }
  for (const auto& [key, choices] : found) {
    Draft::Variable& result = draft.variables[key.first];
    if (choices.size() < instance.selectors[key.second].options.size() || result.chooser != Draft::kNone)
      continue;
    result.chooser = key.second;
    for (const auto& [option, choice] : choices) {
      result.choices.push_back(choice.view);
      draft.row_index.cover(choice.row);
    }
  }
}

}  // namespace utvpi::detail::solver
