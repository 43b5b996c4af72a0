// The one propagator of a space: it carries bounds and Booleans between Gecode and a graph.
#pragma once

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
  /// Watches one variable until it is assigned. From then on a clone holds nothing of it but its bounds.
  class Watcher : public Gecode::Advisor {
   public:
    Watcher(Gecode::Space& home, GraphPropagator& owner, void* watched, std::uint32_t number, bool boolean);
    Watcher(Gecode::Space& home, Watcher& other);
    void dispose(Gecode::Space& home, Gecode::Council<Watcher>& council);

    [[nodiscard]] Gecode::Int::IntView integer() const {
      return {static_cast<Gecode::Int::IntVarImp*>(variable)};
    }
    [[nodiscard]] Gecode::Int::BoolView boolean() const {
      return {static_cast<Gecode::Int::BoolVarImp*>(variable)};
    }

    void* variable;
    Watcher* next_dirty = nullptr;
    std::uint32_t index;
    bool is_boolean;
    bool dirty = false;
  };

  explicit GraphPropagator(Gecode::Home home);
  GraphPropagator(Gecode::Space& home, GraphPropagator& other);

  void allocate(Gecode::Space& home, std::uint32_t integers, std::uint32_t booleans);
  [[nodiscard]] Gecode::Int::BoolView boolean(std::uint32_t index) const {
    return {static_cast<Gecode::Int::BoolVarImp*>(variables_[integers_ + index])};
  }
  void settle_assigned_guards(Pending& pending) const;
  void enroll(const Watcher& watcher);
  void list_addresses(AddressTable& table);
  bool absorb(Gecode::Space& home, Pending& pending);
  bool rebuild(Gecode::Space& home, Pending& pending);
  bool read_changes(SpaceGraph& graph);
  bool write_changes(Gecode::Space& home, SpaceGraph& graph);
  bool run(Gecode::Space& home);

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
  bool root_exact_ = true;
  bool writing_ = false;
};

}  // namespace utvpi::detail
