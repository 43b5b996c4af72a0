// Takes out some related items, and inserts each again where it costs least (Schrimpf and others, 2000). In a
// circuit it takes strings of nodes near one of them (Christiaens and Vanden Berghe, 2020).
#include "solver/local_search/moves/move.hpp"

namespace utvpi::detail::solver::local {
namespace {

struct RuinStyle {
  double largest;  // the most items, or jobs
  bool takes_jobs;
  bool closes_holes;  // the other times slide before the insertions, and not after them
  std::size_t pushes;
};

class Ruin {
 public:
  Ruin(Workshop& shop, RuinStyle style)
      : shop_(shop), plan_(shop.plan), style_(style), is_taken_(plan_.items.size()) {}

  bool attempt(double limit) {
    choose_items();
    const bool holds_slides = !style_.closes_holes;
    if (holds_slides) plan_.timing.hold_slides();
    const bool is_recreated = recreate(limit);
    for (const Taken& each : taken_) is_taken_[each.item] = false;
    if (holds_slides) plan_.timing.release_slides();
    return is_recreated && plan_.timing.settle(plan_.missing().empty() ? limit : kNoLimit);
  }

 private:
  struct Taken {
    ItemId item;
    Weight time;  // that it had, or where a missing one might go
    double rank = 0;
  };

  void take_one(ItemId id) {
    if (id == kNoItem || is_taken_[id] || (plan_.is_anchored(id) && plan_.has(id))) return;
    is_taken_[id] = true;
    const Item& item = plan_.items[id];
    plan_.network.work += 8;
    taken_.push_back({id, item.times.empty() ? kAbsent : plan_.timing.value(item.times.front())});
    if (item.choices.empty() || item.times.empty()) return;
    // The members of its group go with it.
    plan_.network.for_each_selector(item.choices.front(), [&](Cell element) {
      take_one(plan_.items.of_cell[plan_.layout.graph.operands(element)[0].cell]);
    });
  }

  void take(ItemId id) {
    if (id == kNoItem) return;
    if (!style_.takes_jobs) return take_one(id);
    for (const ItemId each : plan_.items.jobs[plan_.items[id].job]) take_one(each);
  }

  void choose_items() {
    RandomGenerator& random = plan_.random;
    taken_.clear();
    const bool starts_missing = !plan_.missing().empty();
    const ItemId seed = starts_missing ? random.pick(plan_.missing()) : shop_.focus.draw_item(0.4, {});
    take(seed);
    const std::size_t wanted = std::max<std::size_t>(taken_.size(), 1) *
                               (1 + random.below(static_cast<std::size_t>(style_.largest)));
    if (plan_.items[seed].circuit) take_strings(seed, wanted);
    if (random.chance(0.25) && plan_.tours.empty()) take(random.below(plan_.items.size()));
    for (std::size_t tries = 3 * wanted; tries > 0 && taken_.size() < wanted && !taken_.empty(); --tries)
      take_related(random.pick(taken_));
  }

  void take_strings(ItemId seed, std::size_t wanted) {
    constexpr std::size_t kLongestString = 10;
    RandomGenerator& random = plan_.random;
    const std::uint32_t circuit = *plan_.items[seed].circuit;
    const Tour& tour = plan_.tours[circuit];
    const auto take_string = [&](Tour::NodeId node) {
      if (!tour.has(node)) return take(plan_.items.of_node[circuit][node]);
      const std::size_t length = 1 + random.below(std::min(kLongestString, wanted));
      for (std::size_t back = random.below(length); back > 0 && !tour.is_anchored(tour.previous(node));
           --back)
        node = tour.previous(node);
      for (std::size_t left = length; left > 0 && !tour.is_anchored(node); --left, node = tour.next(node))
        take(plan_.items.of_node[circuit][node]);
    };
    take_string(plan_.items[seed].node);
    const std::vector<Tour::NodeId>& neighbours = tour.neighbours(plan_.items[seed].node);
    for (auto each = neighbours.begin(); each != neighbours.end() && taken_.size() < wanted; ++each) {
      const Tour::NodeId node = tour.distances_are_costs() ? *each : random.below(tour.size());
      const auto is_taken = [&](Tour::NodeId other) {
        return is_taken_[plan_.items.of_node[circuit][other]];
      };
      if (is_taken(node) || (tour.has(node) && (is_taken(tour.next(node)) || is_taken(tour.previous(node)))))
        continue;
      take_string(node);
    }
  }

  void take_related(Taken from) {
    RandomGenerator& random = plan_.random;
    const Item& item = plan_.items[from.item];
    rivals_.clear();
    if (!item.times.empty() && (item.choices.empty() || random.chance(0.8))) {
      const Interval window = plan_.timing[item.times.front()].window;
      plan_.timing.find_rivals(item.times.front(),
                               from.time != kAbsent ? from.time : random.between(window.min, window.max), 2,
                               rivals_);
    }
    if (!rivals_.empty()) {
      for (int left = 2; left > 0; --left) take(plan_.item_of(random.pick(rivals_).time));
    } else if (!item.choices.empty() && !plan_.items.groups_of[item.choices.front()].empty()) {
      // Small groups bind more tightly.
      const std::span<const std::uint32_t> groups = plan_.items.groups_of[item.choices.front()];
      const auto& one = plan_.items.peer_groups[random.pick(groups)];
      const auto& other = plan_.items.peer_groups[random.pick(groups)];
      take(plan_.items.of_cell[random.pick(one.size() < other.size() ? one : other)]);
    } else {
      take(random.below(plan_.items.size()));
    }
  }

  // Jobs in a random order, or by their old times, deadlines or sizes. Within a job, in the order of its
  // precedences.
  void sort_for_insertion() {
    RandomGenerator& random = plan_.random;
    const std::uint32_t rule = random.below(8);
    const std::uint64_t salt = random.next();
    for (Taken& each : taken_) {
      const Item& item = plan_.items[each.item];
      const Item& first = plan_.items[plan_.items.jobs[item.job].front()];
      const double noise = RandomGenerator(salt + item.job * salt).fraction();
      const Interval window = first.times.empty() ? Interval{0, 0} : plan_.timing[first.times.front()].window;
      constexpr double kRankSpread = 8;
      double bias = 0;
      if (rule == 0) bias = static_cast<double>(window.max);
      if (rule == 1) bias = -static_cast<double>(first.length) * (1 + noise);
      if (rule == 2)
        bias = plan_.layout.companions.empty() ? static_cast<double>(window.max - window.min) : each.item;
      if (rule == 3 || rule == 4) bias = kRankSpread * plan_.job_ranks[item.job];
      each.rank = plan_.has(each.item) ? bias + noise : -kNoLimit;
    }
    const auto place_in_job = [&](const Taken& each) {
      const std::vector<ItemId>& job = plan_.items.jobs[plan_.items[each.item].job];
      return std::tuple(each.rank, plan_.items[each.item].job,
                        std::ranges::find(job, each.item) - job.begin());
    };
    plan_.network.work += 20 * std::ssize(taken_);
    std::ranges::sort(taken_, {}, place_in_job);
  }

  bool recreate(double limit) {
    constexpr double kBlink = 0.02;
    if (taken_.empty()) return false;
    sort_for_insertion();
    const Score before = plan_.score();
    for (const Taken& each : taken_) plan_.remove(each.item);
    if (!plan_.timing.settle()) return false;
    // If taking items out has saved something, then putting them back will cost something.
    const bool only_rises = before.missing == 0 && plan_.network.cost() <= before.cost &&
                            (style_.closes_holes || plan_.items.timed.empty());
    const Weight shift = taken_.front().time != kAbsent ? plan_.random.pick(taken_).time : kAbsent;
    for (const Taken& each : taken_) {
      const std::vector<ItemId>& job = plan_.items.jobs[plan_.items[each.item].job];
      if (style_.takes_jobs && plan_.are_in_one_tour(job)) {
        const Network::Mark mark = plan_.mark();
        if (each.item != job.front() ||
            shop_.inserter.insert_together(job, {}, only_rises ? limit : kNoLimit))
          continue;
        if (before.missing == 0) return false;
        plan_.undo(mark);
        continue;
      }
      const Effort effort{.pushes = style_.pushes,
                          .near = style_.takes_jobs || plan_.random.chance(0.5)
                                      ? (style_.takes_jobs ? kAbsent : each.time)
                                      : shift,
                          .blink = kBlink};
      const bool yields = style_.takes_jobs && style_.pushes == 0 && plan_.tours.empty();
      const Plan::Yielding yielding(plan_, yields ? job : std::span<const ItemId>());
      if (!shop_.inserter.insert(each.item, effort, only_rises ? limit : kNoLimit) && before.missing == 0)
        return false;
    }
    return true;
  }

  Workshop& shop_;
  Plan& plan_;
  RuinStyle style_;
  std::vector<bool> is_taken_;
  std::vector<Taken> taken_;
  std::vector<Rival> rivals_;
};

}  // namespace

void add_ruin_and_recreate(Workshop& shop, std::vector<Move>& moves) {
  const Items& items = shop.plan.items;
  const auto add = [&](std::string_view name, RuinStyle style) {
    const auto ruin = std::make_shared<Ruin>(shop, style);
    moves.push_back({name, [ruin](double limit) { return ruin->attempt(limit); }});
  };
  if (items.size() == 0) return;
  // In a circuit, a job is such as a pickup with its delivery.
  const bool has_tours = !shop.plan.tours.empty();
  const bool takes_jobs = has_tours && items.jobs.size() < items.size();
  add("ruin", {takes_jobs ? 8.0 : 16.0, takes_jobs, true, 0});
  if (has_tours) add("small ruin", {4, takes_jobs, true, 0});
  if (items.timed.empty()) return;
  add("ruin, in place", {12, false, false, 0});
  add("ruin, pushing", {5, false, true, 3});
  if (items.jobs.size() == items.size()) return;
  add("ruin of jobs", {4, true, false, 0});
  add("ruin of jobs, closing", {3, true, true, 0});
  add("ruin of jobs, pushing", {2, true, false, 2});
}

}  // namespace utvpi::detail::solver::local
