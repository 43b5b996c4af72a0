#include "solver/cdcl/creep/derivation.hpp"

#include <algorithm>
#include <set>

namespace utvpi::detail::solver {
namespace {

/// The greatest one, unless both numbers are long. Euclid's algorithm then costs more than it saves.
BigInteger common_divisor(const BigInteger& a, const BigInteger& b) {
  constexpr std::size_t kMostLimbs = 8;
  return std::min(limb_count(a), limb_count(b)) > kMostLimbs ? 1 : gcd(a, b);
}

}  // namespace

const BigInteger* coefficient_of(const ExactTerms& terms, std::uint32_t variable) {
  const auto found = std::partition_point(terms.begin(), terms.end(),
                                          [&](const ExactTerm& each) { return each.variable < variable; });
  return found != terms.end() && found->variable == variable ? &found->coefficient : nullptr;
}

void merge_terms(ExactTerms& terms) {
  std::sort(terms.begin(), terms.end(),
            [](const ExactTerm& a, const ExactTerm& b) { return a.variable < b.variable; });
  for (std::size_t i = 1; i < terms.size(); ++i) {
    if (terms[i].variable != terms[i - 1].variable) continue;
    terms[i].coefficient = terms[i].coefficient + terms[i - 1].coefficient;
    terms[i - 1].coefficient = 0;
  }
  std::erase_if(terms, [](const ExactTerm& each) { return each.coefficient.sign() == 0; });
}

RowId Derivation::add_given(Step::Rule rule, const LinearRow& row) {
  Step step{.rule = rule, .given = row, .d = row.d};
  for (const auto [coefficient, node] : row.sum)
    step.terms.push_back({variable_of(node), is_minus(node) ? -coefficient : coefficient});
  charge(row.sum.size());
  return normalise_and_add(std::move(step));
}

RowId Derivation::add_sum(std::vector<Multiple> parts) {
  constexpr std::size_t kLimbProductsPerTerm = 16;
  Step step;
  step.parts = std::move(parts);
  for (const auto& [row, factor] : step.parts) {
    for (const auto& [variable, coefficient] : steps_[row].terms) {
      charge(1 + limb_count(factor) * limb_count(coefficient) / kLimbProductsPerTerm);
      step.terms.push_back({variable, factor * coefficient});
    }
    step.d = step.d + factor * steps_[row].d;
  }
  return normalise_and_add(std::move(step));
}

RowId Derivation::resolve(RowId a, RowId b, std::uint32_t variable) {
  const BigInteger in_a = abs(*coefficient_of(steps_[a].terms, variable));
  const BigInteger in_b = abs(*coefficient_of(steps_[b].terms, variable));
  const BigInteger common = common_divisor(in_a, in_b);
  return add_sum({{a, floor_quotient(in_b, common)}, {b, floor_quotient(in_a, common)}});
}

RowId Derivation::normalise_and_add(Step step) {
  merge_terms(step.terms);
  BigInteger divisor = 0;
  for (std::size_t i = 0; i < step.terms.size() && !is_unit(divisor); ++i)
    divisor = common_divisor(divisor, step.terms[i].coefficient);
  if (1 < divisor) {
    for (ExactTerm& term : step.terms) term.coefficient = floor_quotient(term.coefficient, divisor);
    step.d = floor_quotient(step.d, divisor);
    step.divisor = std::move(divisor);
  }
  steps_.push_back(std::move(step));
  return static_cast<RowId>(steps_.size() - 1);
}

std::vector<RowId> Derivation::ancestors(RowId row) const {
  std::set<RowId, std::greater<>> found{row};  // the parts of a step are older, so the loop meets them later
  for (const RowId each : found) {
    for (const Multiple& part : steps_[each].parts) found.insert(part.row);
  }
  return {found.rbegin(), found.rend()};
}

void Derivation::charge(std::size_t work) {
  constexpr std::size_t kStepsPerTerm = 16;
  work_ += static_cast<std::int64_t>(work);
  interruption_point(kStepsPerTerm * work);
}

}  // namespace utvpi::detail::solver
