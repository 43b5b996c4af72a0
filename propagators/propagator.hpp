// The one propagator of a space: it carries bounds and Booleans between Gecode and a graph.
#pragma once

#include <bit>
#include <gecode/int.hh>
#include <memory>

#include "propagators/shared_network.hpp"

namespace utvpi::detail {

class GraphPropagator final : public Gecode::Propagator {
 public:
  /// What has been posted since the last propagation. Its counts include the older variables.
  struct Pending {
    Gecode::Space* home;
    Constraints constraints{};
    AddressTable addresses{};
    std::vector<Gecode::Int::IntView> new_integers{};
    std::vector<Gecode::Int::BoolView> new_booleans{};

    std::uint32_t index_of(Gecode::Int::IntView view);
    std::uint32_t index_of(Gecode::Int::BoolView view);
  };

  /// Where to post in `home`. It makes the propagator if there is none, and schedules it.
  static Pending& pending(Gecode::Home home);
  /// The space's propagator, or null. The second form is quick, and sees only one that watches `variable`.
  static GraphPropagator* find(const Gecode::Space& home);
  template <class Variable>
  static GraphPropagator* find_through(const Variable& variable) {
    for (Gecode::SubscribedPropagators each(*variable.varimp()); each(); ++each) {
      if (auto* found = dynamic_cast<GraphPropagator*>(&each.propagator())) return found;
    }
    return nullptr;
  }

  /// This propagator's copy, while its space is being cloned.
  [[nodiscard]] GraphPropagator* in_clone() const { return static_cast<GraphPropagator*>(fwd()); }

  // These need a stable space.
  SpaceGraph& graph();
  /// The index of an unassigned variable, or AddressTable::kMissing.
  std::uint32_t index_of(const void* variable);
  [[nodiscard]] const std::shared_ptr<SharedNetwork>& shared() const { return shared_; }
  [[nodiscard]] Weight upper(Node node) const { return rho_[node]; }
  [[nodiscard]] bool root_exact() const { return root_exact_; }

  Gecode::Actor* copy(Gecode::Space& home) override;
  [[nodiscard]] Gecode::PropCost cost(const Gecode::Space& home,
                                      const Gecode::ModEventDelta& delta) const override;
  void reschedule(Gecode::Space& home) override;
  using Gecode::Propagator::advise;
  Gecode::ExecStatus advise(Gecode::Space& home, Gecode::Advisor& advisor,
                            const Gecode::Delta& delta) override;
  Gecode::ExecStatus propagate(Gecode::Space& home, const Gecode::ModEventDelta& delta) override;
  std::size_t dispose(Gecode::Space& home) override;

 private:
  /// Watches a few variables of one type with consecutive indices, which is much cheaper to clone than an
  /// advisor for each. A clone holds nothing of an assigned variable but its bounds.
  class Watcher : public Gecode::Advisor {
   public:
    /// A change costs a look at all of them. An integer changes again and again, and a Boolean once.
    static constexpr std::uint32_t kIntegers = 8;
    static constexpr std::uint32_t kBooleans = 32;

    Watcher(Gecode::Space& home, GraphPropagator& owner, std::uint32_t first_index, bool boolean);
    Watcher(Gecode::Space& home, Watcher& other);
    void dispose(Gecode::Space& home, Gecode::Council<Watcher>& council);

    /// Visits the index of each member, until `visit` returns false.
    template <class Visit>
    bool each(Visit visit) const {
      for (std::uint32_t left = members; left != 0; left &= left - 1) {
        if (!visit(first + std::countr_zero(left))) return false;
      }
      return true;
    }
    void drop(std::uint32_t index) { members &= ~(1U << (index - first)); }

    Watcher* next_dirty = nullptr;
    std::uint32_t first;
    std::uint32_t members = 0;  // a bit for each; those that are assigned may linger
    std::uint8_t unassigned = 0;
    bool is_boolean;
    bool dirty = false;

   private:
    [[nodiscard]] GraphPropagator& owner() const { return static_cast<GraphPropagator&>(propagator()); }
    template <class Implementation>
    void copy_members(Gecode::Space& home, void* const* from, void** to);
  };

  explicit GraphPropagator(Gecode::Home home);
  GraphPropagator(Gecode::Space& home, GraphPropagator& other);

  void allocate(Gecode::Space& home, std::uint32_t integers, std::uint32_t booleans);
  [[nodiscard]] void** variables_of(const Watcher& watcher) const {
    return variables_ + (watcher.is_boolean ? integers_ : 0);
  }
  [[nodiscard]] Gecode::Int::IntView integer(std::uint32_t index) const {
    return {static_cast<Gecode::Int::IntVarImp*>(variables_[index])};
  }
  [[nodiscard]] Gecode::Int::BoolView boolean(std::uint32_t index) const {
    return {static_cast<Gecode::Int::BoolVarImp*>(variables_[integers_ + index])};
  }
  void settle_assigned_guards(Pending& pending) const;
  template <class View>
  void watch(Gecode::Space& home, const std::vector<View>& views, std::uint32_t index);
  void list_addresses(AddressTable& table);
  bool absorb(Gecode::Space& home, Pending& pending);
  bool rebuild(Gecode::Space& home, Pending& pending);
  bool read_changes(SpaceGraph& graph);
  bool write_changes(Gecode::Space& home, SpaceGraph& graph);
  bool run(Gecode::Space& home);
  bool skip_descent(Gecode::Space& home);

  Gecode::Council<Watcher> watchers_;
  Watcher* dirty_ = nullptr;
  int* rho_ = nullptr;          // an upper bound for each node
  void** variables_ = nullptr;  // integers, then Booleans; set only for those unassigned at cloning
  std::uint32_t integers_ = 0;
  std::uint32_t booleans_ = 0;
  std::shared_ptr<SharedNetwork> shared_;
  Place place_;
  Worker* worker_ = nullptr;  // the last one used, which saves a lock
  std::uint64_t addresses_stamp_ = 0;
  std::shared_ptr<Pending> pending_;
  std::int64_t runs_ = 0;  // in this space; less after a search for a descent, by the work that it took
  bool root_exact_ = true;
  bool writing_ = false;
};

}  // namespace utvpi::detail
