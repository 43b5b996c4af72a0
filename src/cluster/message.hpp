// A message from one process to a neighbour, and its serialisation.
#pragma once

#include <string>
#include <string_view>

#include "solver/portfolio/peers.hpp"

namespace utvpi::detail::cluster {

/// Totals over some processes.
struct Tally {
  std::int64_t decisions = 0;
  std::int64_t conflicts = 0;
  std::int64_t bytes = 0;  // sent

  Tally operator+(Tally b) const {
    return {decisions + b.decisions, conflicts + b.conflicts, bytes + b.bytes};
  }
};

struct Message {
  std::optional<std::string> model = {};  // as FlatZinc
  std::int64_t fingerprint = 0;           // of the problem that the findings are about, or 0
  solver::Findings news = {};
  Weight cost = 0;  // of the solution in `news`
  /// The number of the latest request for the best solution: going down, made; going up, answered.
  std::int64_t gatherings = 0;
  Tally tally = {};          // of the sender and those below it
  std::string trouble = {};  // for the first process to report
  bool is_broken = false;    // some process is lost
  bool is_last = false;
};

std::string encode(const Message& message);
/// Throws std::runtime_error if the bytes are no message.
Message decode(std::string_view bytes);

/// A hash that is never 0. Processes with equal hashes have presolved alike, so they can share clauses.
std::int64_t fingerprint_of(const solver::Problem& problem);

}  // namespace utvpi::detail::cluster
