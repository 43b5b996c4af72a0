// The caller's suggestion is tried before any search.
#include "solver/search/worker.hpp"

namespace utvpi::detail::solver {
namespace {

class WarmStart final : public Technique {
 public:
  explicit WarmStart(Worker& worker) : worker_(worker) {}

  bool take_turn() override {
    return std::exchange(tried_, true) || !worker_.try_bounds(worker_.options.first_try) ||
           worker_.adopt_best();
  }

 private:
  Worker& worker_;
  bool tried_ = false;
};

}  // namespace

std::unique_ptr<Technique> make_warm_start(Worker& worker) {
  return worker.options.first_try.empty() ? nullptr : std::make_unique<WarmStart>(worker);
}

}  // namespace utvpi::detail::solver
