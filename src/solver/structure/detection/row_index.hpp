// A problem's edges, sums and clauses in one form, indexed by what they mention.
#pragma once

#include <span>
#include <vector>

#include "engine/graph.hpp"
#include "solver/cdcl/problem.hpp"

namespace utvpi::detail::solver {

/// guard -> sum <= d, with positive coefficients.
struct IndexedRow {
  static constexpr std::uint32_t kNoTwin = UINT32_MAX;

  std::span<const Summand> sum;
  Weight d;
  Literal guard;
  bool unequal = false;          // the sum is not d, in place of at most d
  bool tight = false;            // sum >= d always holds: the guard only says which operand is a maximum
  bool covered = false;          // the instance enforces it, so the formula need not
  std::uint32_t twin = kNoTwin;  // the other half, if it is part of an equation

  [[nodiscard]] bool is_equation() const { return twin != kNoTwin; }
};

class RowIndex {
 public:
  explicit RowIndex(const Problem& problem);
  RowIndex(const RowIndex&) = delete;
  RowIndex& operator=(const RowIndex&) = delete;

  /// Marks the row as covered, and its other half if it is an equation.
  void cover(std::uint32_t row) {
    rows[row].covered = true;
    if (rows[row].is_equation()) rows[rows[row].twin].covered = true;
  }

  /// Whether each row, and then each clause, is covered.
  using Marks = std::vector<bool>;
  [[nodiscard]] Marks marks() const;
  /// Takes back the marks that were made between two moments.
  void uncover(const Marks& before, const Marks& after);

  std::vector<IndexedRow> rows;
  std::vector<bool> covered_clauses;
  // By node.
  Graph<std::uint32_t> rows_with;
  Graph<std::uint32_t> rows_under;
  Graph<std::uint32_t> clauses_with;

 private:
  void add(const Problem& problem, std::span<const Summand> sum, Wide d, Literal guard, bool unequal = false);
  [[nodiscard]] bool is_implied_by_sum(const Problem& problem, const Edge& edge, std::size_t sums) const;
  void find_twins();

  std::vector<Summand> summands_;
};

}  // namespace utvpi::detail::solver
