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

GraphPropagator::Watcher::Watcher(Space& home, GraphPropagator& owner, void* watched, std::uint32_t number,
                                  bool boolean)
    : Advisor(home, owner, owner.watchers_), variable(watched), index(number), is_boolean(boolean) {
  if (is_boolean) {
    this->boolean().subscribe(home, *this);
  } else {
    integer().subscribe(home, *this);
  }
}

GraphPropagator::Watcher::Watcher(Space& home, Watcher& other)
    : Advisor(home, other),
      variable(other.is_boolean ? static_cast<void*>(other.boolean().varimp()->copy(home))
                                : static_cast<void*>(other.integer().varimp()->copy(home))),
      index(other.index),
      is_boolean(other.is_boolean) {}

void GraphPropagator::Watcher::dispose(Space& home, Gecode::Council<Watcher>& council) {
  if (is_boolean) {
    boolean().cancel(home, *this);
  } else {
    integer().cancel(home, *this);
  }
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
  for (Gecode::Advisors<Watcher> each(watchers_); each(); ++each) enroll(each.advisor());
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

void GraphPropagator::enroll(const Watcher& watcher) {
  variables_[watcher.index + (watcher.is_boolean ? integers_ : 0)] = watcher.variable;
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
    self->list_addresses(self->pending_->addresses);
    self->reschedule(space);
  }
  latest = self->pending_;
  return *self->pending_;
}

void GraphPropagator::list_addresses(AddressTable& table) {
  for (Gecode::Advisors<Watcher> each(watchers_); each(); ++each) {
    table.insert(each.advisor().variable, each.advisor().index);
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

ExecStatus GraphPropagator::advise(Space& home, Gecode::Advisor& advisor, const Gecode::Delta& /*delta*/) {
  auto& watcher = static_cast<Watcher&>(advisor);
  bool news = !writing_;
  bool assigned = true;
  if (!watcher.is_boolean) {
    // This also catches a bound of our own that landed in a hole.
    const IntView view = watcher.integer();
    news = view.max() < rho_[plus(watcher.index)] || -view.min() < rho_[minus(watcher.index)];
    assigned = view.assigned();
  }
  if (news && !watcher.dirty) {
    watcher.dirty = true;
    watcher.next_dirty = std::exchange(dirty_, &watcher);
  }
  // An assigned variable drops its subscriptions itself. The watcher's memory lasts as long as the space.
  if (assigned) watcher.Advisor::dispose(home, watchers_);
  return news ? Gecode::ES_NOFIX : Gecode::ES_FIX;
}

bool GraphPropagator::read_changes(SpaceGraph& graph) {
  for (; dirty_ != nullptr; dirty_ = dirty_->next_dirty) {
    Watcher& watcher = *dirty_;
    watcher.dirty = false;
    if (watcher.is_boolean) {
      graph.assume(watcher.boolean().one() ? plus(watcher.index) : minus(watcher.index));
    } else if (!graph.lower(plus(watcher.index), watcher.integer().max()) ||
               !graph.lower(minus(watcher.index), -watcher.integer().min())) {
      return false;
    }
  }
  return true;
}

bool GraphPropagator::write_changes(Space& home, SpaceGraph& graph) {
  writing_ = true;
  for (const Node node : graph.changed_nodes()) {
    void* variable = variables_[variable_of(node)];
    if (variable == nullptr) continue;
    IntView view(static_cast<Gecode::Int::IntVarImp*>(variable));
    if (Gecode::me_failed(is_minus(node) ? view.gq(home, -rho_[node]) : view.lq(home, rho_[node]))) {
      return false;
    }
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
  do {
    if (!read_changes(graph) || !graph.propagate() || !write_changes(home, graph)) return false;
  } while (dirty_ != nullptr);
  return true;
}

// A few plain constraints among known variables, as a brancher or `constrain` posts, are just steps.
bool GraphPropagator::absorb(Space& home, Pending& pending) {
  const Constraints& posted = pending.constraints;
  if (!shared_) return rebuild(home, pending);
  if (!run(home)) return false;
  constexpr std::size_t kFew = 32;
  const PostedNetwork& network = shared_->network();
  const bool as_steps = posted.integers == integers_ && posted.conditional.empty() && posted.either.empty() &&
                        posted.always.size() <= kFew &&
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
  std::uint32_t integer = integers_;
  std::uint32_t boolean = booleans_;
  allocate(home, constraints.integers, constraints.booleans);
  std::fill_n(variables_, std::size_t{integers_} + booleans_, nullptr);
  std::copy_n(old_rho, 2 * std::size_t{integer}, rho_);
  shared_ = std::make_shared<SharedNetwork>(std::move(constraints));
  worker_ = nullptr;
  place_ = {};
  place_.position.descend();
  place_.exclusive = true;
  SpaceGraph& graph = this->graph();

  for (const IntView view : pending.new_integers) {
    rho_[plus(integer)] = view.max();
    rho_[minus(integer)] = -view.min();
    if (!view.assigned()) new (home) Watcher(home, *this, view.varimp(), integer, false);
    ++integer;
  }
  for (const BoolView view : pending.new_booleans) {
    if (!view.assigned()) new (home) Watcher(home, *this, view.varimp(), boolean, true);
    ++boolean;
  }
  for (Gecode::Advisors<Watcher> each(watchers_); each(); ++each) enroll(each.advisor());

  const bool consistent = graph.load();
  root_exact_ = graph.root_exact();
  return consistent;
}

ExecStatus GraphPropagator::propagate(Space& home, const Gecode::ModEventDelta& /*delta*/) {
  const std::shared_ptr<Pending> pending = std::move(pending_);
  if ((!pending || absorb(home, *pending)) && run(home)) return Gecode::ES_FIX;
  worker_->graph.failed();
  // The graph has charged the failure to its constraint. Charged here too, it would drown all others.
  std::atomic_ref(gpi().afc).store(0, std::memory_order_relaxed);
  return Gecode::ES_FAILED;
}

}  // namespace utvpi::detail
