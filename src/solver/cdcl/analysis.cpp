#include "solver/cdcl/analysis.hpp"

#include <algorithm>

#include "solver/cdcl/audit.hpp"

namespace utvpi::detail::solver {

namespace {

template <class Item>
void grow_interruptibly(std::vector<Item>& items, std::size_t size) {
  constexpr std::size_t kBlock = 1U << 16U;
  if (size > items.size()) reserve_interruptibly(items, size - items.size());
  while (items.size() < size) {
    const std::size_t more = std::min(kBlock, size - items.size());
    interruption_point(more);
    items.resize(items.size() + more);
  }
}

}  // namespace

Analysis::Analysis(Inference& inference, const Audit* audit)
    : inference_(inference),
      state_(inference.state),
      audit_(audit),
      member_on_(state_.trail().node_count(), {kTrue, kNoEvent}) {}

void Analysis::explain(Literal literal, Reason reason, EventIndex moment) {
  interruption_point();
  const std::size_t first = because_.size();
  inference_.explain(literal, reason, moment, because_);
  work_ += 16 + 4 * static_cast<std::int64_t>(because_.size() - first);
  if (audit_ != nullptr)
    audit_->check_explanation(state_, std::span(because_).subspan(first), literal, reason, moment);
}

void Analysis::note(EventIndex index, Note note) {
  if (notes_[index].mark == Mark::None) noted_.push_back(index);
  notes_[index] = note;
}

void Analysis::explain_failure() {
  auto [wanted, reason] = state_.failure();
  // Arcs and propagators explain a weaker bound by weaker premises, so ask for the weakest that conflicts.
  if (reason.source == Source::Arc || reason.source == Source::Deferred) {
    wanted = at_most(wanted.node, state_.lower(wanted.node) - 1);
  }
  if (reason.source == Source::Clause) inference_.clauses.note_use(reason.index);
  because_.assign({!wanted});
  explain(wanted, reason, state_.trail().size());
}

void Analysis::need(Literal literal) {
  if (state_.root().holds(literal)) return;
  const EventIndex index = state_.trail().cause(literal.node, literal.value);
  if (notes_[index].mark == Mark::Needed) {
    notes_[index].value = std::min(notes_[index].value, literal.value);
    return;
  }
  note(index, {literal.value, Mark::Needed});
  nogood_.involved.push_back(literal);
  open_ += event(index).reason.level == level_ ? 1 : 0;
}

EventIndex Analysis::resolve_to_first_uip() {
  for (EventIndex index = state_.trail().size() - 1;; --index) {
    if (notes_[index].mark != Mark::Needed) continue;
    if (--open_ == 0) return index;
    notes_[index].mark = Mark::None;
    const Reason reason = event(index).reason;
    if (reason.source == Source::Clause) inference_.clauses.note_use(reason.index);
    because_.clear();
    explain({event(index).node, notes_[index].value}, reason, index);
    for (const Literal literal : because_) need(literal);
  }
}

// Keeps the strongest needed bound on each node, oldest first. The 1UIP comes last.
void Analysis::gather_members(EventIndex uip) {
  members_.clear();
  for (const EventIndex index : noted_) {
    Member& member = member_on_[event(index).node];
    if (notes_[index].mark == Mark::Needed && index > member.event)
      member = {{event(index).node, notes_[index].value}, index};
  }
  for (const EventIndex index : noted_) {
    const Member& member = member_on_[event(index).node];
    if (index <= uip && member.event == index) members_.push_back(member);
    notes_[index].mark = Mark::None;
  }
  noted_.clear();
  std::ranges::sort(members_, {}, &Member::event);
}

// Whether `literal`, which event `index` made true, follows from the members older than `limit`.
bool Analysis::implied(Literal literal, EventIndex index, EventIndex limit, int depth) {
  constexpr int kDeepest = 30;
  const Reason reason = event(index).reason;
  if (reason.source == Source::Decision || depth > kDeepest || level_stamp_[reason.level] != stamp_)
    return false;
  if (reason.source == Source::Deferred && inference_.propagators.is_costly(reason.index)) return false;
  const std::size_t first = because_.size();
  explain(literal, reason, index);
  bool all = true;
  for (std::size_t i = first; all && i < because_.size(); ++i) {
    const Literal premise = because_[i];
    const Member& member = member_on_[premise.node];
    if (state_.root().holds(premise)) continue;
    if (member.event != kNoEvent && member.event < limit && member.literal.value <= premise.value) continue;
    const EventIndex cause = state_.trail().cause(premise.node, premise.value);
    const Note known = notes_[cause];
    if (known.mark == Mark::Implied && known.value <= premise.value) continue;
    all = known.mark != Mark::Essential && implied(premise, cause, limit, depth + 1);
    note(cause, {premise.value, all ? Mark::Implied : Mark::Essential});
  }
  because_.resize(first);
  return all;
}

void Analysis::write_nogood() {
  level_stamp_.resize(level_ + 1);
  ++stamp_;
  for (const Member& member : members_) level_stamp_[event(member.event).reason.level] = stamp_;

  // Oldest first, so that what is remembered as implied never rests on a member yet to be tested.
  std::uint32_t last_level = 0;
  for (const Member& member : members_) {
    const bool is_uip = &member == &members_.back();
    if (!is_uip && implied(member.literal, member.event, member.event, 0)) continue;
    nogood_.clause.push_back(!member.literal);
    const std::uint32_t level = event(member.event).reason.level;
    if (level != last_level) ++nogood_.lbd;
    last_level = level;
    if (!is_uip) nogood_.level = level;
  }
  std::ranges::reverse(nogood_.clause);

  for (const Member& member : members_) member_on_[member.literal.node].event = kNoEvent;
  for (const EventIndex index : noted_) notes_[index].mark = Mark::None;
  noted_.clear();
}

void Analysis::audit_level() {
  if (state_.level() == 0) return;
  for (EventIndex index = state_.events_up_to(state_.level() - 1); index < state_.trail().size(); ++index) {
    const State::Event& each = event(index);
    because_.clear();
    if (each.reason.source >= Source::Stored) explain({each.node, each.after}, each.reason, index);
  }
}

Literals Analysis::decisions_behind(Literal literal) {
  grow_interruptibly(notes_, state_.trail().size());
  Literals decisions;
  need(literal);
  for (EventIndex index = state_.trail().size(); index-- > 0;) {
    if (std::exchange(notes_[index].mark, Mark::None) != Mark::Needed) continue;
    const State::Event& cause = event(index);
    const bool is_decision = cause.reason.source == Source::Decision;
    if (is_decision) decisions.push_back({cause.node, cause.after});
    because_.clear();
    if (!is_decision) explain({cause.node, notes_[index].value}, cause.reason, index);
    for (const Literal premise : because_) need(premise);
  }
  noted_.clear();
  nogood_.involved.clear();
  return decisions;
}

const Nogood& Analysis::analyse() {
  nogood_.clause.clear();
  nogood_.involved.clear();
  nogood_.level = 0;
  nogood_.lbd = 0;
  grow_interruptibly(notes_, state_.trail().size());

  explain_failure();
  // A skipped propagator or a tightening can find a conflict late, so its level may be below the current one.
  level_ = 0;
  for (const Literal literal : because_) {
    if (state_.root().holds(literal)) continue;
    level_ = std::max<std::uint32_t>(level_,
                                     event(state_.trail().cause(literal.node, literal.value)).reason.level);
  }
  nogood_.conflict_level = level_;
  if (level_ == 0) return nogood_;

  open_ = 0;
  for (const Literal literal : because_) need(literal);
  gather_members(resolve_to_first_uip());
  write_nogood();
  if (audit_ != nullptr) audit_->check_clause(state_, nogood_.clause);
  return nogood_;
}

}  // namespace utvpi::detail::solver
