// A cumulative resource. Its profile is a list of events, each with the load from then on as its payload.
#pragma once

#include "solver/local_search/timing/resource.hpp"

namespace utvpi::detail::solver::local {

/// Task t has the events 2t and 2t + 1. Each overloaded segment waits for a revisit, under its event's
/// number.
class CumulativeResource final : public Resource {
 public:
  CumulativeResource(Timing& timing, std::vector<TimedTask> tasks, Affine capacity);

  void moved(std::uint32_t port, Weight before, Weight now) override;
  void changed(std::uint32_t port) override;
  void revisit(std::uint32_t event) override;
  void limit(std::uint32_t port, Slack& slack) const override;
  [[nodiscard]] Weight fit(std::uint32_t port, Weight from) const override;
  void find_rivals(std::uint32_t port, Weight near, std::size_t count,
                   std::vector<Rival>& rivals) const override {
    find_rivals_in(profile_, 2, port, near, count, rivals);
  }

 private:
  static bool is_begin(Weight event) { return event % 2 == 0; }
  [[nodiscard]] Weight step_of(Weight event) const {
    return is_begin(event) ? demands_[event / 2] : -demands_[event / 2];
  }
  /// The load from that event to the next, or 0 if they have the same time.
  [[nodiscard]] Weight load_after(Weight event) const {
    return profile_[profile_[event].next].time > profile_[event].time ? profile_[event].payload : 0;
  }

  void refresh(Weight task);
  void add(Weight task, Weight begin, Weight end, Weight demand);
  void remove(Weight task);
  void move(Weight event, Weight time);
  void free_neighbours(Weight event, Interval vacated);
  void watch_for_overload(Weight event);
  void change_capacity();
  [[nodiscard]] std::optional<Weight> choose_victim(Weight event) const;

  Affine capacity_operand_;
  Weight capacity_ = Timeline::kNever;
  std::vector<Weight> demands_;  // of the tasks that are in the profile, and else 0
  Timeline profile_;
  std::vector<std::uint64_t> revisited_;  // by event, the epoch in which it waits
};

}  // namespace utvpi::detail::solver::local
