#include "flatzinc/predicates/gecode/sparse_table.hpp"

#include <gtest/gtest.h>

#include <random>

namespace utvpi::detail::flatzinc::test {
namespace {

constexpr int kWidth = 3;

struct TableSpace : Gecode::Space {
  Gecode::IntVarArgs x{*this, kWidth, 0, 2};
  Gecode::BoolVar control{*this, 0, 1};

  Gecode::Space* copy() override { return nullptr; }
};

TEST(SparseTable, PrunesAsGecodesTableDoes) {
  for (unsigned seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const auto below = [&random](int limit) { return static_cast<int>(random() % limit); };
    std::vector<int> cells;
    Gecode::TupleSet tuples(kWidth);
    for (int rows = 1 + below(25); rows > 0; --rows) {
      const std::vector<int> row{below(3), below(3), below(4)};
      cells.insert(cells.end(), row.begin(), row.end());
      tuples.add(Gecode::IntArgs(row));
    }
    tuples.finalize();
    const Gecode::ReifyMode mode = seed % 3 == 0 ? Gecode::RM_IMP : Gecode::RM_EQV;
    TableSpace ours;
    TableSpace gecodes;
    SparseTable(cells, kWidth).post(ours, ours.x, Gecode::Reify(ours.control, mode));
    Gecode::extensional(gecodes, gecodes.x, tuples, Gecode::Reify(gecodes.control, mode));
    while (ours.status() != Gecode::SS_FAILED && !(ours.x.assigned() && ours.control.assigned())) {
      const int column = below(kWidth + 1);
      const int value = below(column == kWidth ? 2 : 3);
      if (column == kWidth ? ours.control.assigned() : ours.x[column].assigned()) continue;
      for (TableSpace* space : {&ours, &gecodes}) {
        if (column == kWidth) Gecode::rel(*space, space->control, Gecode::IRT_EQ, value);
        if (column < kWidth) Gecode::rel(*space, space->x[column], Gecode::IRT_NQ, value);
      }
      ASSERT_EQ(ours.status(), gecodes.status());
      if (ours.failed() || !ours.control.one()) continue;
      for (int i = 0; i < kWidth; ++i) ASSERT_EQ(ours.x[i].size(), gecodes.x[i].size());
    }
    if (ours.failed()) continue;
    // The values that it fixed itself are a solution too.
    for (int i = 0; i < kWidth; ++i) Gecode::rel(gecodes, gecodes.x[i], Gecode::IRT_EQ, ours.x[i].val());
    Gecode::rel(gecodes, gecodes.control, Gecode::IRT_EQ, ours.control.val());
    ASSERT_NE(gecodes.status(), Gecode::SS_FAILED);
  }
}

}  // namespace
}  // namespace utvpi::detail::flatzinc::test
