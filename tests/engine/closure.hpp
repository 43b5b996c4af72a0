// The slow, obvious answer: the tightened transitive closure, computed from scratch.
#pragma once

#include <algorithm>
#include <optional>
#include <random>
#include <span>
#include <sstream>
#include <string>
#include <vector>

#include "utvpi/engine.hpp"

namespace utvpi::testing {

inline constexpr Algorithm kAlgorithms[] = {Algorithm::ScSt, Algorithm::IncLaMu, Algorithm::LaMu,
                                            Algorithm::HaSt};

inline std::int64_t value_of(const Sum& sum, std::span<const std::int64_t> values) {
  std::int64_t total = 0;
  for (const Term term : {sum.first, sum.second}) {
    if (term.coefficient() != 0) total += term.coefficient() * values[term.variable().index];
  }
  return total;
}

inline bool satisfies(std::span<const std::int64_t> values, std::span<const Constraint> constraints) {
  return std::all_of(constraints.begin(), constraints.end(), [&](const Constraint& constraint) {
    return value_of(constraint.sum, values) <= constraint.bound;
  });
}

inline std::string text_of(const Constraint& constraint) {
  std::ostringstream text;
  for (const Term term : {constraint.sum.first, constraint.sum.second}) {
    if (term.coefficient() != 0)
      text << (term.coefficient() > 0 ? "+x" : "-x") << term.variable().index << ' ';
  }
  text << "<= " << constraint.bound;
  return text.str();
}

/// A sum of two terms, which now and then are zero or share their variable.
inline Sum random_sum(std::mt19937& random, std::size_t variables) {
  const auto term = [&] {
    const int coefficient = random() % 12 == 0 ? 0 : static_cast<int>(random() % 2) * 2 - 1;
    return Term(coefficient, Variable{static_cast<std::uint32_t>(random() % variables)});
  };
  const Term first = term();
  return first + term();
}

/// Applies the paper's two rules to a table of a + b <= d, where a term may be zero, until nothing changes.
class Closure {
 public:
  Closure(std::size_t variables, std::span<const Constraint> constraints)
      : size_(2 * variables + 2), table_(size_ * size_, kNone) {
    for (std::size_t term = 0; term < size_; ++term) note(term, term ^ 1U, 0);
    note(0, 0, 0);
    note(1, 1, 0);
    for (const Constraint& constraint : constraints) {
      note(index_of(constraint.sum.first), index_of(constraint.sum.second), constraint.bound);
    }
    if (!close()) {
      status_ = Status::NoRationalSolution;
      return;
    }
    while (status_ == Status::Feasible && tighten()) {
      if (!close()) status_ = Status::NoIntegerSolution;
    }
  }

  [[nodiscard]] Status status() const { return status_; }

  [[nodiscard]] std::optional<std::int64_t> upper_bound(const Sum& sum) const {
    const std::int64_t bound = at(index_of(sum.first), index_of(sum.second));
    return bound == kNone ? std::nullopt : std::optional(bound);
  }

  [[nodiscard]] bool implies(const Constraint& constraint) const {
    return upper_bound(constraint.sum).value_or(kNone) <= constraint.bound;
  }

 private:
  static constexpr std::int64_t kNone = std::numeric_limits<std::int64_t>::max();

  static std::size_t index_of(Term term) {
    return term.coefficient() == 0 ? 0 : 2 * term.variable().index + (term.coefficient() > 0 ? 2 : 3);
  }

  [[nodiscard]] std::int64_t at(std::size_t a, std::size_t b) const { return table_[a * size_ + b]; }

  bool note(std::size_t a, std::size_t b, std::int64_t bound) {
    if (bound >= at(a, b)) return false;
    table_[a * size_ + b] = table_[b * size_ + a] = bound;
    return true;
  }

  bool close() {
    for (std::size_t middle = 0; middle < size_; ++middle) {
      for (std::size_t a = 0; a < size_; ++a) {
        for (std::size_t b = 0; b < size_ && at(a, middle) != kNone; ++b) {
          if (at(middle ^ 1U, b) != kNone) note(a, b, at(a, middle) + at(middle ^ 1U, b));
        }
        if (at(a, a ^ 1U) < 0) return false;
      }
    }
    return true;
  }

  bool tighten() {
    bool changed = false;
    for (std::size_t term = 2; term < size_; ++term) {
      if (at(term, term) != kNone && note(term, 0, at(term, term) >> 1)) changed = true;
    }
    return changed;
  }

  std::size_t size_;
  std::vector<std::int64_t> table_;
  Status status_ = Status::Feasible;
};

}  // namespace utvpi::testing
