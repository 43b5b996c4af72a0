#include "flatzinc/predicates/gecode/sparse_table.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "flatzinc/ranges.hpp"

namespace utvpi::detail::flatzinc {
namespace {

using Gecode::Int::IntView;

void sort_distinct(std::vector<int>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

/// Simple tabular reduction (Ullmann, "Partition Search for Non-Binary Constraint Satisfaction", 2007): it
/// keeps the rows that the domains still allow, and removes the values that have no support in them.
class TabularReduction final : public Gecode::Propagator {
 public:
  TabularReduction(Gecode::Space& home, const Gecode::IntVarArgs& x,
                   std::shared_ptr<const std::vector<int>> cells, const Gecode::Reify& control)
      : Propagator(home),
        x_(home, x),
        control_(control.var()),
        cells_(std::move(cells)),
        equivalent_(control.mode() == Gecode::RM_EQV) {
    allocate(home, cells_->size() / x_.size());
    std::iota(rows_.begin(), rows_.end(), 0);
    home.notice(*this, Gecode::AP_DISPOSE);
    x_.subscribe(home, *this, Gecode::Int::PC_INT_DOM);
    control_.subscribe(home, *this, Gecode::Int::PC_BOOL_VAL);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) TabularReduction(home, *this); }
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::quadratic(Gecode::PropCost::HI, std::max(x_.size(), 4));
  }
  void reschedule(Gecode::Space& home) override { x_.reschedule(home, *this, Gecode::Int::PC_INT_DOM); }
  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    x_.cancel(home, *this, Gecode::Int::PC_INT_DOM);
    control_.cancel(home, *this, Gecode::Int::PC_BOOL_VAL);
    cells_.reset();
    Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    if (control_.zero() && !equivalent_) return home.ES_SUBSUMED(*this);
    double combinations = 1;
    int open = 0;
    for (int column = 0; column < x_.size(); ++column) {
      drop_rows(column);
      combinations *= x_[column].size();
      open += x_[column].assigned() ? 0 : 1;
    }
    if (rows_.empty() || combinations == static_cast<double>(rows_.size())) {
      if (rows_.empty() || equivalent_) GECODE_ME_CHECK(control_.eq(home, rows_.empty() ? 0 : 1));
      return home.ES_SUBSUMED(*this);
    }
    if (control_.none() || (control_.zero() && open > 1)) return Gecode::ES_FIX;
    for (int column = 0; column < x_.size(); ++column) {
      if (x_[column].assigned()) continue;
      std::vector<int> values;
      for (const int row : rows_) values.push_back(cell(row, column));
      sort_distinct(values);
      Gecode::Iter::Values::Array listed(values.data(), static_cast<int>(values.size()));
      GECODE_ME_CHECK(control_.one() ? x_[column].narrow_v(home, listed, false)
                                     : x_[column].minus_v(home, listed, false));
    }
    return open == 1 || rows_.size() == 1 ? home.ES_SUBSUMED(*this) : Gecode::ES_FIX;
  }

 private:
  TabularReduction(Gecode::Space& home, TabularReduction& other)
      : Propagator(home, other), cells_(other.cells_), equivalent_(other.equivalent_) {
    x_.update(home, other.x_);
    control_.update(home, other.control_);
    allocate(home, other.rows_.size());
    std::copy(other.rows_.begin(), other.rows_.end(), rows_.begin());
  }

  void allocate(Gecode::Space& home, std::size_t rows) { rows_ = {home.alloc<int>(rows), rows}; }
  [[nodiscard]] int cell(int row, int column) const {
    return (*cells_)[std::size_t{1} * row * x_.size() + column];
  }

  void drop_rows(int column) {
    Ranges domain;  // Gecode's own is a linked list
    for (Gecode::Int::ViewRanges<IntView> each(x_[column]); each(); ++each)
      domain.push_back({each.min(), each.max()});
    const auto is_invalid = [&](int row) {
      return !covers(domain, Range{cell(row, column), cell(row, column)});
    };
    rows_ = {rows_.begin(), std::remove_if(rows_.begin(), rows_.end(), is_invalid)};
  }

  Gecode::ViewArray<IntView> x_;
  Gecode::Int::BoolView control_;
  std::shared_ptr<const std::vector<int>> cells_;
  std::span<int> rows_;
  bool equivalent_;
};

}  // namespace

SparseTable::SparseTable(const std::vector<int>& cells, int width)
    : cells_(std::make_shared<std::vector<int>>()) {
  std::vector<const int*> rows;
  for (std::size_t first = 0; first < cells.size(); first += width) rows.push_back(&cells[first]);
  std::sort(rows.begin(), rows.end(), [width](const int* a, const int* b) {
    return std::lexicographical_compare(a, a + width, b, b + width);
  });
  for (const int* row : rows) {
    if (cells_->empty() || !std::equal(row, row + width, cells_->end() - width))
      cells_->insert(cells_->end(), row, row + width);
  }
}

bool SparseTable::pays_for(const std::vector<int>& cells, int width) {
  // Beyond this many values in a column, Gecode's bits are over 32 times the size of the cells.
  constexpr std::size_t kValuesPerColumn = 1024;
  // Up to here its speed is worth the memory.
  constexpr std::size_t kAffordableBits = std::size_t{1} << 26U;
  const std::size_t rows = cells.size() / width;
  if (rows <= kValuesPerColumn) return false;
  std::size_t values = 0;
  for (int column = 0; column < width; ++column) {
    std::vector<int> entries;
    for (std::size_t i = column; i < cells.size(); i += width) entries.push_back(cells[i]);
    sort_distinct(entries);
    values += entries.size();
  }
  return values > kValuesPerColumn * width && values * rows > kAffordableBits;
}

void SparseTable::post(Gecode::Space& home, const Gecode::IntVarArgs& x, const Control& control) const {
  if (!home.failed()) new (home) TabularReduction(home, x, cells_, control_or_true(home, control));
}

}  // namespace utvpi::detail::flatzinc
