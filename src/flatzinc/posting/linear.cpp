#include "flatzinc/posting/linear.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <numeric>
#include <string>
#include <utility>

#include "flatzinc/posting/posting.hpp"
#include "flatzinc/posting/wide_linear.hpp"

namespace utvpi::detail::flatzinc {
namespace {

bool has_boolean(const LinearTerm& term) { return term.boolean.varimp() != nullptr; }

Range bounds_of(const LinearTerm& term) {
  return has_boolean(term) ? Range{term.boolean.min(), term.boolean.max()}
                           : Range{term.integer.min(), term.integer.max()};
}

/// `sum(terms) relation constant`. It is brought into a normal form here, because Gecode's own normalisation
/// overflows, and inverts a reified `!=` over Booleans with a common factor.
class LinearConstraint {
 public:
  LinearConstraint(Gecode::Space& home, std::vector<LinearTerm> terms, Gecode::IntRelType relation,
                   Int128 constant, Control control)
      : home_(home),
        terms_(std::move(terms)),
        relation_(relation),
        constant_(constant),
        control_(std::move(control)) {}

  void post(Gecode::IntPropLevel level) {
    if (control_ && control_->var().assigned()) {
      if (control_->var().zero() && control_->mode() == Gecode::RM_IMP) return;
      if (control_->var().zero()) relation_ = Gecode::neg(relation_);
      control_.reset();
    }
    merge_repeated();
    fold_fixed();
    orient();
    if (!divide()) return post_truth(home_, relation_ == Gecode::IRT_NQ, control_);
    if (const std::optional<bool> holds = decided()) return post_truth(home_, *holds, control_);

    const Int128 reach = magnitude();
    if (reach < kIntegerLimit && post_over_booleans(level)) return;
    const auto small = [](const LinearTerm& term) { return fits_integer(term.coefficient); };
    if (reach < Int128{1} << 61U && -kIntegerLimit < constant_ && constant_ < kIntegerLimit &&
        std::all_of(terms_.begin(), terms_.end(), small)) {
      return post_over_integers(level);
    }
    post_wide();
  }

 private:
  void merge_repeated() {
    std::vector<std::pair<std::uintptr_t, std::size_t>> order;
    order.reserve(terms_.size());
    for (const LinearTerm& term : terms_) {
      const void* identity =
          has_boolean(term) ? static_cast<void*>(term.boolean.varimp()) : term.integer.varimp();
      order.emplace_back(reinterpret_cast<std::uintptr_t>(identity), order.size());
    }
    std::sort(order.begin(), order.end());
    for (std::size_t i = order.size(); i-- > 1;) {
      if (order[i].first != order[i - 1].first) continue;
      terms_[order[i - 1].second].coefficient += std::exchange(terms_[order[i].second].coefficient, 0);
    }
  }

  void fold_fixed() {
    std::erase_if(terms_, [&](const LinearTerm& term) {
      const bool fixed_integer = term.integer.varimp() != nullptr && term.integer.assigned();
      const Range bounds = fixed_integer ? Range{term.integer.val(), term.integer.val()} : bounds_of(term);
      if (bounds.min == bounds.max) constant_ -= Int128{term.coefficient} * bounds.min;
      return bounds.min == bounds.max || term.coefficient == 0;
    });
  }

  // Leaves one of =, != and <=.
  void orient() {
    if (relation_ == Gecode::IRT_GQ || relation_ == Gecode::IRT_GR) {
      for (LinearTerm& term : terms_) term.coefficient = -term.coefficient;
      constant_ = -constant_;
      relation_ = Gecode::swap(relation_);
    }
    if (relation_ == Gecode::IRT_LE) {
      --constant_;
      relation_ = Gecode::IRT_LQ;
    }
  }

  // False if the two sides of an = or != can never be equal.
  bool divide() {
    std::int64_t factor = 0;
    for (const LinearTerm& term : terms_) factor = std::gcd(factor, term.coefficient);
    if (factor <= 1) return true;
    const Int128 remainder = constant_ % factor;
    for (LinearTerm& term : terms_) term.coefficient /= factor;
    constant_ = constant_ / factor - (remainder < 0 ? 1 : 0);
    return remainder == 0 || relation_ == Gecode::IRT_LQ;
  }

  [[nodiscard]] std::optional<bool> decided() const {
    Int128 least = 0;
    Int128 greatest = 0;
    for (const LinearTerm& term : terms_) {
      const Range bounds = bounds_of(term);
      least += Int128{term.coefficient} * (term.coefficient > 0 ? bounds.min : bounds.max);
      greatest += Int128{term.coefficient} * (term.coefficient > 0 ? bounds.max : bounds.min);
    }
    if (constant_ < least) return relation_ == Gecode::IRT_NQ;
    if (constant_ > greatest) return relation_ != Gecode::IRT_EQ;
    if (constant_ == greatest && relation_ == Gecode::IRT_LQ) return true;
    if (least == greatest) return relation_ == Gecode::IRT_EQ;
    return std::nullopt;
  }

  // No partial sum is larger.
  [[nodiscard]] Int128 magnitude() const {
    Int128 sum = constant_ < 0 ? -constant_ : constant_;
    for (const LinearTerm& term : terms_) {
      const Range bounds = bounds_of(term);
      sum += Int128{std::abs(term.coefficient)} * std::max(-bounds.min, bounds.max);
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
  Int128 constant_;
  Control control_;
};

LinearTerm term_for(const Posting& p, int coefficient, Value value) {
  if (!value.is_variable()) return {coefficient, p.variables.int_var(value)};
  const bool boolean = p.model.variables[value.number].type == Variable::Type::Bool;
  return {coefficient, boolean ? Gecode::IntVar() : p.variables.int_var(value),
          p.variables.as_boolean(value)};
}

void post_weighted_sum(const Posting& p, Gecode::IntRelType relation) {
  std::vector<LinearTerm> terms;
  terms.reserve(p.size(0) + 1);
  for (int i = 0; i < p.size(0); ++i) terms.push_back(term_for(p, p.items(0)[i].number, p.items(1)[i]));
  if (p[2].is_variable()) terms.push_back({-1, p.int_var(2)});
  post_linear(p.home, std::move(terms), relation, p[2].is_variable() ? 0 : p.integer(2), p.control(),
              p.level());
}

void post_all_utvpi(const Posting& p) {
  for (int i = 0; i < p.size(0) && !p.home.failed(); ++i) {
    post_linear(
        p.home,
        {term_for(p, p.items(0)[i].number, p.items(1)[i]), term_for(p, p.items(2)[i].number, p.items(3)[i])},
        Gecode::IRT_LQ, p.items(4)[i].number);
  }
}

// The arguments, with these signs, add up to 0.
Poster balance(const std::vector<int>& signs) {
  return [signs](const Posting& p) {
    std::vector<LinearTerm> terms;
    terms.reserve(signs.size());
    for (const int sign : signs) terms.push_back({sign, p.int_var(static_cast<int>(terms.size()))});
    post_linear(p.home, std::move(terms), Gecode::IRT_EQ, 0, {}, p.level());
  };
}

}  // namespace

void post_linear(Gecode::Space& home, std::vector<LinearTerm> terms, Gecode::IntRelType relation,
                 std::int64_t constant, const Control& control, Gecode::IntPropLevel level) {
  if (!home.failed()) LinearConstraint(home, std::move(terms), relation, constant, control).post(level);
}

void add_linear_posters(PosterTable& table) {
  const auto add_relation = [&](const std::string& name, Gecode::IntRelType relation) {
    const Poster poster = [relation](const Posting& p) { post_weighted_sum(p, relation); };
    table.add_reifiable("int_lin_" + name, poster);
    table.add_reifiable("bool_lin_" + name, poster);
  };
  add_relation("eq", Gecode::IRT_EQ);
  add_relation("ne", Gecode::IRT_NQ);
  add_relation("le", Gecode::IRT_LQ);
  add_relation("lt", Gecode::IRT_LE);
  add_relation("ge", Gecode::IRT_GQ);
  add_relation("gt", Gecode::IRT_GR);
  table.add_reifiable("utvpi_le", [](const Posting& p) {
    post_linear(p.home, {term_for(p, p.integer(0), p[1]), term_for(p, p.integer(2), p[3])}, Gecode::IRT_LQ,
                p.integer(4), p.control());
  });
  table.add("utvpi_le_all", post_all_utvpi);
  table.add("int_plus", balance({1, 1, -1}));
  table.add("int_minus", balance({1, -1, -1}));
  table.add("int_negate", balance({1, 1}));
}

}  // namespace utvpi::detail::flatzinc
