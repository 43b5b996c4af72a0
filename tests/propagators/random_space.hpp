// Small random models, posted with this extension or with plain Gecode, and their brute-force solutions.
#pragma once

#include <algorithm>
#include <gecode/int.hh>
#include <gecode/search.hh>
#include <optional>
#include <random>
#include <set>
#include <vector>

#include "propagators/posting.hpp"
#include "utvpi/gecode.hpp"

namespace utvpi::testing {

using Assignment = std::vector<int>;  // the integers, then the Booleans

inline int between(std::mt19937& random, int low, int high) {
  return low + static_cast<int>(random() % static_cast<unsigned>(high - low + 1));
}

struct Row {
  int a;
  int x;
  int b;
  int y;
  Gecode::IntRelType relation;
  int d;
  int control = -1;
  Gecode::ReifyMode mode = Gecode::RM_EQV;

  [[nodiscard]] bool relation_holds(const Assignment& values) const {
    const int sum = a * values[x] + b * values[y];
    const std::array holds{sum == d, sum != d, sum <= d, sum<d, sum >= d, sum> d};
    return holds[relation];
  }
};

struct RandomModel {
  std::vector<std::vector<int>> domains;
  int booleans;
  std::vector<Row> rows;
  std::vector<std::pair<Row, Row>> either;

  RandomModel(std::mt19937& random, int integers, int boolean_count) : booleans(boolean_count) {
    const bool differences = between(random, 0, 2) == 0;
    for (int i = 0; i < integers; ++i) {
      std::vector<int>& domain = domains.emplace_back();
      const bool holes = between(random, 0, 2) == 0;
      const int low = between(random, -3, 0);
      const int high = low + between(random, 0, 6);
      for (int value = low; value <= high; ++value) {
        if (!holes || value == low || between(random, 0, 1) == 0) domain.push_back(value);
      }
    }
    const auto unit_row = [&] {
      const int a = between(random, 0, 1) * 2 - 1;
      const int b = differences ? -a : between(random, 0, 1) * 2 - 1;
      return Row{a,
                 between(random, 0, integers - 1),
                 b,
                 between(random, 0, integers - 1),
                 Gecode::IRT_LQ,
                 between(random, -2, 3)};
    };
    for (int count = between(random, 1, 8); count > 0; --count) {
      Row& row = rows.emplace_back(unit_row());
      if (between(random, 0, 2) == 0) row.relation = static_cast<Gecode::IntRelType>(between(random, 0, 5));
      if (between(random, 0, 4) == 0) {
        row.a *= between(random, 0, 3);
        row.b *= between(random, 2, 3);
      }
      if (booleans > 0 && between(random, 0, 2) != 0) {
        row.control = between(random, 0, booleans - 1);
        row.mode = static_cast<Gecode::ReifyMode>(between(random, 0, 2));
      }
    }
    for (int count = between(random, 0, 2); count > 0; --count) either.emplace_back(unit_row(), unit_row());
  }

  [[nodiscard]] bool holds(const Assignment& values) const {
    const auto row_holds = [&](const Row& row) {
      const bool truth = row.relation_holds(values);
      if (row.control < 0) return truth;
      const bool control = values[domains.size() + row.control] == 1;
      return control == truth || row.mode == (truth ? Gecode::RM_IMP : Gecode::RM_PMI);
    };
    return std::all_of(rows.begin(), rows.end(), row_holds) &&
           std::all_of(either.begin(), either.end(),
                       [&](const auto& pair) { return row_holds(pair.first) || row_holds(pair.second); });
  }

  [[nodiscard]] std::multiset<Assignment> brute_force() const {
    std::vector<Assignment> partial{{}};
    std::vector<std::vector<int>> choices = domains;
    choices.resize(choices.size() + booleans, {0, 1});
    for (const std::vector<int>& domain : choices) {
      std::vector<Assignment> longer;
      for (const Assignment& prefix : partial) {
        for (const int value : domain) longer.emplace_back(prefix).push_back(value);
      }
      partial.swap(longer);
    }
    std::erase_if(partial, [&](const Assignment& values) { return !holds(values); });
    return {partial.begin(), partial.end()};
  }
};

enum class Poster { Extension, Gecode };

class TestSpace : public Gecode::Space {
 public:
  TestSpace(int integers, int low, int high, int booleans = 0)
      : x(*this, integers, low, high), b(*this, booleans, 0, 1) {}

  explicit TestSpace(const RandomModel& model)
      : TestSpace(static_cast<int>(model.domains.size()), -9, 9, model.booleans) {
    for (int i = 0; i < x.size(); ++i)
      Gecode::dom(*this, x[i], Gecode::IntSet(Gecode::IntArgs(model.domains[i])));
  }

  TestSpace(const RandomModel& model, Poster poster) : TestSpace(model) {
    for (const Row& row : model.rows) post(row, poster);
    for (const auto& [first, second] : model.either) post(first, second, poster);
  }

  TestSpace(TestSpace& other) : Gecode::Space(other) {
    x.update(*this, other.x);
    b.update(*this, other.b);
  }

  Gecode::Space* copy() override { return new TestSpace(*this); }
  std::unique_ptr<TestSpace> twin() { return std::unique_ptr<TestSpace>(static_cast<TestSpace*>(clone())); }

  // Minimises x0 - x1, through a constraint posted on a clone.
  void constrain(const Gecode::Space& best) override {
    const auto& values = static_cast<const TestSpace&>(best).x;
    utvpi::precedence(*this, x[0], 1 + values[1].val() - values[0].val(), x[1]);
  }

  template <class... Reification>
  void post(const Row& row, Poster poster, const Reification&... reify) {
    if constexpr (sizeof...(reify) == 0) {
      if (row.control >= 0) return post(row, poster, Gecode::Reify(b[row.control], row.mode));
    }
    const Gecode::IntArgs coefficients{row.a, row.b};
    const Gecode::IntVarArgs variables{x[row.x], x[row.y]};
    if (poster == Poster::Extension) {
      utvpi::linear(*this, coefficients, variables, row.relation, row.d, reify...);
    } else {
      Gecode::linear(*this, coefficients, variables, row.relation, row.d, reify...);
    }
  }

  void post(const Row& first, const Row& second, Poster poster) {
    if (poster == Poster::Extension) {
      detail::post_either(*this, {first.a, x[first.x], first.b, x[first.y], first.d},
                          {second.a, x[second.x], second.b, x[second.y], second.d});
      return;
    }
    const Gecode::BoolVarArgs holds(*this, 2, 0, 1);
    post(first, poster, Gecode::eqv(holds[0]));
    post(second, poster, Gecode::eqv(holds[1]));
    Gecode::rel(*this, Gecode::BOT_OR, holds, 1);
  }

  void branch_in_order() {
    Gecode::branch(*this, b, Gecode::BOOL_VAR_NONE(), Gecode::BOOL_VAL_MAX());
    Gecode::branch(*this, x, Gecode::INT_VAR_NONE(), Gecode::INT_VAL_MIN());
  }

  [[nodiscard]] Assignment values() const {
    Assignment result;
    for (const Gecode::IntVar& each : x) result.push_back(each.val());
    for (const Gecode::BoolVar& each : b) result.push_back(each.val());
    return result;
  }

  Gecode::IntVarArray x;
  Gecode::BoolVarArray b;
};

template <class Engine>
std::vector<Assignment> drain(Engine& engine) {
  std::vector<Assignment> found;
  while (const std::unique_ptr<TestSpace> solution{engine.next()}) found.push_back(solution->values());
  return found;
}

/// Gecode's parallel engines can report the end just as a thread takes work, so this looks again, with all
/// threads at rest, until the node count stands still.
inline std::vector<Assignment> drain_parallel(TestSpace& space, const Gecode::Search::Options& options,
                                              bool optimise) {
  const std::unique_ptr<Gecode::Search::Engine> engine(
      (optimise ? Gecode::Search::babengine : Gecode::Search::dfsengine)(&space, options));
  std::vector<Assignment> found;
  for (std::optional<std::uint64_t> nodes_before;;) {
    if (const std::unique_ptr<Gecode::Space> solution{engine->next()}) {
      found.push_back(static_cast<TestSpace&>(*solution).values());
      continue;
    }
    engine->nogoods();
    const std::uint64_t nodes = engine->statistics().node;
    if (std::exchange(nodes_before, nodes) == nodes) return found;
  }
}

inline std::multiset<Assignment> all_solutions(TestSpace& space,
                                               const Gecode::Search::Options& options = {}) {
  Gecode::DFS<TestSpace> engine(&space, options);
  const std::vector<Assignment> found = drain(engine);
  return {found.begin(), found.end()};
}

}  // namespace utvpi::testing
