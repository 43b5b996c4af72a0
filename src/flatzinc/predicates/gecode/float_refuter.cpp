#include "flatzinc/predicates/gecode/float_refuter.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <unordered_map>

#include "flatzinc/predicates/gecode/elimination.hpp"
#include "flatzinc/predicates/gecode/rounding.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// What all the clones of a refuter share.
struct RealSystem {
  struct Clause {
    int guard;
    bool when;
    std::vector<RealInequality> alternatives;
  };

  std::vector<Clause> clauses;
  std::int64_t size = 0;
  std::atomic<std::int64_t> runs_to_skip = 0;
  std::atomic<std::size_t> next_choice = 0;  // the clause of several alternatives to try first
};

/// After each attempt that comes to nothing, it sits out runs in proportion to that attempt's work. So it
/// costs a fixed share of the time, and a search that is stuck unwinds with an attempt at each level.
class FloatRefuter final : public Gecode::Propagator {
 public:
  FloatRefuter(Gecode::Space& home, const Gecode::FloatVarArgs& x, const Gecode::BoolVarArgs& guards,
               std::shared_ptr<RealSystem> system)
      : Propagator(home), x_(home, x), guards_(home, guards), system_(std::move(system)) {
    home.notice(*this, Gecode::AP_DISPOSE);
    home.notice(*this, Gecode::AP_WEAKLY);
    x_.subscribe(home, *this, Gecode::Float::PC_FLOAT_BND);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) FloatRefuter(home, *this); }
  // The cheapest class, so that it also runs while other propagators creep.
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::unary(Gecode::PropCost::LO);
  }
  void reschedule(Gecode::Space& home) override { x_.reschedule(home, *this, Gecode::Float::PC_FLOAT_BND); }
  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    home.ignore(*this, Gecode::AP_WEAKLY);
    x_.cancel(home, *this, Gecode::Float::PC_FLOAT_BND);
    system_.reset();
    Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) override {
    constexpr std::int64_t kRunsPerWork = 4;
    if (system_->runs_to_skip.fetch_sub(1, std::memory_order_relaxed) > 0) return Gecode::ES_FIX;
    const std::int64_t allowed = 20'000 + 50 * system_->size;
    std::int64_t budget = allowed;
    if (refute(budget)) return Gecode::ES_FAILED;
    system_->runs_to_skip.store(kRunsPerWork * (allowed - budget), std::memory_order_relaxed);
    return Gecode::ES_FIX;
  }

 private:
  FloatRefuter(Gecode::Space& home, FloatRefuter& other) : Propagator(home, other), system_(other.system_) {
    x_.update(home, other.x_);
    guards_.update(home, other.guards_);
  }

  [[nodiscard]] bool in_force(const RealSystem::Clause& clause) const {
    return clause.when ? guards_[clause.guard].one() : guards_[clause.guard].zero();
  }

  bool refute(std::int64_t& budget) const {
    const std::vector<RealSystem::Clause>& clauses = system_->clauses;
    std::vector<RealInequality> rows;
    for (int i = 0; i < x_.size(); ++i) {
      rows.push_back({{{i, 1}}, x_[i].max()});
      rows.push_back({{{i, -1}}, -x_[i].min()});
    }
    for (const RealSystem::Clause& clause : clauses) {
      if (clause.alternatives.size() == 1 && in_force(clause)) rows.push_back(clause.alternatives.front());
    }
    if (refute_by_elimination(rows, x_.size(), budget)) return true;

    rows.emplace_back();
    const auto is_refuted = [&](const RealInequality& alternative) {
      rows.back() = alternative;
      return budget > 0 && refute_by_elimination(rows, x_.size(), budget);
    };
    std::size_t next = system_->next_choice.load(std::memory_order_relaxed);
    bool refuted = false;
    for (std::size_t tried = 0; tried < clauses.size() && budget > 0 && !refuted; ++tried) {
      const RealSystem::Clause& clause = clauses[next];
      refuted = clause.alternatives.size() > 1 && in_force(clause) &&
                std::all_of(clause.alternatives.begin(), clause.alternatives.end(), is_refuted);
      if (!refuted) next = (next + 1) % clauses.size();
    }
    system_->next_choice.store(next, std::memory_order_relaxed);
    return refuted;
  }

  Gecode::ViewArray<Gecode::Float::FloatView> x_;
  Gecode::ViewArray<Gecode::Int::BoolView> guards_;
  std::shared_ptr<RealSystem> system_;
};

}  // namespace

void post_float_refuter(Gecode::Space& home, const std::vector<FloatClause>& clauses) {
  if (clauses.empty() || home.failed()) return;
  Gecode::FloatVarArgs x;
  Gecode::BoolVarArgs guards;
  std::unordered_map<const void*, int> places;
  const auto place_in = [&places](auto& variables, const auto& variable) {
    const auto [known, is_new] = places.try_emplace(variable.varimp(), variables.size());
    if (is_new) variables << variable;
    return known->second;
  };
  auto system = std::make_shared<RealSystem>();
  for (const FloatClause& clause : clauses) {
    system->clauses.push_back({place_in(guards, clause.guard), clause.when, {}});
    for (const auto& [terms, relation, constant] : clause.alternatives) {
      const double sign = relation == FloatRelation::AtMost || relation == FloatRelation::Below ? 1 : -1;
      RealInequality row{
          {}, sign * constant, relation == FloatRelation::Below || relation == FloatRelation::Above};
      for (const auto& [coefficient, variable] : terms)
        row.terms.emplace_back(place_in(x, variable), sign * coefficient);
      system->size += 1 + std::ssize(terms);
      system->clauses.back().alternatives.push_back(std::move(row));
    }
  }
  new (home) FloatRefuter(home, x, guards, std::move(system));
}

}  // namespace utvpi::detail::flatzinc
