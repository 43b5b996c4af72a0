// The encodings of extremes, products, quotients and powers.
#include "solver/model/kinds/arithmetic.hpp"

#include <algorithm>

#include "solver/constraints/choice.hpp"
#include "solver/constraints/monotone.hpp"
#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {
namespace {

Wide squared(Weight x, Weight /*unused*/) { return Wide{x} * x; }
Wide raised(Weight base, Weight exponent) {
  Wide power = 1;
  for (; base > 1 && exponent > 0 && power <= kValueLimit; --exponent) power *= base;
  return std::min<Wide>(power, kValueLimit + 1);
}

Wide greatest_magnitude(const Problem& problem, View x) {
  return std::max(problem.most(x), -problem.least(x));
}

View maximum_of(Encoder& encoder, const Views& operands) {
  const Problem& problem = encoder.problem;
  View highest = operands.front();
  Wide most = problem.most(highest);
  for (const View operand : operands) {
    if (problem.least(operand) > problem.least(highest)) highest = operand;
    most = std::max(most, problem.most(operand));
  }
  const auto may_pass = [&](View operand) {
    return operand != highest && problem.most(operand) > problem.least(highest);
  };
  if (std::none_of(operands.begin(), operands.end(), may_pass)) return highest;
  const View result = encoder.add_integer(problem.least(highest), most);
  kinds::Maximum{operands, result}.encode(encoder);
  return result;
}

View absolute_value_of(Encoder& encoder, View x) {
  const View size = maximum_of(encoder, {x, -x});
  encoder.clause({size.at_least(0)});
  return size;
}

// Cuts for the linear relaxation: x^2 >= (2k + 1) x - k (k + 1) for all integers x and k.
std::vector<LinearRow> chords(const Problem& problem, View x, View square) {
  constexpr Wide kMost = 64;
  constexpr Wide kLargest = 1 << 20;
  std::vector<LinearRow> rows;
  if (greatest_magnitude(problem, x) > kLargest || variable_of(x.node) == variable_of(square.node))
    return rows;
  for (Wide k = problem.least(x); k < problem.most(x); k += 1 + problem.width(x.node) / kMost) {
    const auto slope = static_cast<Weight>(2 * k + 1);
    rows.push_back({{{std::abs(slope), slope > 0 ? x.node : opposite(x.node)}, {1, opposite(square.node)}},
                    k * (k + 1) - slope * x.offset + square.offset});
  }
  return rows;
}

// product = y if it is on, and else 0.
void encode_switch(Encoder& encoder, Literal on, View y, View product) {
  const Problem& problem = encoder.problem;
  for (const bool negate : {false, true}) {
    const View factor = negate ? -y : y;
    const View result = negate ? -product : product;
    encoder.clause({result.at_most(std::max<Wide>(problem.most(factor), 0))});
    encoder.clause({on, result.at_most(0)});
    encoder.ordered(problem.least(factor) >= 0 ? kTrue : on, result, factor);
  }
}

void encode_product(Encoder& encoder, View x, View y, View product) {
  Problem& problem = encoder.problem;
  if (problem.width(y.node) < problem.width(x.node)) std::swap(x, y);
  if (encoder.is_fixed(x))
    return encoder.linear({{as_bound(problem.most(x)), y}, {-1, product}}, Relation::Equal, 0);
  if (problem.least(x) == 0 && problem.most(x) == 1) return encode_switch(encoder, x.at_least(1), y, product);
  if (x == y) {
    encoder.clause({product.at_least(0)});
    return problem.add(Monotone(squared, absolute_value_of(encoder, x), constant_view(0), product,
                                chords(problem, x, product)));
  }
  for (const View a : {x, -x}) {
    for (const View b : {y, -y}) {
      const View signed_product = (a == x) == (b == y) ? product : -product;
      encoder.clause({a.at_most(-1), b.at_most(-1), signed_product.at_least(0)});
    }
  }
  const Views sizes{absolute_value_of(encoder, x), absolute_value_of(encoder, y),
                    absolute_value_of(encoder, product)};
  problem.add(Monotone(Monotone::product, sizes[0], sizes[1], sizes[2]));
}

struct Division {
  View quotient;
  View remainder;
};

// x = quotient * y + remainder. A `div` and a `mod` of the same operands share it.
Division divide(Encoder& encoder, View x, View y, std::optional<View> quotient,
                std::optional<View> remainder) {
  const auto [known, fresh] = encoder.shared<std::map<std::pair<View, View>, Division>>().try_emplace({x, y});
  if (!fresh) return known->second;
  const Problem& problem = encoder.problem;
  encoder.equate(y, constant_view(0), !kAlways);
  const bool constant_divisor = encoder.is_fixed(y);
  const Wide low = std::min<Wide>(problem.least(x), 0);
  const Wide high = std::max<Wide>(problem.most(x), 0);
  const Wide rest = std::max<Wide>(greatest_magnitude(problem, y) - 1, 0);
  const Wide least_divisor = std::max({Wide{1}, problem.least(y), -problem.most(y)});
  const Wide most = greatest_magnitude(problem, x) / least_divisor;
  const bool natural = low == 0 && problem.least(y) > 0;
  const View q = quotient ? *quotient : encoder.add_integer(natural ? 0 : -most, most);
  const View r = remainder ? *remainder : encoder.add_integer(std::max(low, -rest), std::min(high, rest));
  encoder.confine(q, natural ? 0 : -most, most);
  encoder.confine(r, std::max(low, -rest), std::min(high, rest));
  encoder.clause({x.at_most(-1), r.at_least(0)});
  encoder.clause({x.at_least(1), r.at_most(0)});
  if (constant_divisor) {
    encoder.linear({{as_bound(problem.most(y)), q}, {1, r}, {-1, x}}, Relation::Equal, 0);
  } else {
    const View size = absolute_value_of(encoder, y);
    encoder.ordered(kTrue, r + 1, size);
    encoder.ordered(kTrue, -r + 1, size);
    const View multiple = encoder.add_integer(low, high);
    encode_product(encoder, q, y, multiple);
    encoder.linear({{1, multiple}, {1, r}, {-1, x}}, Relation::Equal, 0);
  }
  return known->second = {q, r};
}

// abs(a - b) >= gap is an either-or on a and b, which the graph and structure detection can see.
void keep_apart(Encoder& encoder, View x, Wide gap) {
  const Encoder::TwoTermSum* definition = encoder.two_term_sum_of(variable_of(x.node));
  if (gap <= 0 || definition == nullptr) return;
  const auto [sum, constant] = *definition;
  if (std::abs(sum[0].coefficient) != 1 || std::abs(sum[1].coefficient) != 1) return;
  Literals sides;
  for (const View side : {x, -x}) {
    const Weight sign = is_minus(side.node) ? -1 : 1;
    sides.push_back(encoder.problem.add_boolean());
    add_at_most(encoder.problem, sides.back(),
                {{sign * sum[0].coefficient, sum[0].node}, {sign * sum[1].coefficient, sum[1].node}},
                -gap - side.offset - sign * constant);
  }
  encoder.clause(std::move(sides));
}

}  // namespace

void kinds::Maximum::encode(Encoder& encoder) const {
  Problem& problem = encoder.problem;
  std::vector<Choice::Option> options;
  Literals reached;
  for (const View operand : operands) {
    encoder.ordered(kTrue, operand, result);
    options.push_back({kTrue, operand.node, operand.offset - result.offset});
    if (encoder.is_fixed(operand)) {
      reached.push_back(result.at_most(problem.most(operand)));
    } else {
      encoder.ordered(reached.emplace_back(problem.add_boolean()), result, operand);
    }
  }
  problem.add_clause(std::move(reached));
  problem.add(Choice(result.node, std::move(options)));
}

void kinds::AbsoluteValue::encode(Encoder& encoder) const {
  encoder.clause({result.at_least(0)});
  keep_apart(encoder, x, encoder.problem.least(result));
  Maximum{{x, -x}, result}.encode(encoder);
}

void kinds::ArgMax::encode(Encoder& encoder) const {
  encoder.confine(position, 0, std::ssize(operands) - 1);
  if (operands.empty()) return;
  const View greatest = maximum_of(encoder, operands);
  for (Weight i = 0; i < std::ssize(operands); ++i) {
    encoder.ordered(encoder.equals(position, i), greatest, operands[i]);
    encoder.ordered(position.at_least(i + 1), operands[i] + 1, greatest);
  }
}

void kinds::Product::encode(Encoder& encoder) const { encode_product(encoder, x, y, result); }

void kinds::Quotient::encode(Encoder& encoder) const {
  encoder.equate(divide(encoder, x, y, result, std::nullopt).quotient, result);
}

void kinds::Modulo::encode(Encoder& encoder) const {
  encoder.equate(divide(encoder, x, y, std::nullopt, result).remainder, result);
}

void kinds::Power::encode(Encoder& encoder) const {
  const View base = x;
  const View exponent = y;
  const View power = result;
  Problem& problem = encoder.problem;
  if (problem.least(exponent) == 2 && encoder.is_fixed(exponent))
    return encode_product(encoder, base, base, power);
  const View size = absolute_value_of(encoder, base);
  const View power_size = absolute_value_of(encoder, power);
  const View natural_base = maximum_of(encoder, {size, constant_view(1)});
  const View natural_exponent = maximum_of(encoder, {exponent, constant_view(0)});
  const View natural_power = maximum_of(encoder, {power_size, constant_view(1)});
  problem.add(Monotone(raised, natural_base, natural_exponent, natural_power));

  const Literal zero = size.at_most(0);
  encoder.clause({!zero, exponent.at_least(0)});
  const Literal vanishes =
      encoder.disjunction({encoder.conjunction({zero, exponent.at_least(1)}),
                           encoder.conjunction({size.at_least(2), exponent.at_most(-1)})});
  encoder.same(vanishes, power_size.at_most(0));
  if (problem.least(base) >= 0) return encoder.clause({power.at_least(0)});
  const View parity =
      divide(encoder, absolute_value_of(encoder, exponent), constant_view(2), {}, {}).remainder;
  encoder.same(encoder.conjunction({base.at_most(-1), parity.at_least(1), !vanishes}), power.at_most(-1));
}

}  // namespace utvpi::detail::solver
