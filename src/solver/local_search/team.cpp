// The local searches have one share of a worker's time between them, and divide it by what they gain.
#include "solver/cdcl/search/worker.hpp"
#include "solver/local_search/subsolvers.hpp"
#include "solver/support/garbage.hpp"

namespace utvpi::detail::solver {
namespace {

class LocalSearchTeam final : public Subsolver {
 public:
  explicit LocalSearchTeam(Worker& worker) : worker_(worker), allocator_(worker.options.parameters.patience) {
    for (SubsolverMaker* make : {make_general_search, make_schedule_search}) {
      std::unique_ptr<Subsolver> member = make(worker);
      if (member) members_.push_back({Disposable<Subsolver>(member.release()), &allocator_.open()});
    }
  }

  [[nodiscard]] bool is_empty() const { return members_.empty(); }
  [[nodiscard]] bool goes_first() const override {
    return std::ranges::any_of(members_, [](const Member& each) { return each.search->goes_first(); });
  }
  [[nodiscard]] std::int64_t setup_work() const override { return 0; }

  [[nodiscard]] Priority priority() const override {
    Priority most;
    for (const Member& member : members_) {
      const Priority own = member.search->priority();
      if (!is_ready(member)) continue;
      most = {0, std::max(most.when_easy, own.when_easy), std::max(most.when_hard, own.when_hard),
              std::max(most.reserved, own.reserved)};
    }
    return most;
  }

  Turn run(std::int64_t work) override {
    const Member* next = nullptr;
    for (const Member& member : members_) {
      const double weight = is_ready(member) ? member.search->priority().when_hard : 0;
      member.budget->priority = {.when_easy = weight, .when_hard = weight};
      if (weight > 0 && (next == nullptr || member.budget->credit() > next->budget->credit())) next = &member;
    }
    if (next == nullptr) return {work};
    const double gain_before = worker_.gain;
    const Turn turn = next->search->run(work);
    allocator_.hardness = 1;
    allocator_.record(*next->budget, turn.work,
                      {.primal = worker_.gain - gain_before, .progress = turn.gain.progress});
    return turn;
  }

 private:
  struct Member {
    Disposable<Subsolver> search;
    Budget* budget;
  };

  /// A member that does not go first waits as any other subsolver would.
  [[nodiscard]] bool is_ready(const Member& member) const {
    if (member.budget->spent() > 0) return true;
    // Where both would go first, the general search has a head start, since the other's first schedule can
    // take long.
    constexpr std::int64_t kHeadStart = 30;  // in warm-ups
    const Member& first = members_.front();
    if (&member != &first && first.search->goes_first() && first.search->priority().asks_for_work())
      return first.budget->spent() >= kHeadStart * worker_.options.parameters.warm_up;
    if (member.search->goes_first()) return true;
    const std::int64_t total = worker_.allocator.total_work();
    const double credit = static_cast<double>(total) * member.search->priority().when_hard;
    return total >= worker_.options.parameters.warm_up &&
           credit >= static_cast<double>(member.search->setup_work());
  }

  Worker& worker_;
  Allocator allocator_;
  std::vector<Member> members_;
};

}  // namespace

std::unique_ptr<Subsolver> make_local_search(Worker& worker) {
  if (worker.options.enumerate) return nullptr;
  auto team = std::make_unique<LocalSearchTeam>(worker);
  return team->is_empty() ? nullptr : std::move(team);
}

}  // namespace utvpi::detail::solver
