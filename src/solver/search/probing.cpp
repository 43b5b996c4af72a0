// Tries each value of each Boolean at the root, with a small share of the work, and drops those that fail.

#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Probing final : public Technique {
 public:
  explicit Probing(Worker& worker) : worker_(worker) {}

  bool take_turn() override {
    const auto nodes = static_cast<Node>(worker_.problem.node_count());
    if (!worker_.stalled()) credited_ = worker_.work();
    credit_ += static_cast<std::int64_t>(worker_.doubt() * static_cast<double>(worker_.work() - credited_)) /
               divisor_;
    for (Node tried = 0; credit_ > 0 && tried < nodes && !worker_.exchange.finished(); ++tried) {
      const std::int64_t before = worker_.work();
      if (!probe(next_)) return false;
      credit_ -= 1 + worker_.work() - before;
      if (++next_ < nodes) continue;
      next_ = 0;
      divisor_ = std::exchange(found_, false) ? kFirstDivisor : std::min(4 * divisor_, kLastDivisor);
    }
    credit_ = std::min<std::int64_t>(credit_, 0);
    credited_ = worker_.work();
    return true;
  }

 private:
  static constexpr std::int64_t kFirstDivisor = 16;
  static constexpr std::int64_t kLastDivisor = 1024;

  bool probe(Node node) {
    if (worker_.state.width(node) != 1) return true;
    const Literal literal = at_most(node, worker_.state.lower(node));
    const bool possible = worker_.assume(literal);
    worker_.forget_trial();
    if (possible) return true;
    found_ = true;
    ++worker_.statistics.failed_probes;
    return worker_.add_fact(!literal);
  }

  Worker& worker_;
  Node next_ = 0;
  bool found_ = false;  // in this pass
  std::int64_t divisor_ = kFirstDivisor;
  std::int64_t credit_ = 0;
  std::int64_t credited_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_probing(Worker& worker) { return std::make_unique<Probing>(worker); }

}  // namespace utvpi::detail::solver
