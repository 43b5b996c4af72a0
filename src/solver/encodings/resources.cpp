#include "solver/encodings/resources.hpp"

#include <algorithm>

#include "solver/constraints/cumulative.hpp"
#include "solver/structure/orderings.hpp"

namespace utvpi::detail::solver {
namespace {

std::vector<Task> tasks_for(Encoder& encoder, const std::vector<TaskViews>& tasks) {
  std::vector<Task> all;
  for (const auto& [start, duration, demand, present] : tasks) {
    encoder.clause({duration.at_least(0)});
    encoder.clause({demand.at_least(0)});
    all.push_back({encoder.node_for(start), encoder.node_for(duration), encoder.node_for(demand), present});
  }
  return all;
}

}  // namespace

void encode_disjunctive(Encoder& encoder, std::vector<TaskViews> tasks, bool strict) {
  for (TaskViews& task : tasks) task.demand = constant_view(1);
  const auto lasts = [&](const TaskViews& task) { return encoder.problem.least(task.duration) > 0; };
  if (!strict || std::all_of(tasks.begin(), tasks.end(), lasts))
    return encode_cumulative(encoder, tasks, constant_view(1));
  std::optional<PairOrderer>& orderer = encoder.shared<std::optional<PairOrderer>>();
  if (!orderer) orderer.emplace(encoder.problem);
  const std::vector<Task> all = tasks_for(encoder, tasks);
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) orderer->separate(all[j], all[i], true);
  }
  orderer->add_machine(all);
}

void encode_cumulative(Encoder& encoder, const std::vector<TaskViews>& tasks, View capacity) {
  if (tasks.empty()) return;
  encoder.clause({capacity.at_least(0)});
  std::vector<Task> all = tasks_for(encoder, tasks);
  Wide demands = 0;
  for (const Task& task : all) demands += encoder.problem.upper(task.demand);
  if (demands > kValueLimit) throw TooLarge("the demands together can pass 62 bits");
  encoder.problem.add(Cumulative(std::move(all), encoder.node_for(capacity)));
}

}  // namespace utvpi::detail::solver
