// After the warm-up, the search assumes the clauses that use identical machines in order. Every schedule has
// a twin that meets them, so refuting the assumption ends the proof.
#include "solver/cdcl/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class Symmetry final : public Technique {
 public:
  explicit Symmetry(Worker& worker) : worker_(worker), guard_(*worker.problem.breaks_symmetry) {}

  std::optional<Literal> decide() override {
    if (worker_.fixed_search_only || !worker_.is_warm()) return std::nullopt;
    if (worker_.state.root().holds(!guard_)) return kFalse;
    return worker_.state.open(guard_) ? std::optional(guard_) : std::nullopt;
  }

 private:
  Worker& worker_;
  Literal guard_;
};

}  // namespace

std::unique_ptr<Technique> make_symmetry(Worker& worker) {
  return worker.problem.breaks_symmetry && !worker.options.enumerate ? std::make_unique<Symmetry>(worker)
                                                                     : nullptr;
}

}  // namespace utvpi::detail::solver
