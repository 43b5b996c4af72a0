// Each variable in turn is replaced by the sums of the rows that bound it from above and from below.
#include <array>
#include <map>
#include <set>
#include <tuple>

#include "solver/cdcl/creep/elimination.hpp"

namespace utvpi::detail::solver {
namespace {

class FourierMotzkin {
 public:
  FourierMotzkin(Derivation& derivation, const std::function<bool(std::uint32_t)>& eliminates,
                 const RowVisitor& visit)
      : derivation_(derivation), eliminates_(eliminates), visit_(visit), active_(ByTerms{&derivation}) {}

  void run(std::span<const RowId> rows) {
    for (const RowId row : rows) insert(row);
    while (!queue_.empty() && eliminate(std::get<std::uint32_t>(*queue_.begin()))) {
    }
  }

 private:
  struct ByTerms {
    const Derivation* derivation;
    bool operator()(RowId a, RowId b) const { return (*derivation)[a].terms < (*derivation)[b].terms; }
  };

  /// The rows with a variable, by the sign that it has in them.
  struct Column {
    std::array<std::set<RowId>, 2> rows;
    std::array<std::int64_t, 2> non_units{};
  };

  // Where all coefficients of one sign are units, elimination loses nothing over the integers. Such variables
  // go first, and then those that add the fewest rows.
  using Priority = std::tuple<bool, std::int64_t, std::uint32_t>;
  static Priority priority_of(std::uint32_t variable, const Column& column) {
    const std::int64_t above = std::ssize(column.rows[0]);
    const std::int64_t below = std::ssize(column.rows[1]);
    const bool is_inexact = column.non_units[0] > 0 && column.non_units[1] > 0;
    return {is_inexact, above * below - above - below, variable};
  }

  void set_active(RowId row, bool is_active) {
    if (is_active) active_.insert(row);
    if (!is_active) active_.erase(row);
    for (const auto& [variable, coefficient] : derivation_[row].terms) {
      if (!eliminates_(variable)) continue;
      Column& column = columns_[variable];
      queue_.erase(priority_of(variable, column));
      const std::size_t side = coefficient.sign() > 0 ? 0 : 1;
      if (is_active) column.rows[side].insert(row);
      if (!is_active) column.rows[side].erase(row);
      if (!is_unit(coefficient)) column.non_units[side] += is_active ? 1 : -1;
      if (!column.rows[0].empty() || !column.rows[1].empty()) queue_.insert(priority_of(variable, column));
    }
    derivation_.charge(derivation_[row].terms.size());
  }

  /// Of two rows with the same terms, only the tighter stays.
  void insert(RowId row) {
    if (const auto same = active_.find(row); same != active_.end()) {
      if (!(derivation_[row].d < derivation_[*same].d)) return;
      set_active(*same, false);
    }
    set_active(row, true);
  }

  /// Returns whether to go on.
  bool eliminate(std::uint32_t variable) {
    const std::array<std::set<RowId>, 2> sides = columns_[variable].rows;
    for (const std::set<RowId>& side : sides) {
      for (const RowId row : side) set_active(row, false);
    }
    for (const RowId above : sides[0]) {
      for (const RowId below : sides[1]) {
        if (!derivation_.has_work_left()) return false;
        const RowId sum = derivation_.resolve(above, below, variable);
        if (!visit_(sum)) return false;
        insert(sum);
      }
    }
    return true;
  }

  Derivation& derivation_;
  const std::function<bool(std::uint32_t)>& eliminates_;
  const RowVisitor& visit_;
  std::set<RowId, ByTerms> active_;
  std::map<std::uint32_t, Column> columns_;
  std::set<Priority> queue_;
};

}  // namespace

void eliminate_variables(Derivation& derivation, std::span<const RowId> rows,
                         const std::function<bool(std::uint32_t)>& eliminates, const RowVisitor& visit) {
  FourierMotzkin(derivation, eliminates, visit).run(rows);
}

}  // namespace utvpi::detail::solver
