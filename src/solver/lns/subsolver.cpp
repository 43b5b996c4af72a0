// The turns of the two kinds of LNS.
#include "solver/portfolio/subsolver.hpp"

#include "solver/cdcl/search/worker.hpp"
#include "solver/lns/lns.hpp"
#include "solver/structure/schedule_view.hpp"

namespace utvpi::detail::solver {
namespace {

class LnsTurns final : public Subsolver {
 public:
  LnsTurns(Worker& worker, SearchOptions options, FixingMaker* make_fixing, Priority priority,
           std::string_view name)
      : worker_(worker),
        options_(std::move(options)),
        make_fixing_(make_fixing),
        priority_(priority),
        name_(name) {}

  [[nodiscard]] Priority priority() const override {
    const bool is_prescribed = priority_.fixed > 0;
    if (worker_.exchange.solution_count() == 0 || (lns_ && !lns_->fixing)) return {};
    return worker_.fixed_search_only && !is_prescribed ? Priority() : priority_;
  }

  [[nodiscard]] std::int64_t setup_work() const override {
    return worker_.load_work() + options_.parameters.first_turn;
  }

  [[nodiscard]] bool goes_first() const override { return priority_.fixed > 0; }

  Turn run(std::int64_t work) override {
    const std::int64_t work_before = lns_ ? lns_->work() : 0;
    const double gain_before = lns_ ? lns_->gain : 0;
    bool open = lns_ || start();
    const std::int64_t last = lns_->work() + work;
    while (open && lns_->fixing && lns_->work() < last && !worker_.exchange.finished()) {
      lns_->adopt_incumbent();
      const std::optional<bool> replaced = lns_->fixing->replace_round();
      open = replaced ? *replaced : lns_->round();
    }
    if (!open) worker_.exchange.finish(Outcome::Exhausted);
    lns_->report();
    return {lns_->work() - work_before, {lns_->gain - gain_before}};
  }

 private:
  bool start() {
    lns_ = std::make_unique<Lns>(worker_.problem, options_, worker_.exchange, worker_.number,
                                 worker_.first_audit());
    lns_->finder = name_;
    if (!lns_->load()) return false;
    lns_->fixing = make_fixing_(*lns_);
    return lns_->return_to_root();
  }

  Worker& worker_;
  const SearchOptions options_;
  FixingMaker* make_fixing_;
  Priority priority_;
  std::string_view name_;
  std::unique_ptr<Lns> lns_;
};

}  // namespace

std::unique_ptr<Subsolver> make_value_lns(Worker& worker) {
  if (!worker.problem.objective || !worker.options.parameters.value_lns) return nullptr;
  // With relax_and_reconstruct, the modeller asks for LNS.
  const Priority priority = worker.options.share_kept ? Priority{.fixed = 1} : Priority{.when_hard = 0.8};
  return std::make_unique<LnsTurns>(worker, worker.options, make_value_fixing, priority, "LNS");
}

std::unique_ptr<Subsolver> make_partial_order_lns(Worker& worker) {
  const Problem& problem = worker.problem;
  if (!problem.objective || !worker.options.parameters.partial_order_lns || !problem.schedule ||
      problem.schedule->tasks.size() < 3)
    return nullptr;
  SearchOptions options = worker.options;
  options.parameters.disable_paths();
  return std::make_unique<LnsTurns>(worker, std::move(options), make_order_fixing,
                                    Priority{.when_easy = 0.03, .when_hard = 12}, "LNS on the partial order");
}

}  // namespace utvpi::detail::solver
