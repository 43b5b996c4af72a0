// `table` for columns with many different values, where Gecode's compact table would keep a bit for each pair
// of a row and a value.
#pragma once

#include <memory>
#include <vector>

#include "flatzinc/predicates/gecode/guards.hpp"

namespace utvpi::detail::flatzinc {

/// Its memory is in proportion to its cells.
class SparseTable {
 public:
  /// `cells` holds the rows one after another. There is at least one.
  SparseTable(const std::vector<int>& cells, int width);

  /// Whether Gecode's table would take many times the memory of these cells.
  static bool pays_for(const std::vector<int>& cells, int width);

  /// No variable is repeated.
  void post(Gecode::Space& home, const Gecode::IntVarArgs& x, const Control& control) const;

 private:
  std::shared_ptr<std::vector<int>> cells_;  // no row is repeated
};

}  // namespace utvpi::detail::flatzinc
