// `a before b \/ b before a` is compiled to two or three Booleans and clauses. This makes it one Boolean.
#include <algorithm>
#include <tuple>

#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

// Sorts by guard. Of edges with the same guard and ends, keeps the tightest.
void sort_edges(Problem& problem) {
  for (Edge& edge : problem.edges) {
    if (edge.inequality.q < edge.inequality.p) std::swap(edge.inequality.p, edge.inequality.q);
  }
  const auto ends = [](const Edge& edge) {
    return std::tuple(edge.guard.node, edge.inequality.p, edge.inequality.q);
  };
  std::sort(problem.edges.begin(), problem.edges.end(), interruptible([&](const Edge& a, const Edge& b) {
              return std::pair(ends(a), a.inequality.d) < std::pair(ends(b), b.inequality.d);
            }));
  const auto is_same = [&](const Edge& a, const Edge& b) { return ends(a) == ends(b); };
  problem.edges.erase(std::unique(problem.edges.begin(), problem.edges.end(), is_same), problem.edges.end());
}

// Bounds have moved since the constraints were added, and Booleans may have been replaced.
template <class Replace>
void add_again(Problem& problem, Replace&& replace) {
  for (std::vector<Literal>& clause : std::exchange(problem.clauses, {})) {
    for (Literal& literal : clause) literal = replace(literal);
    problem.add_clause(std::move(clause));
  }
  for (const Edge& edge : std::exchange(problem.edges, {}))
    problem.add_edge(replace(edge.guard), edge.inequality.p, edge.inequality.q, edge.inequality.d);
}

class GuardMerger {
 public:
  explicit GuardMerger(Problem& problem)
      : problem_(problem),
        pinned_(problem.pinned()),
        involved_(problem.node_count() / 2),
        uses_(problem.node_count()),
        first_edge_(problem.node_count() + 1),
        replacement_(problem.node_count()) {
    sort_edges(problem);
    note_uses();
  }

  bool merge() {
    std::vector<Remainder> merged;
    for (const std::vector<Literal>& clause : problem_.clauses) {
      interruption_point();
      if (clause.size() != 2 || !is_free(clause[0]) || !is_free(clause[1])) continue;
      const bool exclusive = exclude_each_other(clause[0], clause[1]);
      for (const auto& [gone, kept] : {std::pair(clause[0], clause[1]), std::pair(clause[1], clause[0])}) {
        if (pinned_[variable_of(gone.node)] || !(exclusive || has_single_use(gone))) continue;
        // Exactly one of the two holds.
        const View one = indicator_of(gone);
        const View other = indicator_of(kept);
        merged.push_back({one.node, other.node, kZero, 1 - one.offset - other.offset});
        replacement_[gone.node] = !kept;
        replacement_[opposite(gone.node)] = kept;
        involved_[variable_of(gone.node)] = true;
        pinned_[variable_of(kept.node)] = true;
        break;
      }
    }
    if (merged.empty()) return false;
    // A literal that the bounds decide is left alone, so each that is replaced is one of its Boolean's two.
    const auto replace = [&](Literal literal) {
      if (!problem_.open(literal)) return literal;
      return literal.node < replacement_.size() ? replacement_[literal.node].value_or(literal) : literal;
    };
    add_again(problem_, replace);
    for (const Remainder& each : merged) problem_.eliminate(each);
    return true;
  }

 private:
  void note_uses() {
    for (const std::vector<Literal>& clause : problem_.clauses) {
      interruption_point();
      for (const Literal literal : clause) ++uses_[literal.node];
    }
    for (const Edge& edge : problem_.edges) ++first_edge_[edge.guard.node + 1];
    for (std::size_t node = 1; node < first_edge_.size(); ++node) first_edge_[node] += first_edge_[node - 1];
  }

  [[nodiscard]] bool is_free(Literal literal) const {
    return problem_.is_boolean(literal.node) && !involved_[variable_of(literal.node)] &&
           problem_.open(literal);
  }

  [[nodiscard]] std::span<const Edge> guarded_by(Literal guard) const {
    return {problem_.edges.data() + first_edge_[guard.node],
            problem_.edges.data() + first_edge_[guard.node + 1]};
  }

  [[nodiscard]] bool exclude_each_other(Literal a, Literal b) const {
    constexpr std::size_t kFew = 4;
    if (guarded_by(a).size() > kFew || guarded_by(b).size() > kFew) return false;
    for (const Edge& one : guarded_by(a)) {
      for (const Edge& other : guarded_by(b)) {
        if (one.inequality.width_with(other.inequality).value_or(0) < 0) return true;
      }
    }
    return false;
  }

  // Only this clause needs the literal true, so it can be false whenever the clause's other literal holds.
  [[nodiscard]] bool has_single_use(Literal literal) const {
    return uses_[literal.node] == 1 && guarded_by(!literal).empty();
  }

  Problem& problem_;
  std::vector<bool> pinned_;
  std::vector<bool> involved_;  // replaced in this pass
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint32_t> first_edge_;
  std::vector<std::optional<Literal>> replacement_;
};

}  // namespace

void merge_guards(Problem& problem, const Parameters& /*parameters*/) {
  constexpr int kPasses = 3;
  add_again(problem, [](Literal literal) { return literal; });
  for (int pass = 0; pass < kPasses && GuardMerger(problem).merge(); ++pass) {
  }
  sort_edges(problem);
}

}  // namespace utvpi::detail::solver
