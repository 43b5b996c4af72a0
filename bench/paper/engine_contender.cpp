#include <stdexcept>

#include "bench/paper/contender.hpp"

namespace utvpi::bench {
namespace {

class EngineContender final : public Contender {
 public:
  EngineContender(const Instance& instance, Algorithm algorithm)
      : engine_(algorithm), planted_(instance.shape.status) {
    engine_.add_variables(instance.shape.variables);
    for (std::size_t index = 0; index < instance.watches.size(); ++index)
      engine_.watch(instance.watches[index], index);
  }

  bool add(const Constraint& constraint) override {
    const Status status = engine_.add(constraint);
    if (status != Status::Feasible && status != planted_)
      throw std::runtime_error("the wrong kind of infeasibility");
    return status == Status::Feasible;
  }

  /// A watch on a variable that is never constrained stays pending.
  void watch_for_ever() { engine_.watch(engine_.add_variable() <= 0, 0); }

  std::vector<ConstraintId> take_implied() override { return engine_.take_implied(); }
  std::optional<std::int64_t> upper_bound(const Sum& sum) override { return engine_.upper_bound(sum); }

 private:
  Engine engine_;
  Status planted_;
};

}  // namespace

std::unique_ptr<Contender> make_engine(const Instance& instance, Algorithm algorithm) {
  return std::make_unique<EngineContender>(instance, algorithm);
}

std::unique_ptr<Contender> make_eager_scst(const Instance& instance) {
  auto contender = std::make_unique<EngineContender>(instance, Algorithm::ScSt);
  contender->watch_for_ever();
  return contender;
}

}  // namespace utvpi::bench
