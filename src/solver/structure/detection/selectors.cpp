// Decides whether each permutation orders tasks or is itself the decision, then finds the other selectors.
#include <algorithm>
#include <set>

#include "solver/structure/detection/permutations.hpp"
#include "solver/structure/detection/selector_finder.hpp"

namespace utvpi::detail::solver {
namespace {

using Variables = std::vector<std::uint32_t>;

bool has_competition(const Draft& draft) {
  for (const Cumulative* resource : draft.problem.all<Cumulative>()) {
    for (const Task& task : resource->tasks) {
      if (draft.of(task.start).is_time) return true;
    }
  }
  const bool has_circuit = !draft.problem.all<NoSubtours>().empty();
  return std::ranges::any_of(draft.row_index.rows, [&](const IndexedRow& row) {
    return row.guard != kTrue && !row.tight && (has_circuit || !row.is_equation()) && draft.precedence(row);
  });
}

/// The integer and its value literals.
Variables variables_of(const Problem& problem, std::uint32_t integer) {
  Variables all{integer};
  if (const auto domain = problem.domains.find(integer); domain != problem.domains.end()) {
    for (const auto& [value, literal] : domain->second.literals) all.push_back(variable_of(literal.node));
  }
  return all;
}

void mark_as_order(Draft& draft, std::uint32_t integer) {
  for (const std::uint32_t each : variables_of(draft.problem, integer)) draft.variables[each].orders = true;
}

/// The times that the integer chooses among others, as in start[next[i]].
Variables times_read_by(const Draft& draft, std::uint32_t integer) {
  std::map<std::uint32_t, int> equations;
  for (const auto& [value, literal] : draft.problem.domains.at(integer).literals) {
    for (const std::uint32_t index : draft.row_index.rows_under.out(literal.node)) {
      const IndexedRow& row = draft.row_index.rows[index];
      if (const auto equal = row.is_equation() ? draft.precedence(row) : std::nullopt)
        ++equations[equal->later];
    }
  }
  Variables results;
  for (const auto& [time, count] : equations) {
    if (count > 1) results.push_back(time);
  }
  return results;
}

// Whether the integers give the job at each position: start[job[p]] + length[job[p]] <= start[job[p + 1]].
bool is_ranking(const Draft& draft, const Variables& integers) {
  const auto waits = [&](std::uint32_t time) {
    const std::span<const std::uint32_t> rows = draft.row_index.rows_with.out(minus(time));
    return std::ranges::any_of(rows, [&](std::uint32_t index) {
      const IndexedRow& row = draft.row_index.rows[index];
      return row.guard == kTrue && !row.is_equation() && draft.precedence(row);
    });
  };
  const auto reads_a_waiting_time = [&](std::uint32_t integer) {
    const Variables times = times_read_by(draft, integer);
    return std::ranges::any_of(times, waits);
  };
  return 2 * std::ranges::count_if(integers, reads_a_waiting_time) > std::ssize(integers);
}

bool orders_tasks(const Draft& draft, const Matrix& matrix) {
  const auto guards_times = [&](const ValueLiteral& cell) {
    const std::span<const std::uint32_t> rows = draft.row_index.rows_under.out(cell.literal.node);
    return !rows.empty() && draft.precedence(draft.row_index.rows[rows.front()]);
  };
  const std::vector<ValueLiteral>& row = matrix[matrix.size() / 2];
  return 2 * std::ranges::count_if(row, guards_times) > std::ssize(row);
}

class PermutationReader {
 public:
  explicit PermutationReader(Draft& draft)
      : draft_(draft),
        instance_(draft.instance),
        problem_(draft.problem),
        uncovered_(draft.row_index.marks()),
        permutations_(find_permutations(draft)),
        matrices_(find_matrices(draft)),
        finder_(draft) {}

  bool run() {
    bool competing = has_competition(draft_);
    for (Permutation& each : permutations_) {
      if (find_tour(problem_, each.inverse) != nullptr || is_ranking(draft_, each.inverse))
        std::swap(each.variables, each.inverse);
      ranks_.push_back(find_tour(problem_, each.variables) == nullptr && is_ranking(draft_, each.variables));
      competing = competing || ranks_.back();
    }
    if (!competing && ((permutations_.empty() && matrices_.empty()) || !problem_.objective)) return false;
    // Each value of a permutation fixes literals of all its other integers, so probing needs more work.
    if (!permutations_.empty() || !matrices_.empty())
      draft_.extra_allowance = draft_.parameters.detection_work;
    note_members(competing);
    const auto read = [&] {
      if (competing) read_beside_tasks();
      if (!competing) read_alone();
    };
    if (!draft_.attempt("permutations", read)) forget_selectors();
    draft_.attempt("some choices of machine or mode", [&] { finder_.try_all(); });
    draft_.picks.resize(instance_.selectors.size());
    return true;
  }

 private:
  void forget_selectors() {
    draft_.row_index.uncover(uncovered_, draft_.row_index.marks());
    instance_.selectors.clear();
    instance_.permutations.clear();
    instance_.rankings.clear();
    for (Draft::Variable& variable : draft_.variables) {
      variable.selector = Draft::kNone;
      variable.successor = Draft::kNone;
    }
  }

  void note_members(bool competing) {
    std::uint32_t number = 0;
    for (const auto& [variables, inverse, mirrors] : permutations_) {
      for (const Variables* side : {&variables, &inverse}) {
        for (const std::uint32_t integer : *side) {
          for (const std::uint32_t each : variables_of(problem_, integer))
            finder_.note_member(each, number, integer);
        }
      }
      ++number;
    }
    for (std::uint32_t index = 0; !competing && index < matrices_.size(); ++index) {
      for (std::uint32_t row = 0; row < matrices_[index].size(); ++row) {
        for (const ValueLiteral& cell : matrices_[index][row])
          finder_.note_member(variable_of(cell.literal.node), number + index, row);
      }
    }
  }

  // Where tasks compete, a permutation is their order, which the activity list already gives.
  void read_beside_tasks() {
    for (std::size_t index = 0; index < permutations_.size(); ++index) {
      const Permutation& permutation = permutations_[index];
      if (ranks_[index]) {
        instance_.rankings.push_back({add_selectors(permutation, false), {}});
        for (const std::uint32_t each : instance_.rankings.back().selectors)
          instance_.selectors[each].follows = true;
        continue;
      }
      const bool is_tour = find_tour(problem_, permutation.variables) != nullptr;
      for (const Variables* side : {&permutation.variables, &permutation.inverse}) {
        for (const std::uint32_t integer : *side) {
          if (is_tour && !times_read_by(draft_, integer).empty()) finder_.try_successor(integer);
          mark_as_order(draft_, integer);
        }
      }
    }
    for (const NoSubtours* circuit : problem_.all<NoSubtours>()) {
      for (const Values& next : circuit->tour().next) mark_as_order(draft_, variable_of(next.view.node));
    }
    std::erase_if(matrices_, [&](const Matrix& matrix) { return !orders_tasks(draft_, matrix); });
    for (const Matrix& matrix : matrices_) {
      for (const std::vector<ValueLiteral>& row : matrix) {
        for (const ValueLiteral& cell : row) draft_.variables[variable_of(cell.literal.node)].orders = true;
      }
    }
  }

  void read_alone() {
    for (Permutation& permutation : permutations_) {
      const Tour* tour = find_tour(problem_, permutation.variables);
      // In a tour, the selectors stand in the order of its nodes.
      for (std::size_t place = 0; tour != nullptr && place < tour->next.size(); ++place)
        permutation.variables[place] = variable_of(tour->next[place].view.node);
      const Variables selectors = add_selectors(permutation, tour == nullptr);
      for (std::size_t place = 0; tour != nullptr && place < selectors.size(); ++place) {
        for (Weight& value : instance_.selectors[selectors[place]].values)
          value += as_bound(tour->next[place].view.offset);
      }
      instance_.permutations.push_back({selectors, tour != nullptr});
    }
    for (const Matrix& matrix : matrices_) {
      Variables& selectors =
          instance_.permutations.emplace_back(SchedulingInstance::Permutation{{}, false}).selectors;
      for (const std::vector<ValueLiteral>& row : matrix) selectors.push_back(newest(finder_.try_row(row)));
    }
  }

  [[nodiscard]] std::uint32_t newest(bool made) const {
    if (!made) throw Unreadable{"a position has no possible value"};
    return static_cast<std::uint32_t>(instance_.selectors.size() - 1);
  }

  /// Returns the selectors of the side that moves will change: the one whose values fix more integers.
  Variables add_selectors(const Permutation& permutation, bool either_may_lead) {
    const std::array sides{&permutation.variables, &permutation.inverse};
    std::map<std::uint32_t, std::uint32_t> selector_of;
    std::array<std::ptrdiff_t, 2> fixed{};
    for (const int side : {0, 1}) {
      for (const std::uint32_t integer : *sides[side]) {
        selector_of[integer] = newest(finder_.try_integer(integer));
        fixed[side] += finder_.count_fixed();
      }
    }
    Variables leaders;
    for (const std::uint32_t integer : *sides[either_may_lead && fixed[1] > fixed[0] ? 1 : 0]) {
      leaders.push_back(selector_of[integer]);
      SchedulingInstance::Selector& leader = instance_.selectors[leaders.back()];
      for (const Weight value : permutation.inverse.empty() ? std::vector<Weight>() : leader.values) {
        const auto mirror = permutation.mirrors.find({integer, value});
        if (mirror == permutation.mirrors.end()) throw Unreadable{"they do not match their inverses"};
        const std::uint32_t follower = selector_of[mirror->second.first];
        instance_.selectors[follower].follows = true;
        leader.inverse.push_back({follower, instance_.selectors[follower].option_for(mirror->second.second)});
        if (leader.inverse.back().option == SchedulingInstance::kNone)
          throw Unreadable{"they do not match their inverses"};
      }
    }
    return leaders;
  }

  Draft& draft_;
  SchedulingInstance& instance_;
  const Problem& problem_;
  RowIndex::Marks uncovered_;  // from before the permutations were found
  std::vector<Permutation> permutations_;
  std::vector<bool> ranks_;  // by permutation
  std::vector<Matrix> matrices_;
  SelectorFinder finder_;
};

}  // namespace

bool find_selectors(Draft& draft) { return PermutationReader(draft).run(); }

}  // namespace utvpi::detail::solver
