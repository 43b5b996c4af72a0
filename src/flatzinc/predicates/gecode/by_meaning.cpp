// The fallback propagator. It applies the row's `bounds`, and checks its `meaning` once all variables are
// fixed.
#include <map>
#include <memory>
#include <utility>

#include "flatzinc/predicates/evaluation.hpp"
#include "flatzinc/predicates/gecode/posting.hpp"
#include "flatzinc/predicates/narrowing.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Copies one constraint into a model of its own, so that a propagation costs its size and not the whole
/// model's.
class SingleConstraintModel {
 public:
  explicit SingleConstraintModel(const Posting& p) : source_(p) {
    model.predicates = {&p.predicate()};
    model.constraints = {{0, p.constraint.line, copy(p.all()), {}}};
  }

  Model model;
  Gecode::IntVarArgs variables;

 private:
  Slice copy(std::span<const Value> values) {
    std::vector<Value> copies;
    for (const Value value : values) copies.push_back(copy(value));
    model.values.insert(model.values.end(), copies.begin(), copies.end());
    return {static_cast<std::uint32_t>(model.values.size() - copies.size()),
            static_cast<std::uint32_t>(copies.size())};
  }

  Value copy(Value value) {
    const Model& source = source_.model;
    if (value.kind == Value::Kind::Array)
      return append_value(value.kind, model.arrays, copy(source.items(value)));
    if (value.kind == Value::Kind::Set)
      return append_value(value.kind, model.sets, source.sets[value.number]);
    if (is_float(source, value) || (value.is_variable() && !source.variables[value.number].is_integral())) {
      throw source_.refusal("a number is outside the range that Gecode supports");
    }
    if (!value.is_variable()) return value.wide ? model.add_integer(source.integer(value)) : value;
    const auto [index, is_new] = indices_.try_emplace(value.number, variables.size());
    if (is_new) variables << source_.variables.int_var(value);
    return {value.kind, index->second};
  }

  const Posting& source_;
  std::map<int, int> indices_;
};

class ByMeaning : public Gecode::NaryPropagator<Gecode::Int::IntView, Gecode::Int::PC_INT_BND> {
 public:
  ByMeaning(Gecode::Space& home, Gecode::ViewArray<Gecode::Int::IntView>& views, Model single)
      : NaryPropagator(home, views), model_(std::make_shared<const Model>(std::move(single))) {
    home.notice(*this, Gecode::AP_DISPOSE);
    Gecode::Int::IntView::schedule(home, *this, Gecode::Int::ME_INT_BND);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) ByMeaning(home, *this); }

  std::size_t dispose(Gecode::Space& home) override {
    home.ignore(*this, Gecode::AP_DISPOSE);
    model_.reset();
    (void)NaryPropagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const Constraint& constraint = model_->constraints.front();
    if (x.assigned()) {
      Solution values;
      for (const Gecode::Int::IntView view : x) values.integers.push_back(view.val());
      return Evaluation(*model_, constraint, values).holds() ? home.ES_SUBSUMED(*this) : Gecode::ES_FAILED;
    }
    Bounds bounds;
    for (const Gecode::Int::IntView view : x) bounds.by_variable.push_back({view.min(), view.max()});
    Narrowing(*model_, constraint, bounds).run();
    if (bounds.crossed) return Gecode::ES_FAILED;
    for (int i = 0; i < x.size(); ++i) {
      GECODE_ME_CHECK(x[i].gq(home, static_cast<int>(bounds.by_variable[i].min)));
      GECODE_ME_CHECK(x[i].lq(home, static_cast<int>(bounds.by_variable[i].max)));
    }
    return bounds.entailed ? home.ES_SUBSUMED(*this) : Gecode::ES_NOFIX;
  }

 private:
  ByMeaning(Gecode::Space& home, ByMeaning& other) : NaryPropagator(home, other), model_(other.model_) {}

  std::shared_ptr<const Model> model_;
};

}  // namespace

void post_by_meaning(const Posting& posting) {
  SingleConstraintModel single(posting);
  Gecode::ViewArray<Gecode::Int::IntView> views(posting.home, single.variables);
  if (!posting.home.failed())
    (void)new (posting.home) ByMeaning(posting.home, views, std::move(single.model));
}

}  // namespace utvpi::detail::flatzinc
