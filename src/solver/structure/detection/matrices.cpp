// Finds permutation matrices: squares of Booleans of which exactly one holds in each row and in each column.
#include <algorithm>

#include "solver/structure/detection/permutations.hpp"

namespace utvpi::detail::solver {
namespace {

class MatrixFinder {
 public:
  explicit MatrixFinder(Draft& draft)
      : problem_(draft.problem), row_index_(draft.row_index), lines_with_(problem_.node_count()) {
    std::vector<bool> is_value(problem_.variable_count());
    for (const auto& [variable, domain] : problem_.domains) {
      for (const auto& [value, literal] : domain.literals) is_value[variable_of(literal.node)] = true;
    }
    for (std::uint32_t index = 0; index < row_index_.rows.size(); ++index) {
      interruption_point();
      const IndexedRow& row = row_index_.rows[index];
      const auto is_cell = [&](const Summand& each) {
        return each.coefficient == 1 && problem_.is_boolean(each.node) && problem_.lower(each.node) == 0 &&
               !is_value[variable_of(each.node)];
      };
      if (row.guard != kTrue || row.d != 1 || row.sum.size() < 3 || !std::ranges::all_of(row.sum, is_cell))
        continue;
      for (const Summand& each : row.sum) lines_with_.add_permanent(each.node, index);
      sides_[index] = kUnseen;
    }
  }

  std::vector<Matrix> run() {
    std::vector<Matrix> found;
    for (const auto& [first, side] : sides_) {
      std::array<Lines, 2> lines;
      if (side != kUnseen || !gather(first, lines) || lines[0].size() != lines[1].size() ||
          !std::ranges::all_of(lines[0], [&](std::uint32_t each) { return clause_of(each).has_value(); }))
        continue;
      for (Lines& each : lines) cover_and_sort(each);
      if (count_shared_sums(lines[1]) > count_shared_sums(lines[0])) std::swap(lines[0], lines[1]);
      found.push_back(matrix_of(lines[0], lines[1]));
    }
    return found;
  }

 private:
  using Lines = std::vector<std::uint32_t>;  // the at-most-one constraints of the rows, or of the columns
  static constexpr int kUnseen = -1;

  [[nodiscard]] std::span<const Summand> cells(std::uint32_t line) const { return row_index_.rows[line].sum; }
  [[nodiscard]] bool lies_on(Node cell, std::uint32_t line) const {
    return std::ranges::count(lines_with_.out(cell), line) > 0;
  }

  /// Splits the lines connected to `first` into two sides. Returns whether each cell is on one line of each.
  bool gather(std::uint32_t first, std::array<Lines, 2>& lines) {
    bool crossing = true;
    sides_[first] = 0;
    for (Lines open{first}; !open.empty();) {
      const std::uint32_t line = open.back();
      open.pop_back();
      lines[sides_[line]].push_back(line);
      for (const Summand& cell : cells(line)) {
        crossing = crossing && lines_with_.out(cell.node).size() == 2;
        for (const std::uint32_t other : lines_with_.out(cell.node)) {
          interruption_point();
          crossing = crossing && (other == line || sides_[other] != sides_[line]);
          if (sides_[other] != kUnseen) continue;
          sides_[other] = 1 - sides_[line];
          open.push_back(other);
        }
      }
    }
    return crossing;
  }

  /// The clause that says that at least one of the line's cells holds.
  [[nodiscard]] std::optional<std::uint32_t> clause_of(std::uint32_t line) const {
    const auto is_cell = [&](Literal each) { return lies_on(opposite(each.node), line); };
    for (const std::uint32_t index : row_index_.clauses_with.out(opposite(cells(line).front().node))) {
      const Literals& clause = problem_.clauses[index];
      interruption_point(clause.size());
      if (clause.size() == cells(line).size() && std::ranges::all_of(clause, is_cell)) return index;
    }
    return std::nullopt;
  }

  void cover_and_sort(Lines& lines) {
    for (const std::uint32_t line : lines) {
      row_index_.cover(line);
      if (const std::optional<std::uint32_t> clause = clause_of(line))
        row_index_.covered_clauses[*clause] = true;
    }
    std::ranges::sort(lines, {}, [&](std::uint32_t line) { return cells(line).front().node; });
  }

  /// Counts the sums that have a line's first two cells, as the sum for the duration at a position does.
  [[nodiscard]] std::size_t count_shared_sums(const Lines& lines) const {
    Lines shared;
    for (const std::uint32_t line : lines) {
      const std::span<const std::uint32_t> one = row_index_.rows_with.out(cells(line)[0].node);
      const std::span<const std::uint32_t> other = row_index_.rows_with.out(cells(line)[1].node);
      interruption_point(one.size() + other.size());
      std::set_intersection(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(shared));
    }
    return shared.size();
  }

  [[nodiscard]] Matrix matrix_of(const Lines& rows, const Lines& columns) const {
    Matrix matrix(rows.size());
    std::map<std::uint32_t, std::size_t> places;
    for (const std::uint32_t row : rows) places.emplace(row, places.size());
    for (Weight value = 0; value < std::ssize(columns); ++value) {
      for (const Summand& cell : cells(columns[value])) {
        const std::span<const std::uint32_t> both = lines_with_.out(cell.node);
        matrix[places.at(both[both[0] == columns[value] ? 1 : 0])].push_back({value, at_least(cell.node, 1)});
      }
    }
    return matrix;
  }

  const Problem& problem_;
  RowIndex& row_index_;
  Graph<std::uint32_t> lines_with_;     // by node
  std::map<std::uint32_t, int> sides_;  // by line
};

}  // namespace

std::vector<Matrix> find_matrices(Draft& draft) { return MatrixFinder(draft).run(); }

}  // namespace utvpi::detail::solver
