// Integers of any size, for the coefficients that arise when many rows are combined. Boost's header takes
// seconds to parse, so only this folder includes it.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>

namespace utvpi::detail::solver {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<256>, boost::multiprecision::et_off>;

inline std::size_t limb_count(const BigInteger& a) { return a.backend().size(); }
inline bool is_unit(const BigInteger& a) { return abs(a) == 1; }

/// Rounds down. The divisor is positive.
inline BigInteger floor_quotient(const BigInteger& dividend, const BigInteger& divisor) {
  return (dividend < 0 ? dividend - divisor + 1 : dividend) / divisor;
}

}  // namespace utvpi::detail::solver
