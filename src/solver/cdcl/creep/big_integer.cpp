#include "solver/cdcl/creep/big_integer.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

namespace utvpi::detail::solver {
namespace {

using Magnitude = std::vector<std::uint64_t>;
__extension__ using TwoLimbs = unsigned __int128;
constexpr unsigned kLimbBits = 64;

void trim(Magnitude& a) {
  while (!a.empty() && a.back() == 0) a.pop_back();
}

bool is_less(const Magnitude& a, const Magnitude& b) {
  if (a.size() != b.size()) return a.size() < b.size();
  return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
}

std::size_t bit_length(const Magnitude& a) { return kLimbBits * a.size() - std::countl_zero(a.back()); }

void add_to(Magnitude& a, const Magnitude& b) {
  a.resize(std::max(a.size(), b.size()));
  TwoLimbs carry = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    carry += TwoLimbs{a[i]} + (i < b.size() ? b[i] : 0);
    a[i] = static_cast<std::uint64_t>(carry);
    carry >>= kLimbBits;
  }
  if (carry != 0) a.push_back(1);
}

/// Needs a >= b.
void subtract_from(Magnitude& a, const Magnitude& b) {
  unsigned borrow = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const TwoLimbs taken = TwoLimbs{i < b.size() ? b[i] : 0} + borrow;
    borrow = a[i] < taken ? 1 : 0;
    a[i] -= static_cast<std::uint64_t>(taken);
  }
  trim(a);
}

Magnitude product_of(const Magnitude& a, const Magnitude& b) {
  Magnitude product(a.size() + b.size());
  for (std::size_t i = 0; i < a.size(); ++i) {
    TwoLimbs carry = 0;
    for (std::size_t j = 0; j < b.size(); ++j) {
      carry += TwoLimbs{a[i]} * b[j] + product[i + j];
      product[i + j] = static_cast<std::uint64_t>(carry);
      carry >>= kLimbBits;
    }
    product[i + b.size()] = static_cast<std::uint64_t>(carry);
  }
  trim(product);
  return product;
}

void halve(Magnitude& a) {
  for (std::size_t i = 0; i < a.size(); ++i)
    a[i] = a[i] >> 1U | (i + 1 < a.size() ? a[i + 1] << (kLimbBits - 1) : 0);
  trim(a);
}

/// Returns the quotient, and leaves the remainder in `a`.
Magnitude divide(Magnitude& a, const Magnitude& divisor) {
  if (is_less(a, divisor)) return {};
  Magnitude quotient(a.size());
  if (divisor.size() == 1) {
    TwoLimbs rest = 0;
    for (std::size_t i = a.size(); i-- > 0;) {
      rest = rest << kLimbBits | a[i];
      quotient[i] = static_cast<std::uint64_t>(rest / divisor.front());
      rest %= divisor.front();
    }
    a.assign(rest != 0 ? 1 : 0, static_cast<std::uint64_t>(rest));
  } else {
    // Long division in base 2. Most such quotients come from Euclid's algorithm, and have few bits.
    const std::size_t shift = bit_length(a) - bit_length(divisor);
    Magnitude shifted = product_of(divisor, {std::uint64_t{1} << shift % kLimbBits});
    shifted.insert(shifted.begin(), shift / kLimbBits, 0);
    for (std::size_t bit = shift + 1; bit-- > 0; halve(shifted)) {
      if (is_less(a, shifted)) continue;
      subtract_from(a, shifted);
      quotient[bit / kLimbBits] |= std::uint64_t{1} << bit % kLimbBits;
    }
  }
  trim(quotient);
  return quotient;
}

}  // namespace

BigInteger::BigInteger(Wide value) : negative_(value < 0) {
  const auto bits = static_cast<TwoLimbs>(value);
  for (TwoLimbs rest = negative_ ? -bits : bits; rest != 0; rest >>= kLimbBits)
    limbs_.push_back(static_cast<std::uint64_t>(rest));
}

BigInteger operator+(const BigInteger& a, const BigInteger& b) {
  const bool a_is_smaller = is_less(a.limbs_, b.limbs_);
  const BigInteger& larger = a_is_smaller ? b : a;
  const BigInteger& smaller = a_is_smaller ? a : b;
  Magnitude sum = larger.limbs_;
  if (a.negative_ == b.negative_) {
    add_to(sum, smaller.limbs_);
  } else {
    subtract_from(sum, smaller.limbs_);
  }
  return {larger.negative_, std::move(sum)};
}

BigInteger operator*(const BigInteger& a, const BigInteger& b) {
  return {a.negative_ != b.negative_, product_of(a.limbs_, b.limbs_)};
}

BigInteger floor_quotient(const BigInteger& dividend, const BigInteger& divisor) {
  Magnitude remainder = dividend.limbs_;
  Magnitude quotient = divide(remainder, divisor.limbs_);
  if (dividend.negative_ && !remainder.empty()) add_to(quotient, {1});
  return {dividend.negative_, std::move(quotient)};
}

BigInteger gcd(const BigInteger& a, const BigInteger& b) {
  Magnitude x = a.limbs_;
  Magnitude y = b.limbs_;
  while (!y.empty()) {
    if (x.size() == 1 && y.size() == 1) return Wide{std::gcd(x.front(), y.front())};
    divide(x, y);
    x.swap(y);
  }
  return {false, std::move(x)};
}

bool operator<(const BigInteger& a, const BigInteger& b) {
  if (a.negative_ != b.negative_) return a.negative_;
  return a.negative_ ? is_less(b.limbs_, a.limbs_) : is_less(a.limbs_, b.limbs_);
}

}  // namespace utvpi::detail::solver
