#include "solver/local_search/schedules/lists.hpp"

#include <algorithm>

#include "engine/graph.hpp"
#include "engine/heap.hpp"
#include "engine/interruption.hpp"

namespace utvpi::detail::solver {

ActivityGroups single_blocks(const SchedulingInstance& instance) {
  ActivityGroups blocks(instance.activities.size());
  for (std::uint32_t activity = 0; activity < blocks.size(); ++activity) {
    interruption_point();
    blocks[activity] = {activity};
  }
  return blocks;
}

std::vector<std::uint32_t> list_by_keys(const SchedulingInstance& instance, const ActivityGroups& blocks,
                                        const std::vector<double>& keys) {
  std::vector<std::uint32_t> block_of(keys.size());
  std::vector<double> means(blocks.size());
  for (std::uint32_t block = 0; block < blocks.size(); ++block) {
    for (const std::uint32_t activity : blocks[block]) {
      block_of[activity] = block;
      means[block] += keys[activity] / static_cast<double>(blocks[block].size());
    }
  }
  Graph<std::uint32_t> after(blocks.size());
  std::vector<std::uint32_t> awaited(blocks.size());
  for (const SchedulingInstance::TimeLag& link : instance.min_lags) {
    if (block_of[link.earlier] == block_of[link.later]) continue;
    after.add_permanent(block_of[link.earlier], block_of[link.later]);
    ++awaited[block_of[link.later]];
  }
  Heap<double> ready;
  ready.grow_to(blocks.size());
  for (std::uint32_t block = 0; block < blocks.size(); ++block) {
    if (awaited[block] == 0) ready.lower_to(block, means[block]);
  }
  std::vector<std::uint32_t> list;
  while (!ready.empty()) {
    interruption_point();
    for (const std::uint32_t later : after.out(list.emplace_back(ready.pop().item))) {
      if (--awaited[later] == 0) ready.lower_to(later, means[later]);
    }
  }
  return list;
}

std::vector<std::vector<double>> priority_rules(const SchedulingInstance& instance) {
  std::vector<double> work_left;
  std::vector<double> latest;
  std::vector<double> earliest;
  for (const SchedulingInstance::Activity& activity : instance.activities) {
    const SchedulingInstance::Mode& mode = activity.modes.front();
    work_left.push_back(-static_cast<double>(mode.length));
    latest.push_back(static_cast<double>(mode.deadline));
    earliest.push_back(static_cast<double>(mode.release));
  }
  const auto lag = [](const SchedulingInstance::TimeLag& link) {
    return static_cast<double>(*std::min_element(link.lags.begin(), link.lags.end()));
  };
  for (const SchedulingInstance::TimeLag& link : instance.min_lags)
    earliest[link.later] = std::max(earliest[link.later], earliest[link.earlier] + lag(link));
  for (auto link = instance.min_lags.rbegin(); link != instance.min_lags.rend(); ++link) {
    for (std::vector<double>* keys : {&work_left, &latest})
      (*keys)[link->earlier] = std::min((*keys)[link->earlier], (*keys)[link->later] - lag(*link));
  }
  return {work_left, latest, earliest};
}

}  // namespace utvpi::detail::solver
