// Linear constraints and clauses, which make up most of a large model.
#pragma once

#include "solver/model/kind.hpp"

namespace utvpi::detail::solver {

/// How a sum compares with a constant.
enum class Relation : std::uint8_t { AtMost, Equal, Unequal };

struct ScaledView {
  Weight coefficient;
  View view;
};
using LinearSum = std::vector<ScaledView>;

/// Adds up products of integers, even past 128 bits.
class ExactSum {
 public:
  void add(Wide term) {
    if (__builtin_add_overflow(low_, term, &low_)) wraps_ += term > 0 ? 1 : -1;
  }
  void add(Weight coefficient, Weight value) { add(Wide{coefficient} * value); }
  /// -1, 0 or 1.
  [[nodiscard]] int sign() const {
    const Wide leading = wraps_ != 0 ? wraps_ : low_;
    return leading < 0 ? -1 : leading > 0 ? 1 : 0;
  }

 private:
  Wide low_ = 0;
  Weight wraps_ = 0;  // multiples of 2^128
};

namespace kinds {

/// Compares the sum with `d`. Coefficients may have any sign, and variables may repeat.
struct Linear {
  std::vector<Summand> sum;
  Relation relation = Relation::AtMost;
  Wide d = 0;

  /// Throws TooLarge.
  static Linear of(const LinearSum& terms, Relation relation, Wide d) {
    Linear linear{{}, relation, d};
    linear.sum.reserve(terms.size());
    for (const auto& [coefficient, view] : terms) linear.add(coefficient, view);
    return linear;
  }
  /// Adds a term to the sum. Throws TooLarge.
  void add(Weight coefficient, View view) {
    Wide shift = 0;
    if (__builtin_mul_overflow(coefficient, view.offset, &shift) || __builtin_sub_overflow(d, shift, &d))
      throw TooLarge("a sum can pass 125 bits");
    if (variable_of(view.node) != variable_of(kZero)) sum.push_back({coefficient, view.node});
  }

  [[nodiscard]] auto variables() const { return std::tie(sum); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    ExactSum excess;
    excess.add(-d);
    for (const auto [coefficient, node] : sum) excess.add(coefficient, value_of(values, node));
    if (relation == Relation::AtMost) return excess.sign() <= 0;
    return (excess.sign() == 0) == (relation == Relation::Equal);
  }
  void encode(Encoder& encoder, Control control) const;
  [[nodiscard]] EncodingStage stage(Control control) const {
    return sum.size() < 2 && control == kAlways ? EncodingStage::Bound : EncodingStage::Linear;
  }

  void pack(Packer& out) const {
    out.put(sum.size());
    out.put(static_cast<Wide>(relation));
    out.put(d);
    for (const auto [coefficient, node] : sum) {
      out.put(coefficient);
      out.put(node);
    }
  }
  void unpack(Unpacker& in) {
    sum.resize(in.get<std::size_t>());
    relation = in.get<Relation>();
    d = in.get<Wide>();
    for (Summand& each : sum) each = Summand{in.get<Weight>(), in.get<Node>()};
  }
};

/// At least one literal holds. A conjunction is the negation of a clause.
struct Clause {
  Literals literals;

  [[nodiscard]] auto variables() const { return std::tie(literals); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return std::ranges::any_of(literals, [&](Literal each) { return satisfies(values, each); });
  }
  void encode(Encoder& encoder, Control control) const;

  void pack(Packer& out) const {
    out.put(literals.size());
    for (const Literal literal : literals) out.put(literal);
  }
  void unpack(Unpacker& in) {
    literals.resize(in.get<std::size_t>());
    for (Literal& literal : literals) literal = in.get_literal();
  }
};

/// An odd number of the literals hold.
struct Parity {
  Literals literals;

  [[nodiscard]] auto variables() const { return std::tie(literals); }
  [[nodiscard]] bool holds(const Assignment& values) const {
    return std::ranges::count_if(literals, [&](Literal each) { return satisfies(values, each); }) % 2 == 1;
  }
  void encode(Encoder& encoder, Control control) const;
};

}  // namespace kinds
}  // namespace utvpi::detail::solver
