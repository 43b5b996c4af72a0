// Each solution found is ruled out by a clause.
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Enumeration final : public Technique {
 public:
  explicit Enumeration(Worker& worker) : worker_(worker) {}

  bool adopt(const Assignment& best) override {
    Literals differs;
    for (const Node node : worker_.problem.projection) {
      const Weight value = value_of(best, node);
      differs.insert(differs.end(), {at_most(node, value - 1), at_least(node, value + 1)});
    }
    if (worker_.audit) worker_.audit->excuse(differs);
    return worker_.inference.clauses.add_at_root(differs, Clauses::kPermanent) &&
           worker_.inference.propagate();
  }

 private:
  Worker& worker_;
};

}  // namespace

std::unique_ptr<Technique> make_enumeration(Worker& worker) {
  return worker.options.enumerate ? std::make_unique<Enumeration>(worker) : nullptr;
}

}  // namespace utvpi::detail::solver
