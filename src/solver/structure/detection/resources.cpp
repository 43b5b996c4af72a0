// Reads `cumulative` and `diffn` as machines and cumulative resources.
#include <algorithm>
#include <map>

#include "solver/constraints/cumulative.hpp"
#include "solver/constraints/rectangles.hpp"
#include "solver/structure/detection/draft.hpp"

namespace utvpi::detail::solver {
namespace {

class Resources final : public Stage {
 public:
  explicit Resources(Draft& draft) : draft_(draft), problem_(draft.problem) {
    for (const Cumulative* resource : problem_.all<Cumulative>()) read(*resource);
    for (const Rectangles* rectangles : problem_.all<Rectangles>()) {
      for (const int axis : {0, 1}) read(rectangles->all(), axis);
    }
    if (negated_starts_ > 0)
      draft.omit(std::to_string(negated_starts_) + " uses of a resource", "their starts count backwards");
  }

  void add_to_instance() override {
    for (const Resource& resource : resources_) {
      std::map<Weight, std::vector<ModeLoad>> lanes;
      for (const Usage& usage : resource.usages) add_loads(usage, lanes);
      for (const auto& [lane, loads] : lanes) add(loads, resource.capacity);
    }
  }

 private:
  /// One task on one resource. `diffn` is cut into *lanes*, each a machine; `cumulative` has a single lane.
  struct Usage {
    std::uint32_t activity = Draft::kNone;  // unless it is at a fixed time
    Amount begin = {};
    Amount duration = {};
    Amount demand = {{}, 1};
    Literal present = kTrue;
    Amount first_lane = {};
    Amount lanes = {{}, 1};
  };
  struct Resource {
    Weight capacity;
    std::vector<Usage> usages = {};
  };
  struct ModeLoad {
    SchedulingInstance::Mode* mode;  // null if it is at a fixed time
    SchedulingInstance::Load load;
  };

  static Amount amount_of(View view) { return {{{1, view.node}}, view.offset}; }
  [[nodiscard]] bool is_start(Node node) const {
    return problem_.fixed(node) || (draft_.of(node).is_time && !is_minus(node));
  }

  void add_usage(Resource& resource, View start, Usage usage) {
    interruption_point();
    usage.begin = amount_of(start);
    if (!problem_.fixed(start.node)) {
      const AnchoredTime anchored = draft_.anchored(variable_of(start.node));
      usage.activity = draft_.add_activity(anchored.anchor);
      usage.begin = {anchored.offset.sum, anchored.offset.constant + start.offset};
      draft_.depend(usage.activity, usage.present.node);
      for (const Amount* each :
           {&usage.begin, &usage.duration, &usage.demand, &usage.first_lane, &usage.lanes})
        draft_.depend(usage.activity, *each);
      if (const std::vector<Summand>& sum = usage.duration.sum;
          sum.size() == 1 && !draft_.is_selected(sum[0].node))
        draft_.instance.activities[usage.activity].elastic = sum[0].node;
    }
    resource.usages.push_back(std::move(usage));
  }

  void read(const Cumulative& given) {
    Resource& resource = resources_.emplace_back(Resource{problem_.upper(given.capacity)});
    for (const auto& [start, duration, demand, present] : given.tasks) {
      if (!is_start(start)) {
        ++negated_starts_;
        continue;
      }
      Usage usage;
      usage.duration = amount_of({duration, 0});
      usage.demand = amount_of({demand, 0});
      usage.present = present;
      add_usage(resource, {start, 0}, std::move(usage));
    }
  }

  void read(const std::vector<Rectangle>& all, int axis) {
    const auto fits = [&](const Rectangle& each) {
      return is_start(each.begin[axis].node) && is_start(each.end[axis].node) &&
             draft_.anchor(variable_of(each.begin[axis].node)) ==
                 draft_.anchor(variable_of(each.end[axis].node)) &&
             draft_.is_selected(each.begin[1 - axis].node) && draft_.is_selected(each.end[1 - axis].node);
    };
    if (!std::ranges::all_of(all, fits)) return;
    Resource& resource = resources_.emplace_back(Resource{1});
    for (const auto& [begin, end] : all) {
      Usage usage;
      usage.duration = draft_.anchored(variable_of(end[axis].node)).offset;
      usage.duration.add(draft_.anchored(variable_of(begin[axis].node)).offset, true);
      usage.duration.constant += end[axis].offset - begin[axis].offset;
      usage.first_lane = amount_of(begin[1 - axis]);
      usage.lanes = amount_of(end[1 - axis]);
      usage.lanes.add(usage.first_lane, true);
      add_usage(resource, begin[axis], std::move(usage));
    }
  }

  void add_loads(const Usage& usage, std::map<Weight, std::vector<ModeLoad>>& lanes) {
    const auto add_load = [&](SchedulingInstance::Mode* mode) {
      const Weight duration = draft_.value(usage.duration);
      const Weight demand = draft_.value(usage.demand, kValueLimit);
      const bool may_stretch =
          mode != nullptr && draft_.instance.activities[usage.activity].elastic != kNoNode;
      if (duration < (may_stretch ? 0 : 1) || demand <= 0 || !draft_.holds(usage.present)) return;
      const Weight begin = draft_.value(
          usage.begin, mode == nullptr ? SchedulingInstance::kLatest : SchedulingInstance::kLongest);
      const Weight first = draft_.value(usage.first_lane);
      for (Weight lane = draft_.value(usage.lanes); lane-- > 0; draft_.spend(kPerLoad))
        lanes[first + lane].push_back({mode, {0, begin, begin + duration, demand}});
    };
    if (usage.activity != Draft::kNone) {
      draft_.each_mode(usage.activity, [&](auto& mode, std::uint32_t /*number*/) { add_load(&mode); });
    } else if (problem_.holds(usage.present)) {
      add_load(nullptr);
    }
  }

  void add(const std::vector<ModeLoad>& loads, Weight capacity) {
    SchedulingInstance& instance = draft_.instance;
    const bool unary =
        std::ranges::all_of(loads, [&](const ModeLoad& each) { return 2 * each.load.demand > capacity; });
    std::vector<SchedulingInstance::Load> fixtures;
    for (const auto& [mode, load] : loads) {
      if (mode == nullptr) fixtures.push_back(load);
    }
    std::uint32_t members = 0;
    for (const auto& [mode, load] : loads) {
      if (mode == nullptr) continue;
      interruption_point();
      mode->length = std::max(mode->length, load.end);
      if (load.demand > capacity) mode->deadline = mode->release - 1;
      if (!unary) {
        mode->loads.push_back({static_cast<std::uint32_t>(instance.cumulatives.size()), load.begin, load.end,
                               std::min(load.demand, capacity)});
        continue;
      }
      mode->visits.push_back(
          {static_cast<std::uint32_t>(instance.machines.size()), members++, load.begin, load.end});
      draft_.spend(kPerLoad * std::ssize(fixtures));
      for (const SchedulingInstance::Load& fixture : fixtures)
        draft_.closures.emplace_back(mode,
                                     Interval{fixture.begin - load.end + 1, fixture.end - load.begin - 1});
    }
    if (unary) instance.machines.push_back({members});
    if (!unary) instance.cumulatives.push_back({capacity, std::move(fixtures)});
  }

  static constexpr std::int64_t kPerLoad = 10;

  Draft& draft_;
  const Problem& problem_;
  std::vector<Resource> resources_;
  int negated_starts_ = 0;
};

}  // namespace

std::unique_ptr<Stage> find_resources(Draft& draft) { return std::make_unique<Resources>(draft); }

}  // namespace utvpi::detail::solver
