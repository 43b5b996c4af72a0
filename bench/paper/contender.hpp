// A solver that is fed one constraint at a time.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "bench/paper/instance.hpp"

namespace utvpi::bench {

class Contender {
 public:
  virtual ~Contender() = default;

  /// Returns whether the system still has an integer solution. It is not called again after a no.
  virtual bool add(const Constraint& constraint) = 0;
  /// The indices of the instance's watches that became implied. PPL is excused: its closure is not tight.
  virtual std::vector<ConstraintId> take_implied() { return {}; }
  /// Asked of the engine alone.
  virtual std::optional<std::int64_t> upper_bound(const Sum& /*sum*/) { return std::nullopt; }
};

/// z3's values for smt.arith.solver. The others are for differences alone.
enum class Z3Theory : std::uint8_t { OldSimplex = 2, Utvpi = 4, Simplex = 6 };

std::unique_ptr<Contender> make_engine(const Instance& instance, Algorithm algorithm);
/// ScSt made to keep every bound after every constraint, although nothing reads them.
std::unique_ptr<Contender> make_eager_scst(const Instance& instance);
std::unique_ptr<Contender> make_printed_scst(const Instance& instance);
std::unique_ptr<Contender> make_z3(const Instance& instance, Z3Theory theory);
std::unique_ptr<Contender> make_ppl(const Instance& instance);

}  // namespace utvpi::bench
