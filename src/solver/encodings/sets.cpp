#include "solver/encodings/sets.hpp"

#include <algorithm>

#include "solver/encodings/element.hpp"

namespace utvpi::detail::solver {

Literal holds_member(const Set& set, Wide member) {
  const auto piece = std::partition_point(set.begin(), set.end(),
                                          [&](const Piece& each) { return each.members.max < member; });
  return piece != set.end() && piece->members.min <= member ? piece->held : kFalse;
}

Literals members_from(Encoder& encoder, const Set& set, Wide first, std::size_t count) {
  const Wide end = first + static_cast<Wide>(count);
  for (const auto& [members, held] : set) {
    if (members.min < first || members.max >= end) encoder.clause({!held});
  }
  Literals all;
  for (Wide member = first; member < end; ++member) all.push_back(holds_member(set, member));
  return all;
}

void for_each_stretch(const Sets& sets, const std::function<void(Interval, const Literals&)>& visit) {
  std::vector<Weight> cuts;
  for (const Set& set : sets) {
    for (const Piece& piece : set) cuts.insert(cuts.end(), {piece.members.min, piece.members.max + 1});
  }
  std::sort(cuts.begin(), cuts.end());
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  Literals held(sets.size());
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    std::transform(sets.begin(), sets.end(), held.begin(),
                   [&](const Set& set) { return holds_member(set, cuts[i - 1]); });
    if (std::any_of(held.begin(), held.end(), [](Literal each) { return each != kFalse; }))
      visit({cuts[i - 1], cuts[i] - 1}, held);
  }
}

void encode_membership(Encoder& encoder, View x, const Set& set, Encoder::Control control) {
  std::vector<Interval> possible;
  bool constant = true;
  for (const auto& [members, held] : set) {
    const Interval part{std::max(members.min, -kValueLimit), std::min(members.max, kValueLimit)};
    if (part.min > part.max) continue;
    if (possible.empty() || possible.back().max + 1 < part.min) possible.push_back(part);
    possible.back().max = part.max;
    constant = constant && held == kTrue;
  }
  encoder.member(x, possible, {control.if_true, constant ? control.if_false : kFalse});
  if (constant) return;
  for (const auto& [members, held] : set) {
    const Literal taken = encoder.equals(x, members.min);
    encoder.clause({!control.if_true, !taken, held});
    encoder.clause({!control.if_false, !taken, !held});
  }
}

void encode_subsets(Encoder& encoder, const std::vector<std::pair<Set, Set>>& pairs,
                    Encoder::Control control) {
  Literals exceptions{!control.if_false};
  for (const auto& [part, whole] : pairs) {
    for_each_stretch({part, whole}, [&](Interval /*members*/, const Literals& held) {
      encoder.clause({!control.if_true, !held[0], held[1]});
      if (control.if_false != kFalse) exceptions.push_back(encoder.conjunction({held[0], !held[1]}));
    });
  }
  encoder.clause(std::move(exceptions));
}

// At the least member that only one set has, that set is the lesser unless the other has ended.
void encode_set_order(Encoder& encoder, const Set& a, const Set& b, bool strict, Encoder::Control control) {
  std::vector<Literals> stretches;
  for_each_stretch({a, b}, [&](Interval /*members*/, const Literals& held) { stretches.push_back(held); });
  Literal less = strict ? kFalse : kTrue;
  std::array goes_on{kFalse, kFalse};
  for (auto each = stretches.rbegin(); each != stretches.rend(); ++each) {
    const Literal only_a = encoder.conjunction({each->front(), !each->back()});
    const Literal only_b = encoder.conjunction({!each->front(), each->back()});
    less = encoder.disjunction({encoder.conjunction({only_a, goes_on[1]}),
                                encoder.conjunction({only_b, !goes_on[0]}),
                                encoder.conjunction({!only_a, !only_b, less})});
    for (const int side : {0, 1}) goes_on[side] = encoder.disjunction({goes_on[side], (*each)[side]});
  }
  encoder.any_of({less}, control);
}

void encode_set_size(Encoder& encoder, const Set& set, View size) {
  Encoder::Terms terms{{-1, size}};
  for (const auto& [members, held] : set)
    terms.push_back({1, encoder.indicator(held) + (Wide{members.max} - members.min)});
  encoder.linear(terms, Relation::Equal, 0);
}

void encode_convex(Encoder& encoder, const Set& set) {
  Literal begun = kFalse;
  for (const auto& [members, held] : set) {
    encoder.clause({!held, !begun, holds_member(set, members.min - 1)});
    begun = encoder.disjunction({begun, held});
  }
}

void encode_set_element(Encoder& encoder, View index, Sets sets, const Set& result) {
  encoder.confine(index, 1, std::ssize(sets));
  sets.push_back(result);
  for_each_stretch(sets, [&](Interval /*members*/, const Literals& held) {
    Views items;
    for (const Literal each : std::span(held).first(held.size() - 1))
      items.push_back(encoder.indicator(each));
    encode_element(encoder, index, items, encoder.indicator(held.back()));
  });
}

void encode_union(Encoder& encoder, Sets sets, const Literals& chosen, const Set& whole, bool partition) {
  sets.push_back(whole);
  for_each_stretch(sets, [&](Interval /*members*/, const Literals& held) {
    Literals givers;
    for (std::size_t i = 0; i < chosen.size(); ++i)
      givers.push_back(encoder.conjunction({chosen[i], held[i]}));
    if (partition) encoder.at_most_one(givers);
    encoder.any_of(std::move(givers), {held.back(), !held.back()});
  });
}

void encode_intersection(Encoder& encoder, Sets sets, const Literals& chosen, const Set& common,
                         const std::optional<Set>& universe) {
  const Literal any_chosen = encoder.disjunction(chosen);
  if (!universe) encoder.clause({any_chosen});
  sets.insert(sets.end(), {universe.value_or(Set()), common});
  for_each_stretch(sets, [&](Interval /*members*/, const Literals& held) {
    Literals conditions{encoder.disjunction({any_chosen, held[chosen.size()]})};
    for (std::size_t i = 0; i < chosen.size(); ++i)
      conditions.push_back(encoder.disjunction({!chosen[i], held[i]}));
    encoder.all_of(std::move(conditions), {held.back(), !held.back()});
  });
}

// `begun[i]` says that a set after the i-th holds one of the members so far.
void encode_set_sequence(Encoder& encoder, const Sets& sets) {
  Literals begun(sets.size(), kFalse);
  for_each_stretch(sets, [&](Interval /*members*/, const Literals& held) {
    for (std::size_t i = sets.size() - 1; i-- > 0;) {
      begun[i] = encoder.disjunction({begun[i], begun[i + 1], held[i + 1]});
      encoder.clause({!begun[i], !held[i]});
    }
  });
}

void encode_image(Encoder& encoder, const Views& items, const Literals& chosen, const Set& image) {
  for (std::size_t i = 0; i < items.size(); ++i)
    encode_membership(encoder, items[i], image, {chosen[i], kFalse});
  for (const auto& [members, held] : image) {
    if (Wide{members.max} - members.min >= std::ssize(items)) {
      encoder.clause({!held});
      continue;
    }
    for (Weight member = members.min; member <= members.max; ++member) {
      Literals sources{!held};
      for (std::size_t i = 0; i < items.size(); ++i)
        sources.push_back(encoder.conjunction({chosen[i], encoder.equals(items[i], member)}));
      encoder.clause(std::move(sources));
    }
  }
}

}  // namespace utvpi::detail::solver
