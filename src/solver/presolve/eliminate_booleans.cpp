// Bounded variable elimination (Eén and Biere, 2005): resolves away a Boolean that occurs only in clauses, if
// that adds no literals. This also removes unused definitions, pure literals and equivalent literals.
#include <algorithm>

#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

class Eliminator {
 public:
  explicit Eliminator(Problem& problem)
      : problem_(problem), pinned_(problem.pinned()), uses_(problem.node_count()) {
    for (const Edge& edge : problem.edges) pinned_[variable_of(edge.guard.node)] = true;
    for (const Decision& each : problem.decisions) pinned_[variable_of(each.node)] = true;
    note_uses(0);
  }

  void run() {
    for (std::uint32_t variable = pinned_.size(); variable-- > 0;) {
      interruption_point();
      if (is_candidate(plus(variable)))
        try_to_eliminate(at_least(plus(variable), problem_.upper(plus(variable))));
    }
    // Clauses that have become units may settle others.
    for (Literals& clause : std::exchange(problem_.clauses, {})) {
      if (!clause.empty()) problem_.add_clause(std::move(clause));
    }
  }

 private:
  [[nodiscard]] bool is_candidate(Node node) const {
    return !pinned_[variable_of(node)] && problem_.is_boolean(node);
  }

  void note_uses(std::size_t first_clause) {
    for (auto index = static_cast<std::uint32_t>(first_clause); index < problem_.clauses.size(); ++index) {
      for (const Literal literal : problem_.clauses[index]) {
        interruption_point();
        if (!is_candidate(literal.node)) continue;
        if (problem_.open(literal)) uses_[literal.node].push_back(index);
        if (!problem_.open(literal)) pinned_[variable_of(literal.node)] = true;
      }
    }
  }

  /// The clauses that contain the literal, each with that literal removed.
  std::vector<Literals> clauses_without(Literal literal) {
    std::vector<Literals> all;
    for (const std::uint32_t index : uses_[literal.node]) {
      std::erase_if(all.emplace_back(problem_.clauses[index]),
                    [&](Literal each) { return each.node == literal.node; });
    }
    return all;
  }

  static bool is_tautology(const Literals& a, const Literals& b) {
    return std::ranges::any_of(a, [&](Literal one) {
      const auto follows = [&](Literal other) {
        return other.node == opposite(one.node) && (!one).value <= other.value;
      };
      return std::ranges::any_of(b, follows);
    });
  }

  void try_to_eliminate(Literal pivot) {
    constexpr std::size_t kMostPairs = 64;
    constexpr std::size_t kMostLiterals = 256;
    std::size_t room = 0;
    for (const Node node : {pivot.node, opposite(pivot.node)}) {
      std::erase_if(uses_[node], [&](std::uint32_t index) { return problem_.clauses[index].empty(); });
      for (const std::uint32_t index : uses_[node]) room += problem_.clauses[index].size();
    }
    if (uses_[pivot.node].size() * uses_[opposite(pivot.node)].size() > kMostPairs || room > kMostLiterals)
      return;
    std::vector<Literals> positive = clauses_without(pivot);
    std::vector<Literals> resolvents;
    for (const Literals& other : clauses_without(!pivot)) {
      for (const Literals& one : positive) {
        if (is_tautology(one, other)) continue;
        if (one.size() + other.size() > room) return;
        room -= one.size() + other.size();
        Literals& resolvent = resolvents.emplace_back(one);
        resolvent.insert(resolvent.end(), other.begin(), other.end());
      }
    }
    for (const Node node : {pivot.node, opposite(pivot.node)}) {
      for (const std::uint32_t index : uses_[node]) problem_.clauses[index].clear();
    }
    problem_.eliminate({pivot, std::move(positive)});
    const std::size_t first = problem_.clauses.size();
    for (Literals& resolvent : resolvents) problem_.add_clause(std::move(resolvent));
    note_uses(first);
  }

  Problem& problem_;
  std::vector<bool> pinned_;
  std::vector<std::vector<std::uint32_t>> uses_;  // by node, the clauses; one that is empty has been dropped
};

}  // namespace

void eliminate_booleans(Problem& problem, const Parameters& /*parameters*/) {
  if (!problem.clauses.empty()) Eliminator(problem).run();
}

}  // namespace utvpi::detail::solver
