#include "propagators/propagator.hpp"

#include <algorithm>
#include <atomic>

namespace utvpi::detail {

using Gecode::ExecStatus;
using Gecode::Space;
using Gecode::Int::BoolView;
using Gecode::Int::IntView;

namespace {

template <class View>
std::uint32_t number_view(AddressTable& addresses, View view, std::vector<View>& fresh,
                          std::uint32_t& count) {
  const std::uint32_t known = addresses.find(view.varimp());
  if (known != AddressTable::kMissing) return known;
  addresses.insert(view.varimp(), count);
  fresh.push_back(view);
  return count++;
}

}  // namespace

std::uint32_t GraphPropagator::Pending::index_of(IntView view) {
  return number_view(addresses, view, new_integers, constraints.integers);
}

std::uint32_t GraphPropagator::Pending::index_of(BoolView view) {
  return number_view(addresses, view, new_booleans, constraints.booleans);
}

GraphPropagator::Watcher::Watcher(Space& home, GraphPropagator& owner, std::uint32_t first_index,
                                  bool boolean)
    : Advisor(home, owner, owner.watchers_), first(first_index), is_boolean(boolean) {}

GraphPropagator::Watcher::Watcher(Space& home, Watcher& other)
    : Advisor(home, other),
      first(other.first),
      members(other.members),
      unassigned(other.unassigned),
      is_boolean(other.is_boolean) {
  void* const* const from = other.owner().variables_of(other);
  void** const to = other.owner().in_clone()->variables_of(other);
  if (is_boolean) {
    copy_members<Gecode::Int::BoolVarImp>(home, from, to);
  } else {
    copy_members<Gecode::Int::IntVarImp>(home, from, to);
  }
  other.members = members;
}

template <class Implementation>
void GraphPropagator::Watcher::copy_members(Space& home, void* const* from, void** to) {
  each([&](std::uint32_t index) {
    auto* const variable = static_cast<Implementation*>(from[index]);
    if (variable->assigned()) {
      drop(index);
    } else {
      to[index] = variable->copy(home);
    }
    return true;
  });
}

void GraphPropagator::Watcher::dispose(Space& home, Gecode::Council<Watcher>& council) {
  each([&](std::uint32_t index) {
    if (is_boolean) {
      owner().boolean(index).cancel(home, *this);
    } else {
      owner().integer(index).cancel(home, *this);
    }
    return true;
  });
  Advisor::dispose(home, council);
}

GraphPropagator::GraphPropagator(Gecode::Home home) : Propagator(home), watchers_(home) {
  home.notice(*this, Gecode::AP_DISPOSE);
  home.notice(*this, Gecode::AP_WEAKLY);
}

GraphPropagator::GraphPropagator(Space& home, GraphPropagator& other)
    : Propagator(home, other),
      shared_(other.shared_),
      place_{other.place_.position},
      worker_(other.worker_),
      root_exact_(other.root_exact_) {
  other.place_.exclusive = false;
  allocate(home, other.integers_, other.booleans_);
  std::copy_n(other.rho_, 2 * std::size_t{integers_}, rho_);
  watchers_.update(home, other.watchers_);
  // Only a disabled propagator is cloned with work left to do.
  if (other.dirty_ != nullptr || other.pending_) throw Gecode::SpaceNotStable("utvpi: disabled propagator");
}

Gecode::Actor* GraphPropagator::copy(Space& home) { return new (home) GraphPropagator(home, *this); }

std::size_t GraphPropagator::dispose(Space& home) {
  home.ignore(*this, Gecode::AP_DISPOSE);
  home.ignore(*this, Gecode::AP_WEAKLY);
  // A failed space is about to go, and its variables need no tidying.
  if (!home.failed()) watchers_.dispose(home);
  shared_.reset();
  pending_.reset();
  place_ = {};
  Propagator::dispose(home);
  return sizeof(*this);
}

// The cheapest class, so that no slow fixpoint of other propagators keeps it from refuting their cycle.
Gecode::PropCost GraphPropagator::cost(const Space& /*home*/, const Gecode::ModEventDelta& /*delta*/) const {
  return Gecode::PropCost::unary(Gecode::PropCost::LO);
}

void GraphPropagator::reschedule(Space& home) { IntView::schedule(home, *this, Gecode::Int::ME_INT_BND); }

void GraphPropagator::allocate(Space& home, std::uint32_t integers, std::uint32_t booleans) {
  integers_ = integers;
  booleans_ = booleans;
  rho_ = static_cast<int*>(home.ralloc(2 * sizeof(int) * (integers + 1)));
  variables_ = static_cast<void**>(home.ralloc(sizeof(void*) * (std::size_t{integers} + booleans + 1)));
}

template <class View>
void GraphPropagator::watch(Space& home, const std::vector<View>& views, std::uint32_t index) {
  constexpr bool kBoolean = std::is_same_v<View, BoolView>;
  Watcher* watcher = nullptr;
  for (View view : views) {
    if (!view.assigned()) {
      if (watcher == nullptr ||
          index - watcher->first >= (kBoolean ? Watcher::kBooleans : Watcher::kIntegers)) {
        watcher = new (home) Watcher(home, *this, index, kBoolean);
      }
      watcher->members |= 1U << (index - watcher->first);
      ++watcher->unassigned;
      variables_of(*watcher)[index] = view.varimp();
      view.subscribe(home, *watcher);
    }
    ++index;
  }
}

GraphPropagator* GraphPropagator::find(const Space& home) {
  for (Gecode::Propagators each(home, Gecode::PropagatorGroup::all); each(); ++each) {
    if (const auto* found = dynamic_cast<const GraphPropagator*>(&each.propagator())) {
      return const_cast<GraphPropagator*>(found);
    }
  }
  return nullptr;
}

GraphPropagator::Pending& GraphPropagator::pending(Gecode::Home home) {
  // Only a shortcut past `find`, whose cost would make posting quadratic. It expires with its space.
  thread_local std::weak_ptr<Pending> latest;
  Space& space = home;
  if (const auto known = latest.lock(); known && known->home == &space) return *known;

  GraphPropagator* self = find(space);
  if (self == nullptr) self = new (home) GraphPropagator(home);
  if (!self->pending_) {
    self->pending_ = std::make_shared<Pending>(Pending{&space});
    self->pending_->constraints.integers = self->integers_;
    self->pending_->constraints.booleans = self->booleans_;
    if (self->shared_) self->pending_->constraints.limits = self->shared_->network().limits();
    self->list_addresses(self->pending_->addresses);
    self->reschedule(space);
  }
  latest = self->pending_;
  return *self->pending_;
}

void GraphPropagator::list_addresses(AddressTable& table) {
  for (Gecode::Advisors<Watcher> each(watchers_); each(); ++each) {
    const Watcher& watcher = each.advisor();
    watcher.each([&](std::uint32_t index) {
      table.insert(variables_of(watcher)[index], index);
      return true;
    });
  }
}

SpaceGraph& GraphPropagator::graph() {
  if (worker_ == nullptr || worker_->thread != std::this_thread::get_id()) {
    worker_ = &shared_->this_threads_worker();
    addresses_stamp_ = 0;
  }
  worker_->graph.attach(place_, rho_);
  return worker_->graph;
}

std::uint32_t GraphPropagator::index_of(const void* variable) {
  graph();
  if (addresses_stamp_ == 0 || addresses_stamp_ != worker_->addresses_stamp) {
    worker_->addresses.clear();
    list_addresses(worker_->addresses);
    addresses_stamp_ = ++worker_->addresses_stamp;
  }
  return worker_->addresses.find(variable);
}

ExecStatus GraphPropagator::advise(Space& home, Gecode::Advisor& advisor, const Gecode::Delta& delta) {
  auto& watcher = static_cast<Watcher&>(advisor);
  const Gecode::ModEvent event = watcher.is_boolean ? Gecode::Int::ME_INT_VAL : IntView::modevent(delta);
  // An assigned variable drops its subscriptions itself. The watcher's memory lasts as long as the space.
  if (event == Gecode::Int::ME_INT_VAL && --watcher.unassigned == 0)
    watcher.Advisor::dispose(home, watchers_);
  if (writing_ || event == Gecode::Int::ME_INT_DOM || watcher.dirty) return Gecode::ES_FIX;
  watcher.dirty = true;
  watcher.next_dirty = std::exchange(dirty_, &watcher);
  return Gecode::ES_NOFIX;
}

bool GraphPropagator::read_changes(SpaceGraph& graph) {
  for (; dirty_ != nullptr; dirty_ = dirty_->next_dirty) {
    Watcher& watcher = *dirty_;
    watcher.dirty = false;
    const auto read_boolean = [&](std::uint32_t index) {
      if (boolean(index).none()) return true;
      watcher.drop(index);
      graph.assume(boolean(index).one() ? plus(index) : minus(index));
      return true;
    };
    const auto read_integer = [&](std::uint32_t index) {
      const IntView view = integer(index);
      return (view.max() >= rho_[plus(index)] || graph.lower(plus(index), view.max())) &&
             (-view.min() >= rho_[minus(index)] || graph.lower(minus(index), -view.min()));
    };
    if (!(watcher.is_boolean ? watcher.each(read_boolean) : watcher.each(read_integer))) return false;
  }
  return true;
}

bool GraphPropagator::write_changes(Space& home, SpaceGraph& graph) {
  writing_ = true;
  for (const Node node : graph.changed_nodes()) {
    IntView view = integer(variable_of(node));
    if (view.varimp() == nullptr) continue;
    if (Gecode::me_failed(is_minus(node) ? view.gq(home, -rho_[node]) : view.lq(home, rho_[node])))
      return false;
    if ((is_minus(node) ? -view.min() : view.max()) < rho_[node]) graph.in_holes().push_back(node);
  }
  for (const Guard guard : graph.new_guards()) {
    if (variable_of(guard) >= booleans_) continue;
    if (Gecode::me_failed(boolean(variable_of(guard)).eq(home, is_minus(guard) ? 0 : 1))) return false;
  }
  writing_ = false;
  graph.forget_changes();
  return true;
}

bool GraphPropagator::run(Space& home) {
  SpaceGraph& graph = this->graph();
  if (!read_changes(graph)) return false;
  while (graph.propagate() && write_changes(home, graph)) {
    if (graph.in_holes().empty()) return true;
    for (const Node node : graph.in_holes()) {
      const IntView view = integer(variable_of(node));
      if (!graph.lower(node, is_minus(node) ? -view.min() : view.max())) return false;
    }
    graph.in_holes().clear();
  }
  return false;
}

// The runs between two attempts cost about as much as an attempt.
bool GraphPropagator::skip_descent(Space& home) {
  const PostedNetwork& network = shared_->network();
  if (network.maxima().empty() || ++runs_ <= network.limits().runs_before_jump) return true;
  std::int64_t work = 0;
  const bool consistent = worker_->graph.skip_descent(work) && run(home);
  runs_ = -work / 16;
  return consistent;
}

// A few plain constraints among known variables, as a brancher or `constrain` posts, are just steps.
bool GraphPropagator::absorb(Space& home, Pending& pending) {
  const Constraints& posted = pending.constraints;
  if (!shared_) return rebuild(home, pending);
  if (!run(home)) return false;
  const PostedNetwork& network = shared_->network();
  const bool as_steps = posted.integers == integers_ && posted.conditional.empty() && posted.either.empty() &&
                        posted.maxima.empty() && posted.always.size() <= network.limits().most_steps &&
                        std::all_of(posted.always.begin(), posted.always.end(),
                                    [&](const Inequality& each) { return network.keeps_sign_classes(each); });
  if (!as_steps) return rebuild(home, pending);
  return std::all_of(posted.always.begin(), posted.always.end(),
                     [&](const Inequality& each) { return worker_->graph.add(each); });
}

// No watcher will report a Boolean that was assigned between posting and now.
void GraphPropagator::settle_assigned_guards(Pending& pending) const {
  std::erase_if(pending.constraints.conditional, [&](const Conditional& each) {
    const std::uint32_t index = variable_of(each.guard);
    const BoolView view = index < booleans_ ? boolean(index) : pending.new_booleans[index - booleans_];
    if (is_minus(each.guard) ? view.zero() : view.one())
      pending.constraints.always.push_back(each.inequality);
    return view.assigned();
  });
}

bool GraphPropagator::rebuild(Space& home, Pending& pending) {
  settle_assigned_guards(pending);
  Constraints constraints = std::move(pending.constraints);
  pending.addresses = {};
  if (shared_) graph().add_remaining(constraints);

  const int* old_rho = rho_;
  void* const* old_variables = variables_;
  const std::uint32_t old_integers = integers_;
  const std::uint32_t old_booleans = booleans_;
  allocate(home, constraints.integers, constraints.booleans);
  std::fill_n(variables_, std::size_t{integers_} + booleans_, nullptr);
  std::copy_n(old_rho, 2 * std::size_t{old_integers}, rho_);
  for (Gecode::Advisors<Watcher> each(watchers_); each(); ++each) {
    const Watcher& watcher = each.advisor();
    watcher.each([&](std::uint32_t index) {
      variables_of(watcher)[index] = old_variables[index + (watcher.is_boolean ? old_integers : 0)];
      return true;
    });
  }
  shared_ = std::make_shared<SharedNetwork>(std::move(constraints));
  worker_ = nullptr;
  place_ = {};
  place_.position.descend();
  place_.exclusive = true;
  SpaceGraph& graph = this->graph();

  for (std::uint32_t index = old_integers; index < integers_; ++index) {
    rho_[plus(index)] = pending.new_integers[index - old_integers].max();
    rho_[minus(index)] = -pending.new_integers[index - old_integers].min();
  }
  watch(home, pending.new_integers, old_integers);
  watch(home, pending.new_booleans, old_booleans);

  const bool consistent = graph.load();
  root_exact_ = graph.root_exact();
  return consistent;
}

ExecStatus GraphPropagator::propagate(Space& home, const Gecode::ModEventDelta& /*delta*/) {
  if ((!pending_ || absorb(home, *std::exchange(pending_, nullptr))) && run(home) && skip_descent(home))
    return Gecode::ES_FIX;
  worker_->graph.failed();
  // The graph has charged the failure to its constraint. Charged here too, it would drown all others.
  std::atomic_ref(gpi().afc).store(0, std::memory_order_relaxed);
  return Gecode::ES_FAILED;
}

}  // namespace utvpi::detail
