#include "solver/local_search/lowering/stocks.hpp"

#include <map>
#include <set>

namespace utvpi::detail::solver::local {
namespace {

/// The moment time + offset, at which the load changes. Cell 0 is the origin.
using StockEvent = std::pair<Cell, Weight>;

/// The changes of the events that are no later than the pivot add up to at most the limit.
struct StockRow {
  std::size_t requirement;
  Cell pivot;
  std::map<StockEvent, Weight> changes;
  Wide limit;
};

class StockFinder {
 public:
  StockFinder(Formulation& formulation, const std::vector<std::uint8_t>& roles)
      : out_(formulation), graph_(formulation.graph), roles_(roles) {}

  void find() {
    constexpr std::size_t kMostStocks = 64;
    std::vector<Stock> stocks;
    for (std::size_t requirement = 0; requirement < out_.requirements.size(); ++requirement) {
      interruption_point();
      const std::optional<StockRow> row = read_row(requirement);
      if (!row) continue;
      auto stock = std::ranges::find_if(stocks, [&](const Stock& each) { return each.agrees_with(*row); });
      if (stock == stocks.end() && stocks.size() == kMostStocks) continue;
      if (stock == stocks.end()) stock = stocks.emplace(stock);
      stock->add(*row);
    }
    for (const Stock& stock : stocks) replace(stock);
  }

 private:
  struct Stock {
    /// A row is about the moment at which its pivot takes, which the other rows tell.
    [[nodiscard]] Weight shift_of(Cell pivot) const {
      for (auto each = changes.lower_bound({pivot, -kLargest});
           each != changes.end() && each->first.first == pivot; ++each) {
        if (each->second > 0) return each->first.second;
      }
      return 0;
    }
    [[nodiscard]] bool agrees_with(const StockRow& row) const {
      if (pivots.contains(row.pivot)) return false;
      const Weight shift = shift_of(row.pivot);
      std::size_t shared = 0;
      for (const auto& [event, change] : row.changes) {
        interruption_point(4);
        const auto known = changes.find({event.first, event.second + shift});
        if (known != changes.end() && known->second != change) return false;
        shared += known != changes.end() ? 1 : 0;
      }
      return 2 * shared >= std::min(row.changes.size(), changes.size());
    }
    void add(const StockRow& row) {
      const Weight shift = shift_of(row.pivot);
      for (const auto& [event, change] : row.changes) changes[{event.first, event.second + shift}] = change;
      pivots.insert(row.pivot);
      rows.emplace_back(row.requirement, shift);
    }

    std::map<StockEvent, Weight> changes;
    std::set<Cell> pivots;
    std::vector<std::pair<std::size_t, Weight>> rows;  // the requirements, with their shifts
  };

  /// Adds weight * [comparison] to the row, if that compares the pivot with another time or a constant.
  bool add_comparison(Affine comparison, Weight weight, StockRow& row) const {
    if (graph_[comparison.cell].op != Op::AtMost || graph_[comparison.cell].count > 2) return false;
    Weight pivot_scale = 0;
    Affine other;
    for (const Affine term : graph_.operands(comparison.cell)) {
      if (graph_[term.cell].op != Op::Decision || roles_[term.cell] != kTime || std::abs(term.scale) != 1)
        return false;
      if (term.cell == row.pivot) pivot_scale = term.scale;
      if (term.cell != row.pivot) other = term;
    }
    if (pivot_scale == 0 || other.scale == pivot_scale) return false;
    row.limit -= Wide{weight} * comparison.offset;
    weight *= comparison.scale;
    // [pivot + c <= other] is 1 - [other - c + 1 <= pivot].
    const Weight constant = graph_[comparison.cell].parameter;
    if (pivot_scale > 0) row.limit -= weight;
    row.changes[{other.cell, pivot_scale > 0 ? 1 - constant : constant}] +=
        pivot_scale > 0 ? -weight : weight;
    return true;
  }

  /// "Has begun and has not ended" is the sum of the two, less 1, where one of them must hold.
  bool add_term(Affine term, StockRow& row) const {
    if (graph_[term.cell].op != Op::Any) return add_comparison(whole(term.cell), term.scale, row);
    StockRow alone{0, row.pivot, {}, 0};
    for (const Affine each : graph_.operands(term.cell)) {
      if (!add_comparison(each, 1, alone) || !add_comparison(each, term.scale, row)) return false;
    }
    const auto& [first, first_change] = *alone.changes.begin();
    const auto& [last, last_change] = *alone.changes.rbegin();
    return graph_[term.cell].count == 2 && first.first == last.first && first_change == -1 &&
           last_change == 1;
  }

  [[nodiscard]] std::optional<StockRow> read_row(std::size_t requirement) const {
    const Affine boolean = out_.requirements[requirement];
    if (graph_[boolean.cell].op != Op::AtMost || boolean.scale < 0 || graph_[boolean.cell].count != 1)
      return std::nullopt;
    const Affine total = graph_.operands(boolean.cell)[0];
    if (graph_[total.cell].op != Op::Total || roles_[total.cell] != kTime || total.scale != 1)
      return std::nullopt;
    const std::span<const Affine> terms = graph_.operands(total.cell);
    std::set<Cell> candidates;
    for_each_decision(graph_, terms.front().cell, Graph::kMostCompared,
                      [&](Cell each) { candidates.insert(each); });
    for (const Cell pivot : candidates) {
      StockRow row{requirement, pivot, {}, -Wide{graph_[boolean.cell].parameter}};
      interruption_point(4 * terms.size());
      if (std::ranges::all_of(terms, [&](Affine term) { return add_term(term, row); })) return row;
    }
    return std::nullopt;
  }

  /// The limit of the row with all the stock's events in it. Those that it lacks must be decided by the
  /// windows.
  [[nodiscard]] std::optional<Wide> full_limit(const Stock& stock, const StockRow& row, Weight shift) const {
    Wide limit = row.limit;
    const Interval pivot = graph_[row.pivot].range;
    for (const auto& [event, change] : stock.changes) {
      interruption_point(4);
      const auto [time, offset] = event;
      if (row.changes.contains({time, offset - shift})) continue;
      const Interval lead = time == row.pivot ? Interval{0, 0}
                                              : Interval{graph_[time].range.min - pivot.max,
                                                         graph_[time].range.max - pivot.min};
      if (lead.min + offset <= shift && lead.max + offset > shift) return std::nullopt;
      limit += lead.max + offset <= shift ? change : 0;
    }
    return limit;
  }

  // What is taken is held from then on, and what is given is held until then.
  void replace(const Stock& stock) {
    std::set<Wide> limits;
    for (const auto& [requirement, shift] : stock.rows) {
      const std::optional<Wide> limit = full_limit(stock, *read_row(requirement), shift);
      if (!limit) return;
      limits.insert(*limit);
    }
    const auto is_checked = [&](const auto& each) {
      return each.second <= 0 || stock.pivots.contains(each.first.first);
    };
    if (limits.size() != 1 ||
        2 * std::ranges::count_if(stock.changes, is_checked) < std::ssize(stock.changes) ||
        stock.rows.size() < 2)
      return;

    constexpr Weight kForever = kLargest / 4;
    Wide capacity = *limits.begin();
    ResourceForm resource;
    for (auto each = stock.changes.begin(); each != stock.changes.end(); ++each) {
      const auto& [event, change] = *each;
      const Affine moment{event.first == 0 ? 0 : 1, event.first, event.second};
      const auto next = std::next(each);
      if (change > 0 && next != stock.changes.end() && next->first.first == event.first &&
          next->second == -change) {
        resource.tasks.push_back({moment, constant(next->first.second - event.second), constant(change)});
        ++each;
      } else if (change > 0) {
        resource.tasks.push_back({moment, -moment + kForever, constant(change)});
      } else {
        resource.tasks.push_back({constant(-kForever), moment + kForever, constant(-change)});
        capacity -= change;
      }
    }
    // A stock that begins in debt is only checked once something is taken.
    if (*limits.begin() < 0) return;
    resource.capacity = constant(capacity);
    out_.resources.push_back(std::move(resource));
    for (const auto& [requirement, shift] : stock.rows) out_.requirements[requirement] = kYes;
  }

  Formulation& out_;
  const Graph& graph_;
  const std::vector<std::uint8_t>& roles_;
};

}  // namespace

void find_stocks(Formulation& formulation, const std::vector<std::uint8_t>& roles) {
  StockFinder(formulation, roles).find();
}

}  // namespace utvpi::detail::solver::local
