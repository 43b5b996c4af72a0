#include "flatzinc/predicates/gecode/linear.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/gecode/wide_linear.hpp"
#include "flatzinc/predicates/linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool has_boolean(const LinearTerm& term) { return term.boolean.varimp() != nullptr; }

Range bounds_of(const LinearTerm& term) {
  const bool fixed_integer = term.integer.varimp() != nullptr && term.integer.assigned();
  return has_boolean(term) && !fixed_integer ? Range{term.boolean.min(), term.boolean.max()}
                                             : Range{term.integer.min(), term.integer.max()};
}

/// For each term, the index of the first term on the same Gecode variable.
std::vector<std::uint32_t> first_occurrences(const std::vector<LinearTerm>& terms) {
  std::vector<std::pair<std::uintptr_t, std::uint32_t>> order;
  order.reserve(terms.size());
  for (const LinearTerm& term : terms) {
    const void* identity =
        has_boolean(term) ? static_cast<void*>(term.boolean.varimp()) : term.integer.varimp();
    order.emplace_back(reinterpret_cast<std::uintptr_t>(identity), order.size());
  }
  std::sort(order.begin(), order.end());
  std::vector<std::uint32_t> first(terms.size());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const bool repeats = i > 0 && order[i].first == order[i - 1].first;
    first[order[i].second] = repeats ? first[order[i - 1].second] : order[i].second;
  }
  return first;
}

/// `sum(terms) relation constant`. It is brought into our normal form, because Gecode's own normalisation
/// overflows, and inverts a reified `!=` over Booleans with a common factor.
class LinearConstraint {
 public:
  /// `linear` holds the constant terms.
  LinearConstraint(Gecode::Space& home, const std::vector<LinearTerm>& terms, Linear linear,
                   Comparison comparison, const Control& control)
      : home_(home) {
    const std::vector<std::uint32_t> first = first_occurrences(terms);
    for (std::size_t i = 0; i < terms.size(); ++i)
      linear.add(terms[i].coefficient, first[i], bounds_of(terms[first[i]]));
    if (control) {
      const Mode mode = control->mode() == Gecode::RM_IMP ? Mode::Implied : Mode::Equivalent;
      linear.compare_with_zero(comparison, mode, {control->var().min(), control->var().max()});
    } else {
      linear.compare_with_zero(comparison);
    }
    terms_.reserve(linear.terms.size());
    for (const auto& [coefficient, index] : linear.terms)
      terms_.push_back({coefficient, terms[index].integer, terms[index].boolean});
    relation_ = linear.relation == Linear::Relation::AtMost  ? Gecode::IRT_LQ
                : linear.relation == Linear::Relation::Equal ? Gecode::IRT_EQ
                                                             : Gecode::IRT_NQ;
    constant_ = linear.d;
    if (linear.mode != Mode::Always) control_ = control;
  }

  void post(Gecode::IntPropLevel level) {
    if (const std::optional<bool> holds = decided()) return post_truth(home_, *holds, control_);

    const Wide reach = magnitude();
    if (reach < kGecodeLimit && post_over_booleans(level)) return;
    const auto small = [](const LinearTerm& term) { return fits_gecode(term.coefficient); };
    if (reach < Wide{1} << 61U && -kGecodeLimit < constant_ && constant_ < kGecodeLimit &&
        std::all_of(terms_.begin(), terms_.end(), small)) {
      return post_over_integers(level);
    }
    post_wide();
  }

 private:
  /// The constraint's truth, if the bounds decide it.
  [[nodiscard]] std::optional<bool> decided() const {
    Wide least = 0;
    Wide greatest = 0;
    for (const LinearTerm& term : terms_) {
      const Range bounds = bounds_of(term);
      least += Wide{term.coefficient} * (term.coefficient > 0 ? bounds.min : bounds.max);
      greatest += Wide{term.coefficient} * (term.coefficient > 0 ? bounds.max : bounds.min);
    }
    if (constant_ < least) return relation_ == Gecode::IRT_NQ;
    if (constant_ > greatest) return relation_ != Gecode::IRT_EQ;
    if (constant_ == greatest && relation_ == Gecode::IRT_LQ) return true;
    if (least == greatest) return relation_ == Gecode::IRT_EQ;
    return std::nullopt;
  }

  // An upper bound on the magnitude of any partial sum.
  [[nodiscard]] Wide magnitude() const {
    Wide sum = constant_ < 0 ? -constant_ : constant_;
    for (const LinearTerm& term : terms_) {
      const Range bounds = bounds_of(term);
      sum += Wide{std::abs(term.coefficient)} * std::max(-bounds.min, bounds.max);
    }
    return sum;
  }

  template <typename Variables, typename Right>
  void post_native(const Gecode::IntArgs& a, const Variables& x, Gecode::IntRelType relation,
                   const Right& right, Gecode::IntPropLevel level) {
    if (control_) return Gecode::linear(home_, a, x, relation, right, *control_, level);
    Gecode::linear(home_, a, x, relation, right, level);
  }

  // Gecode has faster propagators for a sum of Booleans that is compared with a constant or one integer.
  bool post_over_booleans(Gecode::IntPropLevel level) {
    const auto booleans = static_cast<std::size_t>(std::count_if(terms_.begin(), terms_.end(), has_boolean));
    if (booleans == 0 || booleans + 1 < terms_.size()) return false;
    const auto total = std::find_if_not(terms_.begin(), terms_.end(), has_boolean);
    const bool has_total = total != terms_.end();
    if (has_total && (std::abs(total->coefficient) != 1 || constant_ != 0)) return false;

    const int sign = has_total ? static_cast<int>(-total->coefficient) : 1;
    Gecode::IntArgs a;
    Gecode::BoolVarArgs x;
    for (const LinearTerm& term : terms_) {
      if (!has_boolean(term)) continue;
      a << sign * static_cast<int>(term.coefficient);
      x << term.boolean;
    }
    if (has_total) {
      post_native(a, x, sign > 0 ? relation_ : Gecode::swap(relation_), total->integer, level);
    } else {
      post_native(a, x, relation_, static_cast<int>(constant_), level);
    }
    return true;
  }

  Gecode::IntVarArgs integers() {
    Gecode::IntVarArgs x;
    for (LinearTerm& term : terms_) {
      if (term.integer.varimp() == nullptr) {
        term.integer = Gecode::IntVar(home_, 0, 1);
        Gecode::channel(home_, term.boolean, term.integer);
      }
      x << term.integer;
    }
    return x;
  }

  // Domain propagation of an equality tries combinations of values, unless it is x = +-y + c.
  static bool affords_domain_propagation(const Gecode::IntArgs& a, const Gecode::IntVarArgs& x) {
    if (x.size() == 2 && std::abs(a[0]) == 1 && std::abs(a[1]) == 1) return true;
    double combinations = 1;
    unsigned widest = 1;
    for (const Gecode::IntVar& variable : x) {
      combinations *= variable.size();
      widest = std::max(widest, variable.size());
    }
    return widest <= kListableValues && combinations / widest <= kListableValues;
  }

  void post_over_integers(Gecode::IntPropLevel level) {
    Gecode::IntArgs a;
    for (const LinearTerm& term : terms_) a << static_cast<int>(term.coefficient);
    const Gecode::IntVarArgs x = integers();
    if (level == Gecode::IPL_DOM && !affords_domain_propagation(a, x)) level = Gecode::IPL_BND;
    post_native(a, x, relation_, static_cast<int>(constant_), level);
  }

  void post_wide() {
    std::vector<std::int64_t> a;
    a.reserve(terms_.size());
    for (const LinearTerm& term : terms_) a.push_back(term.coefficient);
    const Gecode::IntVarArgs x = integers();
    const Gecode::BoolVar at_most = WideLinear::post(home_, a, x, constant_);
    if (relation_ == Gecode::IRT_LQ) return post_truth(home_, at_most, control_);
    const Gecode::BoolVar below = WideLinear::post(home_, a, x, constant_ - 1);
    const Gecode::BoolVar holds(home_, 0, 1);
    Gecode::rel(home_, at_most, relation_ == Gecode::IRT_EQ ? Gecode::IRT_GR : Gecode::IRT_LQ, below, holds);
    post_truth(home_, holds, control_);
  }

  Gecode::Space& home_;
  std::vector<LinearTerm> terms_;
  Gecode::IntRelType relation_;
  Wide constant_;
  Control control_;
};

}  // namespace

void post_linear(Gecode::Space& home, const std::vector<LinearTerm>& terms, Comparison comparison,
                 Integer constant, const Control& control) {
  if (home.failed()) return;
  Linear constants;
  constants.add(-1, 0, {constant, constant});
  LinearConstraint(home, terms, std::move(constants), comparison, control).post(Gecode::IPL_DEF);
}

void post_linear_form(const Posting& p) {
  const LinearForm& form = p.predicate().linear;
  WrittenSum sum;
  std::vector<LinearTerm> terms;
  for (int which = 0, count = linear_count(p).value_or(0); which < count && !p.home.failed(); ++which) {
    sum.clear();
    form.append_sum(p, which, sum);
    terms.clear();
    terms.reserve(sum.size());
    Linear constants;
    for (const auto& [coefficient, value] : sum) {
      if (!value.is_variable()) {
        constants.add(coefficient, 0, p.model.bounds(value));
        continue;
      }
      const bool boolean = p.model.variables[value.number].type == Variable::Type::Bool;
      terms.push_back({coefficient, boolean ? Gecode::IntVar() : p.variables.int_var(value),
                       p.variables.as_boolean(value)});
    }
    LinearConstraint(p.home, terms, std::move(constants), form.comparison, p.control()).post(p.level());
  }
}

}  // namespace utvpi::detail::flatzinc
