// The encodings of the counting constraints, mostly as sums of value literals.
#include "solver/model/kinds/counting.hpp"

#include <algorithm>

#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/tasks.hpp"

namespace utvpi::detail::solver {
namespace {

// Whether each value of each item can have a literal. The more items, the more values each may have.
bool can_list(const Encoder& encoder, const Views& items) {
  constexpr std::int64_t kItemsPerShare = 64;
  const Parameters& parameters = encoder.parameters;
  const std::int64_t count = std::max<std::int64_t>(std::ssize(items), 1);
  const std::int64_t most =
      std::min(parameters.narrow_values * (1 + count / kItemsPerShare), parameters.most_literals / count);
  return std::all_of(items.begin(), items.end(), [&](View item) { return encoder.has_at_most(item, most); });
}

std::map<Wide, Literals> by_value(Encoder& encoder, const Views& items) {
  std::map<Wide, Literals> takers;
  for (const View item : items) {
    const Values values = encoder.values(item);
    for (std::size_t i = 0; i < values.size(); ++i) takers[values.value(i)].push_back(values.literal(i));
  }
  return takers;
}

// MiniZinc writes a resource of unit tasks as all_different.
void separate_as_tasks(Encoder& encoder, const Views& items, std::optional<Weight> exempt) {
  kinds::Tasks tasks;
  for (const View item : items)
    tasks.push_back({item, constant_view(1), exempt ? !encoder.equals(item, *exempt) : kTrue});
  kinds::Cumulative{std::move(tasks), constant_view(1)}.encode(encoder);
}

/// For each item, whether it has the value.
Literals occurrences(Encoder& encoder, const Views& items, View value) {
  Literals all;
  for (const View item : items) all.push_back(encoder.equals(item, value));
  return all;
}

/// The number of literals that hold, less `count`.
LinearSum surplus(Encoder& encoder, const Literals& literals, View count) {
  LinearSum terms{{-1, count}};
  for (const Literal literal : literals) terms.push_back({1, encoder.indicator(literal)});
  return terms;
}

}  // namespace

void kinds::AllDifferent::encode(Encoder& encoder) const {
  if (items.size() < 2) return;
  if (!can_list(encoder, items)) return separate_as_tasks(encoder, items, exempt);
  const std::map<Wide, Literals> takers = by_value(encoder, items);
  if (!exempt && takers.size() < items.size()) return encoder.clause({});
  if (!exempt) encoder.problem.distinct.push_back(items);
  for (const auto& [value, literals] : takers) {
    if (value != exempt) encoder.at_most_one(literals);
    if (!exempt && takers.size() == items.size()) encoder.clause(literals);
  }
}

void kinds::Count::encode(Encoder& encoder, Control control) const {
  const Literals taken = occurrences(encoder, items, value);
  if (sense == Sense::AtLeast && count == constant_view(1)) return encoder.any_of(taken, control);
  const LinearSum terms = surplus(encoder, taken, count);
  if (sense == Sense::AtLeast) return encoder.linear(terms, Relation::AtMost, -1, !control);
  encoder.linear(terms, sense == Sense::AtMost ? Relation::AtMost : Relation::Equal, 0, control);
}

void kinds::GlobalCardinality::encode(Encoder& encoder) const {
  std::map<Weight, View> count_of;
  for (std::size_t i = 0; i < cover.size(); ++i) {
    const View count = least[i] == most[i]
                           ? least[i]
                           : encoder.add_integer(std::max<Wide>(least[i].offset, 0),
                                                 std::min<Wide>(most[i].offset, items.size()));
    const auto [known, fresh] = count_of.try_emplace(cover[i], count);
    if (fresh) Count{items, constant_view(cover[i]), Count::Sense::Exactly, count}.encode(encoder, kAlways);
    encoder.equate(known->second, count);
  }
  // Implied sums: none of those above says that an item is counted at most once.
  LinearSum total;
  LinearSum negated;
  for (const auto& [value, count] : count_of) {
    total.push_back({1, count});
    negated.push_back({-1, count});
  }
  const auto is_covered = [&](View item) {
    const auto has = [&](const auto& each) { return encoder.equals(item, each.first) != kFalse; };
    return std::count_if(count_of.begin(), count_of.end(), has) == encoder.problem.count_values(item.node);
  };
  encoder.linear(total, Relation::AtMost, std::ssize(items));
  encoder.linear(negated, Relation::AtMost, -std::count_if(items.begin(), items.end(), is_covered));
}

void kinds::NValue::encode(Encoder& encoder) const {
  Literals distinct;
  if (can_list(encoder, items)) {
    for (const auto& [value, takers] : by_value(encoder, items))
      distinct.push_back(encoder.disjunction(takers));
  } else {
    for (auto item = items.begin(); item != items.end(); ++item)
      distinct.push_back(!encoder.disjunction(occurrences(encoder, {items.begin(), item}, *item)));
  }
  encoder.confine(count, items.empty() ? 0 : 1, std::ssize(items));
  encoder.linear(surplus(encoder, distinct, count), Relation::Equal, 0);
}

void kinds::BinPacking::encode(Encoder& encoder) const {
  Wide total = 0;
  for (std::size_t item = 0; item < bins.size(); ++item) {
    encoder.confine(bins[item], 0, std::ssize(loads) - 1);
    total += weights[item];
  }
  LinearSum all;
  for (Weight bin = 0; bin < std::ssize(loads); ++bin) {
    LinearSum content{{-1, loads[bin]}};
    for (std::size_t item = 0; item < bins.size(); ++item)
      content.push_back({weights[item], encoder.indicator(encoder.equals(bins[item], bin))});
    encoder.linear(content, Relation::Equal, 0);
    all.push_back({1, loads[bin]});
  }
  encoder.linear(all, Relation::Equal, total);
}

}  // namespace utvpi::detail::solver
