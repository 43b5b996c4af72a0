// What one process tells a neighbour, and its bytes.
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
};

struct Letter {
  std::optional<std::string> model = {};  // as FlatZinc
  std::int64_t fingerprint = 0;           // of the problem that the news is about, or 0
  solver::Findings news = {};
  Weight cost = 0;  // of its solution
  /// Downwards, how often the best solution has been asked for. Upwards, how often it has been sent.
  std::int64_t gatherings = 0;
  Tally tally = {};          // of the sender and those below it
  std::string trouble = {};  // for the first process to report
  bool is_broken = false;    // some process is lost
  bool is_last = false;
};

std::string encode(const Letter& letter);
/// Throws std::runtime_error if the bytes are no letter.
Letter decode(std::string_view bytes);

/// Never 0. Where it is the same, so are the variables that presolve has made, and what clauses say of them.
std::int64_t fingerprint_of(const solver::Problem& problem);

}  // namespace utvpi::detail::cluster
