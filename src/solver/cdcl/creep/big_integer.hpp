// Integers of any size, for the coefficients that arise when many rows are combined.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "engine/node.hpp"

namespace utvpi::detail::solver {

class BigInteger {
 public:
  BigInteger(Wide value = 0);

  /// -1, 0 or 1.
  [[nodiscard]] int sign() const { return limbs_.empty() ? 0 : negative_ ? -1 : 1; }
  /// In words of 64 bits.
  [[nodiscard]] std::size_t size() const { return limbs_.size(); }
  [[nodiscard]] bool is_unit() const { return limbs_.size() == 1 && limbs_.front() == 1; }
  [[nodiscard]] BigInteger abs() const { return {false, limbs_}; }
  /// Its magnitude must be below 2^63.
  [[nodiscard]] Weight narrow() const {
    return limbs_.empty() ? 0 : sign() * static_cast<Weight>(limbs_.front());
  }

  BigInteger operator-() const { return {!negative_, limbs_}; }
  friend BigInteger operator+(const BigInteger& a, const BigInteger& b);
  friend BigInteger operator-(const BigInteger& a, const BigInteger& b) { return a + -b; }
  friend BigInteger operator*(const BigInteger& a, const BigInteger& b);
  /// Rounds down. The divisor is positive.
  friend BigInteger floor_quotient(const BigInteger& dividend, const BigInteger& divisor);
  /// It is never negative.
  friend BigInteger gcd(const BigInteger& a, const BigInteger& b);

  bool operator==(const BigInteger&) const = default;
  friend bool operator<(const BigInteger& a, const BigInteger& b);

 private:
  using Limbs = std::vector<std::uint64_t>;

  BigInteger(bool negative, Limbs limbs) : negative_(negative && !limbs.empty()), limbs_(std::move(limbs)) {}

  bool negative_;
  Limbs limbs_;  // of the magnitude, the least significant first; the last is not 0
};

}  // namespace utvpi::detail::solver
