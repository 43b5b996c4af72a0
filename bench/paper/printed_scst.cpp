// ScSt as the paper prints it, on the engine's own graph and heap: the baseline for the tuned form.
#include <utility>

#include "bench/paper/contender.hpp"
#include "engine/reasoner.hpp"

namespace utvpi::bench {
namespace {

using detail::Inequality;
using detail::Node;
using detail::opposite;
using detail::Weight;
using detail::engine::kInfinite;
using detail::engine::plus_or_infinite;

Inequality inequality_of(const Constraint& constraint) {
  const auto node = [](Term term) {
    return (term.coefficient() > 0 ? detail::plus : detail::minus)(term.variable().index);
  };
  return {node(constraint.sum.first), node(constraint.sum.second), constraint.bound};
}

class PrintedScSt final : public Contender {
 public:
  explicit PrintedScSt(const Instance& instance) : upper_(2 * instance.shape.variables, kInfinite) {
    system_.grow_to(upper_.size());
    for (const Constraint& watch : instance.watches)
      pending_.push_back({inequality_of(watch), pending_.size()});
  }

  bool add(const Constraint& constraint) override {
    const Inequality added = inequality_of(constraint);
    system_.record({added, 0});
    if (!system_.insert_newest()) return false;
    search(added.p, from_p_);
    search(added.q, from_q_);
    const auto by_new_arc = [&](Node a, Node b) {
      return plus_or_infinite(plus_or_infinite(from_p_[a], added.d), from_q_[b]);
    };
    for (Node node = 0; node < upper_.size(); ++node) {
      const Weight path = by_new_arc(node, node);
      if (path != kInfinite) upper_[node] = std::min(upper_[node], detail::floor_half(path));
    }
    for (Node node = 0; node < upper_.size(); ++node) {
      if (plus_or_infinite(upper_[node], upper_[opposite(node)]) < 0) return false;
    }
    std::erase_if(pending_, [&](const detail::engine::Record& watch) {
      const auto [a, b, d] = watch.inequality;
      const bool implied =
          by_new_arc(a, b) <= d || by_new_arc(b, a) <= d || plus_or_infinite(upper_[a], upper_[b]) <= d;
      if (implied) implied_.push_back(watch.id);
      return implied;
    });
    return true;
  }

  std::vector<ConstraintId> take_implied() override { return std::exchange(implied_, {}); }

 private:
  void search(Node source, std::vector<Weight>& distance) {
    system_.focus(source);
    distance.resize(upper_.size());
    for (Node node = 0; node < distance.size(); ++node) distance[node] = system_.distance(source, node);
  }

  detail::engine::System system_;
  std::vector<Weight> upper_;
  std::vector<Weight> from_p_;
  std::vector<Weight> from_q_;
  std::vector<detail::engine::Record> pending_;
  std::vector<ConstraintId> implied_;
};

}  // namespace

std::unique_ptr<Contender> make_printed_scst(const Instance& instance) {
  return std::make_unique<PrintedScSt>(instance);
}

}  // namespace utvpi::bench
