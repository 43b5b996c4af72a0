#include "solver/encodings/spans.hpp"

#include "solver/constraints/choice.hpp"

namespace utvpi::detail::solver {
namespace {

// Returns the presences of the parts.
Literals tie_presences(Encoder& encoder, const TaskViews& whole, const std::vector<TaskViews>& parts) {
  Literals presences;
  for (const TaskViews& part : parts) presences.push_back(part.present);
  encoder.any_of(presences, {whole.present, !whole.present});
  encoder.clause({whole.present, whole.duration.at_least(0)});
  encoder.clause({whole.present, whole.duration.at_most(0)});
  return presences;
}

// If the whole is present, `result` is the greatest of the values whose parts are.
void bound_by_present(Encoder& encoder, View result, Literal whole_present, const Views& values,
                      const Literals& presences) {
  std::vector<Choice::Option> options;
  Literals reached{!whole_present};
  for (std::size_t i = 0; i < values.size(); ++i) {
    encoder.ordered(presences[i], values[i], result);
    reached.push_back(encoder.problem.add_boolean());
    encoder.ordered(reached.back(), result, values[i]);
    encoder.clause({!reached.back(), presences[i]});
    options.push_back({presences[i], values[i].node, values[i].offset - result.offset});
  }
  encoder.clause(std::move(reached));
  if (encoder.problem.holds(whole_present)) encoder.problem.add(Choice(result.node, std::move(options)));
}

}  // namespace

void encode_span(Encoder& encoder, const TaskViews& whole, const std::vector<TaskViews>& parts) {
  const Literals presences = tie_presences(encoder, whole, parts);
  if (parts.empty()) return;
  Views negated_starts;
  Views ends;
  for (const TaskViews& part : parts) {
    negated_starts.push_back(-part.start);
    ends.push_back(encoder.sum_of(part.start, part.duration));
  }
  bound_by_present(encoder, -whole.start, whole.present, negated_starts, presences);
  bound_by_present(encoder, encoder.sum_of(whole.start, whole.duration), whole.present, ends, presences);
}

void encode_alternative(Encoder& encoder, const TaskViews& whole, const std::vector<TaskViews>& parts) {
  encoder.at_most_one(tie_presences(encoder, whole, parts));
  std::vector<Choice::Option> longest;
  std::vector<Choice::Option> shortest;
  for (const auto& [start, duration, demand, present] : parts) {
    encoder.ordered(present, start, whole.start);
    encoder.ordered(present, whole.start, start);
    encoder.ordered(present, duration, whole.duration);
    encoder.ordered(present, whole.duration, duration);
    longest.push_back({present, duration.node, duration.offset - whole.duration.offset});
    shortest.push_back({present, opposite(duration.node), whole.duration.offset - duration.offset});
  }
  if (parts.size() < 2 || !encoder.problem.holds(whole.present) || encoder.is_fixed(whole.duration)) return;
  encoder.problem.add(Choice(whole.duration.node, std::move(longest)));
  encoder.problem.add(Choice(opposite(whole.duration.node), std::move(shortest)));
}

}  // namespace utvpi::detail::solver
