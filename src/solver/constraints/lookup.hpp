// `element` on a long constant table, by bounds alone. Its cost depends on the table's runs, not its entries.
#pragma once

#include <algorithm>
#include <array>
#include <memory>

#include "solver/cdcl/constraint.hpp"
#include "solver/constraints/runs.hpp"

namespace utvpi::detail::solver {

/// result = table[index]. The bounds at the root keep the index in the table.
class Lookup final : public Copyable<Lookup> {
 public:
  /// The table, and the same with its positions negated.
  using Table = std::array<Runs, 2>;

  /// Positions count from 1.
  static std::shared_ptr<const Table> make_table(std::vector<Weight> entries) {
    Runs forwards(entries, 1);
    std::ranges::reverse(entries);
    return std::make_shared<const Table>(Table{std::move(forwards), Runs(entries, -std::ssize(entries))});
  }

  Lookup(View index, std::shared_ptr<const Table> table, View result)
      : index_{index, -index}, table_(std::move(table)), result_(result) {}

  [[nodiscard]] std::vector<Use> uses() const override {
    return {{index_[0].node, Role::Bounded}, {result_.node, Role::Bounded}};
  }

  [[nodiscard]] std::optional<Function> function() const override {
    return Function{
        result_, {index_[0], constant_view(0)}, [table = table_](Weight index, Weight /*unused*/) {
          index = std::clamp<Weight>(index, 1, (*table)[0].all().back().last);
          return Wide{(*table)[0].hull(index, index).min};
        }};
  }

  bool propagate(State& state, const News& /*news*/) override {
    state.charge(60);
    for (const std::uint32_t way : {0U, 1U}) {
      const Weight first = (*table_)[way].first_within(start(state, way), wanted(state));
      if (!state.set_lazily(index_[way].at_least(first), {way})) return false;
    }
    const Interval hull = (*table_)[0].hull(start(state, 0), -start(state, 1));
    return state.set_lazily(result_.at_least(hull.min), {kResult}) &&
           state.set_lazily(result_.at_most(hull.max), {kResult});
  }

  // The index's bounds are weakened for as long as the entries that this lets in leave the deduction valid.
  void explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) override {
    const auto widen = [&](std::uint32_t way, Interval missed) {
      const Weight stop = (*table_)[1 - way].first_within(1 - start(past, way), missed);
      because.push_back(index_[way].at_least(1 - stop));
    };
    if (hint.item == kResult) {
      const bool upper = literal.node == result_.node;
      const Weight bound = as_bound((upper ? literal.value : -literal.value) + result_.offset);
      const Interval beyond = upper ? Interval{bound + 1, kValueLimit} : Interval{-kValueLimit, bound - 1};
      widen(0, beyond);
      widen(1, beyond);
      return;
    }
    const std::uint32_t way = hint.item;
    const Interval passed =
        (*table_)[way].hull(start(past, way), as_bound(index_[way].offset - literal.value - 1));
    Interval missed = wanted(past);
    if (passed.max < missed.min) {
      missed = {passed.max + 1, kValueLimit};
    } else if (passed.min > missed.max) {
      missed = {-kValueLimit, passed.min - 1};
    }
    because.insert(because.end(), {result_.at_least(missed.min), result_.at_most(missed.max)});
    widen(way, missed);
  }

  [[nodiscard]] bool rules_out(const Box& box) const override {
    for (const Runs::Run& run : (*table_)[0].all()) {
      const Wide last = std::min<Wide>(run.last, box.most(index_[0]));
      for (Wide position = std::max<Wide>(run.first, box.least(index_[0])); position <= last; ++position) {
        const Wide entry = run.start + run.step * (position - run.first);
        if (box.least(result_) <= entry && entry <= box.most(result_)) return false;
      }
    }
    return true;
  }

 private:
  static constexpr std::uint32_t kResult = 2;

  template <class AnyBounds>
  [[nodiscard]] Weight start(const AnyBounds& bounds, std::uint32_t way) const {
    return static_cast<Weight>(bounds.least(index_[way]));
  }
  template <class AnyBounds>
  [[nodiscard]] Interval wanted(const AnyBounds& bounds) const {
    return {as_bound(bounds.least(result_)), as_bound(bounds.most(result_))};
  }

  std::array<View, 2> index_;
  std::shared_ptr<const Table> table_;
  View result_;
};

}  // namespace utvpi::detail::solver
