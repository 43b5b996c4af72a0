// Puts a missing item into the plan where it costs least: it tries its choices, its places in a circuit and
// its places in time.
#pragma once

#include "solver/local_search/search/repair.hpp"

namespace utvpi::detail::solver::local {

/// How widely an insertion looks.
struct Effort {
  std::size_t options = 64;     // combinations of choices, or places in a circuit
  std::int64_t work = 120'000;  // after which it tries no further option
  std::size_t pushes = 0;       // for each of those, places in time that push rivals aside
  bool tries_gap = true;        // the first place in time that pushes no rival
  Weight near = kAbsent;        // the time around which the others are
  Weight earliest = kAbsent;
  std::optional<std::size_t> pick =
      {};            // it takes the option of that number among those that fit, whatever it breaks
  double blink = 0;  // the chance of overlooking an option (Christiaens and Vanden Berghe, 2020)
};

class Inserter {
 public:
  explicit Inserter(Plan& plan) : plan_(plan), repairer_(plan) {}

  /// The plan is settled before and after. Choices that have values keep them. Returns false, and changes
  /// nothing, if there is no place, or none at a cost within the limit.
  bool insert(ItemId item, const Effort& effort, double limit = kNoLimit);
  /// The same for items that belong together in a circuit, such as a pickup and its delivery. The first
  /// cannot be judged alone, so it tries several places for that one. On failure it may have inserted some.
  bool insert_together(std::span<const ItemId> items, Effort effort, double limit);

 private:
  struct Placement {
    Weight value;
    Weight key;
    Heading heading;
  };
  /// All that is needed to do a trial again.
  struct Trial {
    std::vector<Fix> choices;
    std::optional<Tour::NodeId> after;
    std::optional<Placement> placement;
    RandomGenerator random{0};
  };
  /// By cost, and then by how much time it takes from others.
  using Rank = std::pair<double, double>;

  [[nodiscard]] bool may_go_on() const;
  void try_choices(std::size_t level);
  [[nodiscard]] bool selects_missing(Cell choice) const;
  [[nodiscard]] bool is_too_late(Tour::NodeId before, Tour::NodeId after) const;
  [[nodiscard]] bool needs_link() const;
  /// Whether nothing that is still to be decided, from that choice on, would mend what is broken now.
  [[nodiscard]] bool is_penalty_final(std::size_t level) const;
  void try_links(std::size_t level);
  void try_times();
  void list_placements();
  void add_cheap_placements(TimeId time, Weight release);
  void try_placement(std::optional<Placement> placement, bool is_only_trial);
  bool complete(std::optional<Placement> placement);
  bool find_crew();
  [[nodiscard]] bool is_hopeless(std::size_t level) const;
  [[nodiscard]] double time_used() const;

  Plan& plan_;
  Repairer repairer_;

  // Of the present insertion.
  ItemId id_ = 0;
  const Item* item_ = nullptr;
  Effort effort_;
  Network::Mark start_{};
  std::uint64_t start_total_ = 0;
  Trial trial_;
  Trial best_;
  Rank least_;
  bool has_best_ = false;
  bool is_applied_ = false;  // the only trial has been left in place
  std::int64_t options_left_ = 0;
  std::int64_t began_ = 0;      // in work
  std::vector<Weight> values_;  // a stack, with those of each level
  std::vector<std::pair<Weight, Tour::NodeId>> links_;
  std::vector<Placement> placements_;
  std::vector<Rival> rivals_;
  std::vector<Weight> bends_;
};

}  // namespace utvpi::detail::solver::local
