// Tries each value of each Boolean at the root, with a small share of the work, and drops those that fail.

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Probing final : public Technique {
 public:
  explicit Probing(Worker& worker) : worker_(worker), budget_(worker.allocator.open({.when_hard = 0.03})) {}

  bool take_turn() override {
    if (!worker_.is_warm() || !budget_.has_credit()) return true;
    const auto nodes = static_cast<Node>(worker_.problem.node_count());
    const std::int64_t failed = worker_.statistics.failed_probes;
    const std::int64_t last = worker_.work() + budget_.credit();
    for (Node tried = 0; worker_.work() <= last && tried < nodes && !worker_.exchange.finished(); ++tried) {
      if (!probe(next_)) return false;
      next_ = (next_ + 1) % nodes;
    }
    worker_.bill(budget_, 0, {.progress = worker_.statistics.failed_probes > failed});
    return true;
  }

 private:
  bool probe(Node node) {
    if (worker_.state.width(node) != 1) return true;
    const Literal literal = at_most(node, worker_.state.lower(node));
    const bool possible = worker_.assume(literal);
    worker_.forget_trial();
    if (possible) return true;
    ++worker_.statistics.failed_probes;
    return worker_.add_fact(!literal);
  }

  Worker& worker_;
  Budget& budget_;
  Node next_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_probing(Worker& worker) { return std::make_unique<Probing>(worker); }

}  // namespace utvpi::detail::solver
