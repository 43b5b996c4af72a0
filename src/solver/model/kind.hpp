// What a kind of constraint is. Each is a plain struct in the namespace `kinds`, with three members:
//
//   auto variables() const;                // a std::tie of the fields that hold views or literals
//   bool holds(const Assignment&) const;   // its one check: exact, near-linear, and no code of a propagator
//   void encode(Encoder&) const;           // writes it as clauses, edges and propagators
//
// If `encode` also takes a Control, the kind can be reified. If it takes a Literal, it can be half-reified.
#pragma once

#include <memory>
#include <tuple>

#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

class Encoder;

/// A constraint holds if `if_true` does, and fails if `if_false` does. Full reification by b is {b, !b}, and
/// half reification is {b, kFalse}.
struct Control {
  Literal if_true;
  Literal if_false;

  Control operator!() const { return {if_false, if_true}; }
  bool operator==(const Control&) const = default;
  [[nodiscard]] auto variables() const { return std::tie(if_true, if_false); }
};
inline constexpr Control kAlways{kTrue, kFalse};

/// A long array, of which many constraints have one copy.
template <class Item>
using SharedArray = std::shared_ptr<const std::vector<Item>>;

template <class Item>
SharedArray<Item> shared_array(std::vector<Item> items) {
  return std::make_shared<const std::vector<Item>>(std::move(items));
}

/// Linear constraints are encoded first: they name value literals and define indices, which others then find.
/// Bounds come before those, so that a duration which they fix counts as a constant.
enum class EncodingStage : std::uint8_t { Bound, Linear, Other };

/// Of a view or a literal, of a struct with `variables()`, or of a pointer to or an array of those.
template <class Part>
void append_variables(const Part& part, std::vector<std::uint32_t>& all) {
  if constexpr (requires { part.node; }) {
    if (variable_of(part.node) != variable_of(kZero)) all.push_back(variable_of(part.node));
  } else if constexpr (requires { part.variables(); }) {
    std::apply([&](const auto&... field) { (append_variables(field, all), ...); }, part.variables());
  } else if constexpr (requires { *part; }) {
    if (part) append_variables(*part, all);
  } else {
    for (const auto& item : part) append_variables(item, all);
  }
}

/// Integers as bytes: zigzag, then 7 bits to a byte (LEB128). A kind that comes by the million has `pack` and
/// `unpack`, and is kept in this form.
struct Packer {
  __extension__ using Bits = unsigned __int128;

  void put(Wide number) {
    Bits bits = static_cast<Bits>(number) << 1U ^ static_cast<Bits>(number >> 127U);
    for (; bits >= 128; bits >>= 7U) bytes.push_back(static_cast<std::uint8_t>(bits | 128U));
    bytes.push_back(static_cast<std::uint8_t>(bits));
  }
  void put(Literal literal) {
    put(literal.node);
    put(literal.value);
  }

  std::vector<std::uint8_t> bytes;
};

struct Unpacker {
  template <class Number>
  Number get() {
    Packer::Bits bits = *next & 127U;
    for (unsigned shift = 7; *next++ >= 128; shift += 7) bits |= Packer::Bits{*next & 127U} << shift;
    return static_cast<Number>(static_cast<Wide>(bits >> 1U ^ -(bits & 1U)));
  }
  Literal get_literal() { return Literal{get<Node>(), get<Weight>()}; }

  const std::uint8_t* next;
};

}  // namespace utvpi::detail::solver
