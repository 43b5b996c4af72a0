#include <map>
#include <set>

#include "solver/cdcl/audit.hpp"
#include "solver/cdcl/creep/derivation.hpp"

namespace utvpi::detail::solver {
namespace {

/// The sum of coefficient * variable <= d.
struct PlainRow {
  std::map<std::uint32_t, BigInteger> coefficients;
  BigInteger d;

  void add(std::uint32_t variable, const BigInteger& coefficient) {
    coefficients[variable] = coefficients[variable] + coefficient;
    if (coefficients[variable] == 0) coefficients.erase(variable);
  }
  bool operator==(const PlainRow&) const = default;
};

PlainRow plain_row(const LinearRow& row) {
  PlainRow plain{{}, row.d};
  for (const auto [coefficient, node] : row.sum)
    plain.add(variable_of(node), is_minus(node) ? -coefficient : coefficient);
  return plain;
}

/// Whether the step's result is this row over its divisor, with the constant rounded down or weaker.
bool is_quotient_of(const PlainRow& row, const Derivation::Step& step) {
  PlainRow multiplied{{}, row.d};
  for (const auto& [variable, coefficient] : step.terms) multiplied.add(variable, coefficient * step.divisor);
  return 0 < step.divisor && multiplied == row && row.d < (step.d + 1) * step.divisor;
}

}  // namespace

bool Audit::is_stated(const LinearRow& row, const Box& box) const {
  const auto is_same = [&, wanted = plain_row(row)](const LinearRow& other) {
    return other.d == row.d && box.holds(other.guard) && plain_row(other) == wanted;
  };
  const auto upper = [&](Node node) { return node == row.guard.node ? row.guard.value : box.upper(node); };
  const auto is_constraint = [&](const auto& constraint) {
    return std::ranges::any_of(constraint->rows_within(upper), is_same);
  };
  const auto is_edge = [&](const Edge& edge) {
    const auto [p, q, d] = edge.inequality;
    return is_same(LinearRow{{{1, p}, {1, q}}, d, edge.guard});
  };
  return std::ranges::any_of(problem_.constraints, is_constraint) ||
         std::ranges::any_of(added_, is_constraint) || std::ranges::any_of(problem_.edges, is_edge) ||
         std::ranges::any_of(added_edges_, is_edge);
}

void Audit::check_derivation(const State& state, const Derivation& derivation, RowId row,
                             std::span<const Literal> premises, Literal conclusion) const {
  using Rule = Derivation::Step::Rule;
  Box box = state.root();
  for (const Literal premise : premises) {
    if (!state.holds(premise)) throw AuditFailure("a combination of rows uses a bound that does not hold");
    box.assume(premise);
  }
  std::set<RowId> checked;
  for (const RowId each : derivation.ancestors(row)) {
    const Derivation::Step& step = derivation[each];
    PlainRow sum = plain_row(step.given);
    bool valid = step.rule != Rule::Constraint || is_stated(step.given, box);
    if (step.rule != Rule::Constraint) {
      Wide most = 0;
      for (const auto [coefficient, node] : step.given.sum) most += Wide{coefficient} * box.upper(node);
      valid = most <= step.given.d;
    }
    for (const auto& [part, factor] : step.parts) {
      valid = valid && checked.contains(part) && 0 < factor;
      for (const auto& [variable, coefficient] : derivation[part].terms)
        sum.add(variable, factor * coefficient);
      sum.d = sum.d + factor * derivation[part].d;
    }
    if (!valid || !is_quotient_of(sum, step))
      throw AuditFailure("a step of a combination of rows does not follow");
    checked.insert(each);
  }
  box.assume(!conclusion);
  BigInteger least = 0;
  for (const auto& [variable, coefficient] : derivation[row].terms)
    least = least + coefficient * (0 < coefficient ? box.lower(plus(variable)) : box.upper(plus(variable)));
  if (!checked.contains(row) || !(derivation[row].d < least))
    throw AuditFailure("a combination of rows does not give its conclusion");
}

}  // namespace utvpi::detail::solver
