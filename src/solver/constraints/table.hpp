// A large table of allowed rows, with a bitset of rows for each value of each column, as in Compact-Table
// (Demeulenaere et al., 2016).
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "solver/cdcl/constraint.hpp"
#include "solver/model/values.hpp"

namespace utvpi::detail::solver {

/// What all constraints on one table share.
class Rows {
 public:
  /// The rows are one after another, and there is at least one.
  Rows(std::vector<Weight> cells, std::size_t width);

  [[nodiscard]] std::size_t width() const { return values_.size(); }
  [[nodiscard]] std::size_t count() const { return cells_.size() / width(); }
  [[nodiscard]] Weight cell(std::size_t row, std::size_t column) const {
    return cells_[row * width() + column];
  }
  /// In rising order.
  [[nodiscard]] std::span<const Weight> values(std::size_t column) const { return values_[column]; }
  [[nodiscard]] std::size_t place_of(std::size_t row, std::size_t column) const;

  /// False if the bitsets were left out, because they would take many times the memory of the cells.
  [[nodiscard]] bool has_bits() const { return !bits_.empty(); }
  [[nodiscard]] std::size_t words() const { return (count() + 63) / 64; }
  /// The rows that have the column's value at that place.
  [[nodiscard]] const std::uint64_t* bits(std::size_t column, std::size_t place) const {
    return bits_[column].data() + place * words();
  }

 private:
  std::vector<Weight> cells_;
  std::vector<std::vector<Weight>> values_;
  std::vector<std::vector<std::uint64_t>> bits_;
};

class Table final : public Copyable<Table> {
 public:
  /// No integer has a value that its column lacks.
  Table(const std::vector<Values>& integers, std::shared_ptr<const Rows> rows);

  [[nodiscard]] std::vector<Use> uses() const override;
  [[nodiscard]] Cost cost() const override { return Cost::Sweep; }
  void subscribe(const Box& root, Subscription& subscription) override;
  bool propagate(State& state, const News& news) override;
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override;
  [[nodiscard]] bool rules_out(const Box& box) const override;

 private:
  using Bits = std::vector<std::uint64_t>;

  struct Option {
    Literal taken;
    const std::uint64_t* rows;
    std::uint32_t support = 0;  // the word in which it last had a live row
  };
  struct Column {
    std::vector<Option> options;  // one for each of the table's values
    Bits allowed = {};            // the rows whose value is still open
  };

  void read_column(State& state, Column& column);
  bool close_unsupported(State& state, std::uint32_t index);
  [[nodiscard]] bool meets_live(const std::uint64_t* rows) const;
  /// Keeps the live rows that are in `rows` or, unless `among`, those that are not.
  void keep_live(const std::uint64_t* rows, bool among);
  void list_live_words();

  std::shared_ptr<const Rows> rows_;
  std::vector<Column> columns_;
  Bits live_;  // the rows that all columns allow, or those that an explanation must still rule out
  std::vector<std::uint32_t> live_words_;
};

}  // namespace utvpi::detail::solver
