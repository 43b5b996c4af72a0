// Linear Diophantine equations. Substitutions x := x - q * y, as in Euclid's algorithm, turn an equation into
// one with a single variable, which is then eliminated from the others.
//
// Such substitutions map integer points to integer points, both ways. So they change neither the multipliers
// that cancel a term nor the common factor of a row. They are made only in an *image* of each row, which
// tells what to add up; the derivation itself stays in the problem's variables.
#include <algorithm>
#include <map>

#include "solver/cdcl/creep/elimination.hpp"

namespace utvpi::detail::solver {
namespace {

class LatticeRounder {
 public:
  LatticeRounder(Derivation& derivation, const RowVisitor& visit) : derivation_(derivation), visit_(visit) {}

  std::optional<RowId> run(std::span<const RowId> rows, RowId bound) {
    relations_.push_back({derivation_[bound].terms, bound, std::nullopt});
    add_equations(rows);
    if (relations_.size() == 1) return std::nullopt;
    for (; relations_.size() > 1; relations_.pop_back()) {
      while (relations_.back().image.size() > 1 && derivation_.has_work_left()) substitute();
      if (!derivation_.has_work_left() || !eliminate_last()) return std::nullopt;
    }
    return relations_.front().row;
  }

 private:
  /// The bound, or an equation.
  struct Relation {
    ExactTerms image;
    RowId row;
    std::optional<RowId> reverse;  // the other half of an equation
  };

  void add_equations(std::span<const RowId> rows) {
    std::map<ExactTerms, RowId> seen;
    for (const RowId row : rows) {
      const Derivation::Step& own = derivation_[row];
      ExactTerms negated = own.terms;
      for (ExactTerm& term : negated) term.coefficient = -term.coefficient;
      const auto reverse = seen.find(negated);
      if (reverse != seen.end() && derivation_[reverse->second].d == -own.d)
        relations_.push_back({own.terms, row, reverse->second});
      seen.emplace(own.terms, row);
    }
  }

  /// Reduces the other coefficients of the last equation modulo its smallest.
  void substitute() {
    const ExactTerms& image = relations_.back().image;
    const ExactTerm pivot = *std::min_element(image.begin(), image.end(), [](const auto& a, const auto& b) {
      return abs(a.coefficient) < abs(b.coefficient);
    });
    ExactTerms shift;  // pivot := pivot + shift
    for (const auto& [variable, coefficient] : image) {
      const BigInteger quotient = floor_quotient(coefficient, abs(pivot.coefficient));
      if (variable != pivot.variable) shift.push_back({variable, -pivot.coefficient.sign() * quotient});
    }
    charge_scan();
    for (Relation& each : relations_) {
      const BigInteger* found = coefficient_of(each.image, pivot.variable);
      if (found == nullptr) continue;
      const BigInteger factor = *found;
      for (const auto& [variable, coefficient] : shift)
        each.image.push_back({variable, factor * coefficient});
      derivation_.charge(each.image.size() * limb_count(factor));
      merge_terms(each.image);
    }
  }

  /// Takes the one variable of the last equation out of all other relations. Returns whether to go on.
  bool eliminate_last() {
    const Relation& equation = relations_.back();
    if (equation.image.empty() || !is_unit(equation.image.front().coefficient)) return true;
    const ExactTerm& pivot = equation.image.front();
    charge_scan();
    for (Relation& each : std::span(relations_).first(relations_.size() - 1)) {
      const BigInteger* found = coefficient_of(each.image, pivot.variable);
      if (found == nullptr) continue;
      const BigInteger factor = abs(*found);
      RowId cancelling = equation.row;
      RowId other_half = equation.reverse.value_or(equation.row);
      if (found->sign() == pivot.coefficient.sign()) std::swap(cancelling, other_half);

      each.row = derivation_.add_sum({{each.row, 1}, {cancelling, factor}});
      std::erase_if(each.image, [&](const ExactTerm& term) { return term.variable == pivot.variable; });
      for (ExactTerm& term : each.image)
        term.coefficient = floor_quotient(term.coefficient, derivation_[each.row].divisor);
      if (!visit_(each.row)) return false;
      if (!each.reverse) continue;

      // If the division has rounded, the two halves now contradict each other.
      each.reverse = derivation_.add_sum({{*each.reverse, 1}, {other_half, factor}});
      if (!visit_(*each.reverse) || !visit_(derivation_.add_sum({{each.row, 1}, {*each.reverse, 1}})))
        return false;
    }
    return true;
  }

  void charge_scan() {
    constexpr std::size_t kLookupsPerTerm = 16;
    derivation_.charge(relations_.size() / kLookupsPerTerm);
  }

  Derivation& derivation_;
  const RowVisitor& visit_;
  std::vector<Relation> relations_;  // the bound is the first
};

}  // namespace

std::optional<RowId> round_to_lattice(Derivation& derivation, std::span<const RowId> rows, RowId bound,
                                      const RowVisitor& visit) {
  return LatticeRounder(derivation, visit).run(rows, bound);
}

}  // namespace utvpi::detail::solver
