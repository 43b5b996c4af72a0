// Presolve makes other Booleans each time. So in a lemma, one is replaced by the inequality that it guards;
// and on the way back, that is replaced by the negation of a guard whose inequality contradicts it.
#include "solver/api/learned.hpp"

#include <algorithm>
#include <map>

#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::library {
namespace {

using LiteralKey = std::pair<Node, Weight>;

LiteralKey key_of(solver::Literal literal) { return {literal.node, literal.value}; }

bool precedes(solver::Literal a, solver::Literal b) { return key_of(a) < key_of(b); }

}  // namespace

Presolved::Presolved(const GuardedModel& model, solver::Disposable<solver::Problem> encoded,
                     const solver::Parameters& parameters)
    : problem_(std::move(encoded)), kept_(problem_->pinned()) {
  solver::Problem& problem = *problem_;
  kept_.resize(model.stated.variable_count());
  // An eliminated variable looks fixed, and a Boolean that is only a guard may be given a stronger meaning.
  std::vector<bool> is_open(kept_.size());
  for (std::uint32_t variable = 0; variable < kept_.size(); ++variable) {
    is_open[variable] = !problem.fixed(plus(variable));
    kept_[variable] = kept_[variable] || !problem.is_boolean(plus(variable));
  }
  presolve(problem, parameters);
  for (std::uint32_t variable = 0; variable < kept_.size(); ++variable)
    kept_[variable] = kept_[variable] && !(is_open[variable] && problem.fixed(plus(variable)));
}

Lemmas Presolved::to_lemmas(const solver::SharedClauses& clauses,
                            std::optional<solver::Literal> unless) const {
  const solver::Problem& problem = *problem_;
  if (problem.time_unit > 1) return {};  // solutions between the multiples of the unit were lost
  interruption_point(problem.node_count() / 2 + problem.edges.size());
  std::vector<const Inequality*> guarded(problem.node_count());
  for (const auto& [guard, edge] : problem.edges) {
    if (guard != solver::kTrue && is_kept(edge.p) && is_kept(edge.q) && guarded[guard.node] == nullptr)
      guarded[guard.node] = &edge;
  }
  Lemmas lemmas;
  for (const auto& [literals, lbd] : clauses) {
    interruption_point(1 + literals.size() / 2);
    Lemma lemma{{}, lbd};
    for (const solver::Literal literal : literals) {
      if (is_kept(literal.node)) {
        lemma.any.push_back({literal.node, solver::kZero, literal.value});
      } else if (literal.node < guarded.size() && guarded[literal.node] != nullptr && problem.open(literal)) {
        lemma.any.push_back(*guarded[literal.node]);
      }
    }
    if (lemma.any.size() < literals.size()) continue;
    if (unless) lemma.any.push_back({unless->node, solver::kZero, unless->value});
    lemmas.push_back(std::move(lemma));
  }
  return lemmas;
}

solver::SharedClauses Presolved::to_clauses(const Lemmas& lemmas) const {
  if (lemmas.empty()) return {};
  const solver::Problem& problem = *problem_;
  std::map<std::pair<Node, Node>, const solver::Edge*> tightest;
  for (const solver::Edge& edge : problem.edges) {
    interruption_point();
    if (edge.guard == solver::kTrue || problem.time_unit > 1) continue;
    const solver::Edge*& known = tightest[std::minmax(edge.inequality.p, edge.inequality.q)];
    if (known == nullptr || edge.inequality.d < known->inequality.d) known = &edge;
  }
  solver::SharedClauses clauses;
  for (const auto& [any, lbd] : lemmas) {
    interruption_point(any.size());
    solver::Literals literals;
    for (const auto& [p, q, d] : any) {
      if (!is_kept(p) || !is_kept(q)) break;
      if (q == solver::kZero) {
        literals.push_back(problem.originally_at_most(p, d));
        continue;
      }
      const auto against = tightest.find(std::minmax(opposite(p), opposite(q)));
      if (against == tightest.end() || Wide{d} + against->second->inequality.d >= 0) break;
      literals.push_back(!against->second->guard);
    }
    if (literals.size() < any.size()) continue;
    // Of two bounds on one node, the weaker stays.
    std::sort(literals.rbegin(), literals.rend(), precedes);
    literals.erase(
        std::unique(literals.begin(), literals.end(), [](auto a, auto b) { return a.node == b.node; }),
        literals.end());
    clauses.push_back({std::move(literals), lbd});
  }
  return clauses;
}

Learned LearnedStore::under(solver::Literals assumed) const {
  std::sort(assumed.begin(), assumed.end(), precedes);
  assumed.erase(std::unique(assumed.begin(), assumed.end()), assumed.end());
  Learned all{assumed};
  for (const Learned& each : known_) {
    if (!std::includes(assumed.begin(), assumed.end(), each.assumed.begin(), each.assumed.end(), precedes))
      continue;
    all.lemmas.insert(all.lemmas.end(), each.lemmas.begin(), each.lemmas.end());
    all.least_cost = std::max(all.least_cost, each.least_cost);
    all.refuted = all.refuted || each.refuted;
  }
  return all;
}

void LearnedStore::keep(Learned knowledge) {
  constexpr std::size_t kMostKept = 8;
  constexpr std::size_t kMostLemmas = 50'000;
  if (Lemmas& lemmas = knowledge.lemmas; lemmas.size() > kMostLemmas) {
    std::stable_sort(lemmas.begin(), lemmas.end(),
                     [](const Lemma& a, const Lemma& b) { return a.lbd < b.lbd; });
    lemmas.resize(kMostLemmas);
  }
  std::erase_if(known_, [&](const Learned& each) { return each.assumed == knowledge.assumed; });
  known_.push_back(std::move(knowledge));
  // The oldest entry goes, unless it has no assumptions and so serves every search.
  if (known_.size() > kMostKept) known_.erase(known_.begin() + (known_.front().assumed.empty() ? 1 : 0));
}

}  // namespace utvpi::detail::library
