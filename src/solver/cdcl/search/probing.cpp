// Tries each value of each Boolean at the root, with a small share of the work, and drops those that fail.

#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Probing final : public Technique {
 public:
  explicit Probing(Worker& worker) : worker_(worker) {}

  bool take_turn() override {
    const auto nodes = static_cast<Node>(worker_.problem.node_count());
    if (!worker_.stalled()) credited_ = worker_.work();
    credit_ += static_cast<std::int64_t>(worker_.doubt() * static_cast<double>(worker_.work() - credited_)) /
               divisor();
    for (Node tried = 0; credit_ > 0 && tried < nodes && !worker_.exchange.finished(); ++tried) {
      const std::int64_t before = worker_.work();
      if (!probe(next_)) return false;
      const std::int64_t spent = 1 + worker_.work() - before;
      credit_ -= spent;
      fruitless_ += spent;
      next_ = (next_ + 1) % nodes;
    }
    credit_ = std::min<std::int64_t>(credit_, 0);
    credited_ = worker_.work();
    return true;
  }

 private:
  // It does not wait for the end of a pass, which a large problem never reaches.
  [[nodiscard]] std::int64_t divisor() const {
    constexpr std::int64_t kFirstDivisor = 16;
    constexpr std::int64_t kLastDivisor = 1024;
    const std::int64_t patience = worker_.options.parameters.first_turn + 1;
    return std::min(kFirstDivisor * (1 + fruitless_ / patience), kLastDivisor);
  }

  bool probe(Node node) {
    if (worker_.state.width(node) != 1) return true;
    const Literal literal = at_most(node, worker_.state.lower(node));
    const bool possible = worker_.assume(literal);
    worker_.forget_trial();
    if (possible) return true;
    fruitless_ = 0;
    ++worker_.statistics.failed_probes;
    return worker_.add_fact(!literal);
  }

  Worker& worker_;
  Node next_ = 0;
  std::int64_t fruitless_ = 0;  // its work since a value last failed
  std::int64_t credit_ = 0;
  std::int64_t credited_ = 0;
};

}  // namespace

std::unique_ptr<Technique> make_probing(Worker& worker) { return std::make_unique<Probing>(worker); }

}  // namespace utvpi::detail::solver
