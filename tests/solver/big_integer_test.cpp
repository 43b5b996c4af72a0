#include "solver/cdcl/creep/big_integer.hpp"

#include <gtest/gtest.h>

#include <array>
#include <numeric>
#include <random>

#include "engine/node.hpp"

namespace utvpi::testing {
namespace {

using detail::Wide;
using detail::solver::BigInteger;
using detail::solver::floor_quotient;

/// Words of all zeros and all ones bring out the carries.
BigInteger random_integer(std::mt19937_64& random, std::uint64_t words) {
  BigInteger value = 0;
  for (; words > 0; --words) {
    const std::array<std::uint64_t, 5> kinds{0, 1, UINT64_MAX, random(), random()};
    value = value * (Wide{1} << 64) + Wide{kinds.at(random() % kinds.size())};
  }
  return random() % 2 == 0 ? value : -value;
}

TEST(BigInteger, AgreesWithBuiltInArithmetic) {
  std::mt19937_64 random(1);
  const auto any = [&] {
    const auto bits = static_cast<std::int64_t>(random());
    return bits >> (1 + random() % 63);
  };
  for (int round = 0; round < 5000; ++round) {
    const std::int64_t a = any();
    const std::int64_t b = any();
    const Wide wide = Wide{a} * any();
    const Wide divisor = 1 + Wide{std::abs(b)} * std::abs(any());
    ASSERT_TRUE(BigInteger(wide) + b == wide + b) << round;
    ASSERT_TRUE(BigInteger(b) - wide == b - wide) << round;
    ASSERT_TRUE(BigInteger(a) * b == Wide{a} * b) << round;
    ASSERT_TRUE(floor_quotient(BigInteger(wide), divisor) == detail::floor_div(wide, divisor)) << round;
    ASSERT_EQ(static_cast<std::int64_t>(gcd(BigInteger(a), BigInteger(b))), std::gcd(a, b)) << round;
    ASSERT_EQ(BigInteger(wide) < b, wide < b) << round;
  }
}

TEST(BigInteger, KeepsTheLawsOfArithmeticAtAnyLength) {
  std::mt19937_64 random(2);
  for (int round = 0; round < 1000; ++round) {
    const BigInteger a = random_integer(random, random() % 7);
    const BigInteger b = random_integer(random, random() % 7);
    const BigInteger divisor = abs(random_integer(random, random() % 4)) + 1;
    ASSERT_TRUE((a + b) * (a - b) == a * a - b * b) << round;
    const BigInteger remainder = a - floor_quotient(a, divisor) * divisor;
    ASSERT_TRUE(remainder.sign() >= 0 && remainder < divisor) << round;
    ASSERT_TRUE(gcd(a * divisor, (a * b + 1) * divisor) == divisor) << round;
  }
}

}  // namespace
}  // namespace utvpi::testing
