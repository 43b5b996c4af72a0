// Time-tabling for the resources that Gecode's propagators cannot take. A task's *compulsory part* is [lst,
// ect): from its latest start to its earliest end. The *profile* is the sum of those parts, and no task may
// lie where the profile leaves too little room.
#pragma once

#include <algorithm>
#include <cstdint>
#include <gecode/int.hh>
#include <utility>
#include <vector>

namespace utvpi::detail::flatzinc {

struct ResourceTask {
  Gecode::IntVar start;
  Gecode::IntVar duration;
  Gecode::IntVar demand;
  Gecode::BoolVar present;
};

/// At no time do the present tasks need more than the capacity. Everything may be a variable, shared or not.
/// It computes in 64 bits, and its cost does not depend on the horizon. No duration or demand is negative.
class Timetable : public Gecode::Propagator {
 public:
  static void post(Gecode::Space& home, const std::vector<ResourceTask>& tasks,
                   const Gecode::IntVar& capacity) {
    if (!home.failed()) (void)new (home) Timetable(home, tasks, capacity);
  }

  Gecode::Actor* copy(Gecode::Space& home) override { return new (home) Timetable(home, *this); }

  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& /*home*/,
                                      const Gecode::ModEventDelta& /*delta*/) const override {
    return Gecode::PropCost::quadratic(Gecode::PropCost::LO, present_.size());
  }

  void reschedule(Gecode::Space& home) override {
    numbers_.reschedule(home, *this, Gecode::Int::PC_INT_BND);
    present_.reschedule(home, *this, Gecode::Int::PC_BOOL_VAL);
  }

  std::size_t dispose(Gecode::Space& home) override {
    numbers_.cancel(home, *this, Gecode::Int::PC_INT_BND);
    present_.cancel(home, *this, Gecode::Int::PC_BOOL_VAL);
    (void)Propagator::dispose(home);
    return sizeof(*this);
  }

  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& /*delta*/) override {
    const bool all_fixed = numbers_.assigned() && present_.assigned();
    std::vector<Segment> compulsory_parts(present_.size());
    for (int i = 0; i < present_.size(); ++i) {
      const Segment part{start(i).max(), Time{start(i).min()} + duration(i).min(), demand(i).min()};
      if (present_[i].one() && part.begin < part.end) compulsory_parts[i] = part;
    }
    const std::vector<Segment> profile = build_profile(compulsory_parts);
    for (const Segment& segment : profile) GECODE_ME_CHECK(capacity().gq(home, segment.height));
    if (all_fixed) return home.ES_SUBSUMED(*this);
    for (int i = 0; i < present_.size(); ++i) {
      if (!present_[i].zero()) GECODE_ES_CHECK(prune(home, i, compulsory_parts[i], profile));
    }
    return Gecode::ES_NOFIX;
  }

 private:
  using Time = long long;  // the 64-bit type that Gecode's views take
  using View = Gecode::Int::IntView;

  struct Segment {
    Time begin = 0;
    Time end = 0;
    Time height = 0;
  };

  Timetable(Gecode::Space& home, const std::vector<ResourceTask>& tasks, const Gecode::IntVar& capacity)
      : Propagator(home) {
    Gecode::IntVarArgs numbers;
    Gecode::BoolVarArgs present;
    for (const ResourceTask& task : tasks) {
      numbers << task.start << task.duration << task.demand;
      present << task.present;
    }
    numbers_ = Gecode::ViewArray<View>(home, numbers << capacity);
    present_ = Gecode::ViewArray<Gecode::Int::BoolView>(home, present);
    numbers_.subscribe(home, *this, Gecode::Int::PC_INT_BND);
    present_.subscribe(home, *this, Gecode::Int::PC_BOOL_VAL);
  }

  Timetable(Gecode::Space& home, Timetable& other) : Propagator(home, other) {
    numbers_.update(home, other.numbers_);
    present_.update(home, other.present_);
  }

  View start(int task) { return numbers_[3 * task]; }
  View duration(int task) { return numbers_[3 * task + 1]; }
  View demand(int task) { return numbers_[3 * task + 2]; }
  View capacity() { return numbers_[numbers_.size() - 1]; }

  // The profile, in order of time. Each segment lies wholly inside or outside each compulsory part.
  static std::vector<Segment> build_profile(const std::vector<Segment>& compulsory_parts) {
    std::vector<std::pair<Time, Time>> steps;
    for (const Segment& part : compulsory_parts) {
      if (part.height == 0) continue;
      steps.emplace_back(part.begin, part.height);
      steps.emplace_back(part.end, -part.height);
    }
    std::sort(steps.begin(), steps.end());
    std::vector<Segment> profile;
    Time height = 0;
    for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
      height += steps[i].second;
      if (height > 0 && steps[i].first < steps[i + 1].first) {
        profile.push_back({steps[i].first, steps[i + 1].first, height});
      }
    }
    return profile;
  }

  Gecode::ExecStatus prune(Gecode::Space& home, int task, const Segment& own,
                           const std::vector<Segment>& profile) {
    const Time length = duration(task).min();
    const Time need = demand(task).min();
    // The capacity that the other tasks leave in a segment.
    const auto room = [&](const Segment& segment) {
      const bool counted = own.begin <= segment.begin && segment.end <= own.end;
      return capacity().max() - segment.height + (counted ? own.height : 0);
    };
    if (length == 0) {
      if (present_[task].one() && need > capacity().max()) GECODE_ME_CHECK(duration(task).eq(home, 0));
      return Gecode::ES_OK;
    }
    Time earliest = start(task).min();
    for (auto segment = profile.begin(); segment != profile.end() && segment->begin < earliest + length;
         ++segment) {
      if (segment->end > earliest && need > room(*segment)) earliest = segment->end;
    }
    if (earliest > start(task).max() || need > capacity().max()) {
      return Gecode::me_failed(present_[task].zero(home)) ? Gecode::ES_FAILED : Gecode::ES_OK;
    }
    if (!present_[task].one()) return Gecode::ES_OK;

    Time latest = start(task).max();
    for (auto segment = profile.rbegin(); segment != profile.rend() && segment->end > latest; ++segment) {
      if (segment->begin < latest + length && need > room(*segment)) latest = segment->begin - length;
    }
    GECODE_ME_CHECK(start(task).gq(home, earliest));
    GECODE_ME_CHECK(start(task).lq(home, latest));
    GECODE_ME_CHECK(capacity().gq(home, need));
    GECODE_ME_CHECK(demand(task).lq(home, capacity().max()));
    // A segment in the compulsory part limits the demand. The first later one with too little room limits the
    // duration.
    for (const Segment& segment : profile) {
      if (segment.end <= latest) continue;
      if (latest < earliest + length && segment.begin < earliest + length) {
        GECODE_ME_CHECK(demand(task).lq(home, room(segment)));
      } else if (need > room(segment)) {
        GECODE_ME_CHECK(duration(task).lq(home, segment.begin - earliest));
        break;
      }
    }
    return Gecode::ES_OK;
  }

  Gecode::ViewArray<View> numbers_;  // each task's start, duration and demand, then the capacity
  Gecode::ViewArray<Gecode::Int::BoolView> present_;
};

}  // namespace utvpi::detail::flatzinc
