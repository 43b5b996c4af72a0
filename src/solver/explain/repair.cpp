// The implicit hitting set method (Davies and Bacchus, 2011). A correction set hits every conflict, so a
// smallest hitting set of the known conflicts is either a smallest correction set, or leaves a new conflict.
#include <algorithm>
#include <map>

#include "solver/constraints/sum.hpp"
#include "solver/explain/conflicts.hpp"
#include "solver/presolve/presolve.hpp"

namespace utvpi::detail::solver {
namespace {

/// A smallest set that has a part of each conflict, and is none of `postponed`.
std::optional<Parts> find_hitting_set(const Inquiry& inquiry, const std::vector<Parts>& conflicts,
                                      const std::vector<Parts>& postponed) {
  Problem problem;
  std::map<std::uint32_t, Literal> taken;
  for (const Parts& conflict : conflicts) {
    Literals clause;
    for (const std::uint32_t part : conflict) {
      if (!taken.contains(part)) taken.emplace(part, problem.add_boolean());
      clause.push_back(taken.at(part));
    }
    problem.add_clause(std::move(clause));
  }
  for (const Parts& set : postponed) {
    Literals clause;
    for (const std::uint32_t part : set) clause.push_back(!taken.at(part));
    problem.add_clause(std::move(clause));
  }
  problem.objective = problem.add_variable(0, std::ssize(taken));
  std::vector<Summand> sum{{-1, *problem.objective}};
  for (const auto& [part, literal] : taken) sum.push_back({1, opposite(literal.node)});
  add_at_most(problem, kTrue, std::move(sum), 0);
  presolve(problem);

  std::optional<Parts> best;
  const auto note = [&](const Assignment& values, std::string_view /*finder*/) {
    best.emplace();
    for (const auto& [part, literal] : taken) {
      if (satisfies(values, literal)) best->push_back(part);
    }
    return true;
  };
  SearchOptions options;
  options.interrupted = inquiry.options.interrupted;
  return search(problem, options, {note, {}}) == Outcome::Exhausted ? best : std::nullopt;
}

// Any hitting set of the least size will do, so one that is hard to confirm is postponed until the others
// have been tried. `latest` receives the last set tried.
std::optional<Parts> find_smallest_repair(Oracle& oracle, const Parts& all, const Parts& conflict,
                                          Parts& latest) {
  Inquiry& inquiry = oracle.inquiry;
  constexpr std::int64_t kBudgets = 40;
  const std::int64_t deadline = inquiry.spent + kBudgets * inquiry.budget();
  const auto can_go_on = [&] { return inquiry.spent < deadline && !inquiry.is_interrupted(); };
  std::vector<Parts> conflicts{conflict};
  for (std::int64_t allowance = inquiry.first_allowance(); allowance < kUnlimited && can_go_on();) {
    std::optional<Parts> dropped = find_hitting_set(inquiry, conflicts, {});
    if (!dropped) break;
    const std::size_t least = dropped->size();
    std::vector<Parts> postponed;
    for (; dropped && dropped->size() == least && can_go_on();
         dropped = find_hitting_set(inquiry, conflicts, postponed)) {
      latest = *dropped;
      Parts rest = without(all, latest);
      oracle.confine(all);
      const Verdict verdict = oracle.ask(rest, allowance);
      if (verdict == Verdict::Solved) return dropped;
      if (verdict == Verdict::Undecided) postponed.push_back(*dropped);
      if (verdict == Verdict::Refuted) conflicts.push_back(trim(oracle, std::move(rest)).parts);
    }
    if (!postponed.empty()) allowance *= 4;
  }
  return std::nullopt;
}

/// Moves parts of `wanted` out of `dropped` while the rest stays satisfiable, splitting `wanted` on failure.
void put_back(Oracle& oracle, const Parts& all, const Parts& wanted, Parts& dropped) {
  if (wanted.empty() || oracle.inquiry.is_interrupted()) return;
  const Parts fewer = without(dropped, wanted);
  if (Parts rest = without(all, fewer);
      oracle.ask(rest, oracle.inquiry.first_allowance()) == Verdict::Solved) {
    dropped = fewer;
  } else if (wanted.size() > 1) {
    const auto middle = wanted.begin() + std::ssize(wanted) / 2;
    put_back(oracle, all, {wanted.begin(), middle}, dropped);
    put_back(oracle, all, {middle, wanted.end()}, dropped);
  }
}

}  // namespace

std::optional<Repair> find_repair(Oracle& oracle, const Parts& all, const Parts& conflict) {
  if (conflict.empty()) return std::nullopt;
  Parts suspects;
  if (auto smallest = find_smallest_repair(oracle, all, conflict, suspects))
    return Repair{std::move(*smallest), true};
  Parts dropped = all;
  oracle.confine(all);
  for (const Parts& wanted : {without(all, suspects), suspects}) put_back(oracle, all, wanted, dropped);
  // No solution has confirmed `all`, and a set whose shrinking was interrupted is too large to be of use.
  if (dropped == all || oracle.inquiry.is_interrupted()) return std::nullopt;
  return Repair{dropped, dropped.size() == suspects.size()};
}

}  // namespace utvpi::detail::solver
