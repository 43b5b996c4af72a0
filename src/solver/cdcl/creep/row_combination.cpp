#include "solver/cdcl/creep/row_combination.hpp"

#include <algorithm>
#include <map>

#include "solver/cdcl/audit.hpp"
#include "solver/cdcl/creep/elimination.hpp"
#include "solver/cdcl/creep/integer_program.hpp"

namespace utvpi::detail::solver {
namespace {

class RowCombiner {
 public:
  RowCombiner(State& state, const Runaway& runaway, const Audit* audit, Literals* point)
      : state_(state), runaway_(runaway), audit_(audit), point_(point) {}

  // A variable that does not move may stay in the rows, or be replaced by its bound. If it stays, it may
  // cancel, and the explanation then holds for all its values. If it is replaced, the rest may have a common
  // factor: 2x + 4y + z = 1 has no solution where z = 0. So the narrow ones are replaced only in a later
  // attempt, and the wide ones in the last.
  bool run() {
    constexpr Weight kNarrow = 256;
    constexpr std::size_t kWorkPerTerm = 40;
    std::vector<RowId> rows;
    for (const LinearRow& row : runaway_.rows) rows.push_back(derivation_.add_constraint(row));

    replace_by_bounds(rows, 0);
    bool consistent = attempt(rows) && attempt_with_bounds(rows);
    for (const Weight width : {kNarrow, 2 * kValueLimit}) {
      if (consistent && replace_by_bounds(rows, width)) consistent = attempt(rows);
    }
    consistent = consistent && solve_exactly(std::move(rows));
    state_.charge(kWorkPerTerm * static_cast<std::size_t>(derivation_.work()));
    return consistent;
  }

 private:
  struct Finding {
    Weight bound;
    RowId row;
  };

  [[nodiscard]] bool moves(std::uint32_t variable) const {
    return std::binary_search(runaway_.variables.begin(), runaway_.variables.end(), variable);
  }

  /// For the variables that do not move and are no wider at the root. Returns whether there were any.
  bool replace_by_bounds(std::vector<RowId>& rows, Weight width) {
    bool any = false;
    for (RowId& row : rows) {
      std::vector<Derivation::Multiple> parts{{row, 1}};
      for (const ExactTerm& term : derivation_[row].terms) {
        const Node node = term.node();
        if (!moves(term.variable) && state_.root().width(node) <= width)
          parts.push_back({derivation_.add_bound(at_least(node, state_.lower(node))), abs(term.coefficient)});
      }
      if (parts.size() == 1) continue;
      row = derivation_.add_sum(std::move(parts));
      any = true;
    }
    return any;
  }

  /// Returns false on a conflict.
  bool attempt(std::vector<RowId> rows) {
    const RowVisitor visit = [this](RowId row) { return examine(row); };
    const auto is_moving = [this](std::uint32_t variable) { return moves(variable); };
    renew_budget();
    eliminate_variables(derivation_, rows, is_moving, visit);
    if (!apply_findings()) return false;

    // Equations also creep by rounding alone, from one integer point towards the next.
    renew_budget();
    const RowId bound =
        derivation_.add_bound(at_most(runaway_.last_moved, state_.upper(runaway_.last_moved)));
    if (const std::optional<RowId> cut = round_to_lattice(derivation_, rows, bound, visit)) {
      rows.push_back(*cut);
      renew_budget();
      eliminate_variables(derivation_, rows, is_moving, visit);
    }
    return apply_findings();
  }

  // The bounds make elimination far more costly, and its explanations less general, so they come second.
  bool attempt_with_bounds(std::vector<RowId> rows) {
    if (runaway_.bounds.empty()) return true;
    for (const Literal bound : runaway_.bounds) rows.push_back(derivation_.add_bound(bound));
    return attempt(std::move(rows));
  }

  /// Bounds the node that moved last by an integer program. The rows have only moving variables.
  bool solve_exactly(std::vector<RowId> rows) {
    constexpr std::size_t kMostVariables = 8;
    constexpr std::size_t kMostRows = 48;
    constexpr Weight kMostAdvance = 200'000;
    if (runaway_.variables.size() > kMostVariables || rows.size() > kMostRows) return true;
    for (const std::uint32_t variable : runaway_.variables) {
      for (const Node node : {plus(variable), minus(variable)})
        rows.push_back(derivation_.add_bound(at_most(node, state_.upper(node))));
    }
    // Rounding can go on for as many laps as a coefficient is large, so that much work is granted in advance.
    Weight laps = 0;
    for (const LinearRow& row : runaway_.rows)
      laps = std::max(laps, std::ranges::max(row.sum, {}, &Summand::coefficient).coefficient);
    derivation_.allow(std::min(laps, kMostAdvance) + runaway_.events + runaway_.exact_work);
    const IntegerMaximum maximum = maximise(runaway_.last_moved, derivation_, rows, runaway_.variables);
    for (std::size_t i = 0; point_ != nullptr && i < maximum.point.size(); ++i) {
      const Node node = plus(runaway_.variables[i]);
      point_->insert(point_->end(), {at_most(node, maximum.point[i]), at_least(node, maximum.point[i])});
    }
    Literals premises;
    for (const RowId row : rows) add_premises(row, premises);
    const Literal conclusion = at_most(runaway_.last_moved, maximum.bound);
    if (audit_ != nullptr) {
      Literals clause{conclusion};
      for (const Literal premise : premises) clause.push_back(!premise);
      audit_->check_clause(state_, clause);
    }
    return state_.set(state_.holds(!conclusion) ? kFalse : conclusion, premises, Source::Runaway);
  }

  void add_premises(RowId row, Literals& premises) {
    const std::vector<RowId> ancestors = derivation_.ancestors(row);
    derivation_.charge(ancestors.size());
    for (const RowId each : ancestors) premises.push_back(derivation_[each].given.guard);
    std::erase_if(premises, [&](Literal each) { return state_.root().holds(each); });
  }

  void renew_budget() {
    constexpr std::int64_t kLeast = 1000;
    constexpr std::int64_t kMost = 2'000'000;  // all the terms are kept, for the explanation
    derivation_.allow(std::min(kLeast + runaway_.events, kMost));
  }

  /// By how much the row's terms at their least stay below its constant.
  [[nodiscard]] BigInteger slack_of(RowId row) const {
    BigInteger slack = derivation_[row].d;
    for (const ExactTerm& term : derivation_[row].terms)
      slack = slack - abs(term.coefficient) * state_.lower(term.node());
    return slack;
  }

  /// Notes what a row with at most one moving variable implies. Returns false if it cannot hold.
  bool examine(RowId row) {
    const ExactTerm* moving = nullptr;
    for (const ExactTerm& term : derivation_[row].terms) {
      if (!moves(term.variable)) continue;
      if (moving != nullptr) return true;
      moving = &term;
    }
    const BigInteger slack = slack_of(row);
    if (slack.sign() < 0) {
      violated_ = row;
      return false;
    }
    if (moving == nullptr) return true;
    const Node node = moving->node();
    const BigInteger room = floor_quotient(slack, abs(moving->coefficient));
    if (room < state_.width(node)) {
      const Finding finding{state_.lower(node) + static_cast<Weight>(room), row};
      Finding& best = findings_.try_emplace(node, finding).first->second;
      if (finding.bound < best.bound) best = finding;
    }
    return true;
  }

  /// Returns false on a conflict.
  bool apply_findings() {
    if (violated_) return deduce(kFalse, *violated_);
    for (const auto& [node, finding] : std::exchange(findings_, {})) {
      if (!deduce(at_most(node, finding.bound), finding.row)) return false;
    }
    return true;
  }

  bool deduce(Literal conclusion, RowId row) {
    Literals premises = bounds_that_violate(row, conclusion);
    add_premises(row, premises);
    if (audit_ != nullptr) audit_->check_derivation(state_, derivation_, row, premises, conclusion);
    return state_.set(conclusion, premises, Source::Runaway);
  }

  /// Lower bounds under which the row fails unless the conclusion holds, each as weak as the surplus allows.
  [[nodiscard]] Literals bounds_that_violate(RowId row, Literal conclusion) const {
    Literals bounds;
    BigInteger surplus = -derivation_[row].d - 1;
    for (const ExactTerm& term : derivation_[row].terms) {
      const Node node = term.node();
      const bool is_concluded = conclusion != kFalse && node == conclusion.node;
      const Weight least = is_concluded ? conclusion.value + 1 : state_.lower(node);
      surplus = surplus + abs(term.coefficient) * least;
      if (!is_concluded) bounds.push_back(at_least(node, least));
    }
    // First drop whole literals, and then weaken the others with what is left.
    for (const bool whole : {true, false}) {
      for (Literal& bound : bounds) {
        const BigInteger coefficient = abs(*coefficient_of(derivation_[row].terms, variable_of(bound.node)));
        const Weight gap = state_.root().upper(bound.node) - bound.value;
        const BigInteger affordable = floor_quotient(surplus, coefficient);
        if (whole && affordable < gap) continue;
        const Weight step = affordable < gap ? static_cast<Weight>(affordable) : gap;
        bound.value += step;
        surplus = surplus - coefficient * step;
      }
    }
    return bounds;
  }

  State& state_;
  const Runaway& runaway_;
  const Audit* audit_;
  Literals* point_;
  Derivation derivation_;
  std::optional<RowId> violated_;
  std::map<Node, Finding> findings_;
};

}  // namespace

bool combine_rows(State& state, const Runaway& runaway, const Audit* audit, Literals* point) {
  return RowCombiner(state, runaway, audit, point).run();
}

}  // namespace utvpi::detail::solver
