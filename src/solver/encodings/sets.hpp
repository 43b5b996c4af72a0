// Sets as Booleans.
#pragma once

#include <functional>
#include <optional>

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

/// Members that a set has all together or not at all. Only a constant set has more than one in a piece.
struct Piece {
  Interval members;
  Literal held;
};
/// In rising order.
using Set = std::vector<Piece>;
using Sets = std::vector<Set>;

Literal holds_member(const Set& set, Wide member);
/// For each of `count` members from `first` on, whether the set holds it. It may hold no others.
Literals members_from(Encoder& encoder, const Set& set, Wide first, std::size_t count);

/// Visits, in rising order, each stretch of members that one of the sets may hold and none divides, with
/// whether each set holds it.
void for_each_stretch(const Sets& sets, const std::function<void(Interval, const Literals&)>& visit);

void encode_membership(Encoder& encoder, View x, const Set& set, Encoder::Control control);
/// Each pair's first is a subset of its second.
void encode_subsets(Encoder& encoder, const std::vector<std::pair<Set, Set>>& pairs,
                    Encoder::Control control);
/// As sorted lists.
void encode_set_order(Encoder& encoder, const Set& a, const Set& b, bool strict, Encoder::Control control);
void encode_set_size(Encoder& encoder, const Set& set, View size);
void encode_convex(Encoder& encoder, const Set& set);
/// Counting from 1.
void encode_set_element(Encoder& encoder, View index, Sets sets, const Set& result);

/// The union of the sets that are `chosen`. If it is a `partition`, those have no member in common.
void encode_union(Encoder& encoder, Sets sets, const Literals& chosen, const Set& whole, bool partition);
/// With none chosen, it is the universe, and there must be one.
void encode_intersection(Encoder& encoder, Sets sets, const Literals& chosen, const Set& common,
                         const std::optional<Set>& universe);
/// Each member of a set is below those of the later sets.
void encode_set_sequence(Encoder& encoder, const Sets& sets);
/// `image` has the values of the items that are `chosen`.
void encode_image(Encoder& encoder, const Views& items, const Literals& chosen, const Set& image);

}  // namespace utvpi::detail::solver
