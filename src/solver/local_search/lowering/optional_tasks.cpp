// Tasks whose starts and durations follow from those of others.
#include "solver/local_search/lowering/definitions.hpp"

namespace utvpi::detail::solver::local {

// MiniZinc writes an optional start that cannot be 0 as one integer, which is 0 for absent. That is two
// decisions: whether the task is present, and when it starts if so.
void Definitions::find_optional_starts() {
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    interruption_point();
    const Control control = model_.control_of(constraint);
    model_.visit_if<kinds::Linear>(constraint, [&](const kinds::Linear& linear) {
      if (linear.sum.size() != 1 || linear.d != 0 || linear.relation != Relation::Unequal ||
          control.if_false != !control.if_true)
        return;
      const std::uint32_t variable = variable_of(linear.sum.front().node);
      const Literal present = control.if_true;
      if (!is_start_[variable] || !are_unclaimed({{plus(variable), 0}}) || !is_free(present.node) ||
          !is_boolean(present.node))
        return;
      if (!lowering_.domain_of(variable).contains(0) || model_.width(plus(variable)) < 2) return;
      claims_[variable_of(present.node)] = Model::kNoConstraint;
      const auto build = [=, this] {
        const ValueSet times = lowering_.domain_of(variable) & ValueSet{{{0, 0}}}.complement();
        const Affine start =
            lowering_.add_decision(times, [variable](const Assignment& values) { return values[variable]; });
        lowering_.out.variables[variable] = graph_.choose(lowering_.of(present), start, kNo);
      };
      add_rule({{variable}, {constraint}, build});
      zero_coded_[variable] = present;
    });
  }
}

// The present part has the start of the whole, and gives the whole its duration. An absent part starts at 0
// if it can, as MiniZinc asks.
void Definitions::find_alternatives() {
  for_each<kinds::Alternative>([&](std::uint32_t /*constraint*/, const kinds::Alternative& alternative) {
    const kinds::Task whole = alternative.whole;
    Literals presences;
    for (const kinds::Task& part : alternative.parts) {
      if (!model_.holds(!part.present)) presences.push_back(part.present);
      const std::uint32_t start = variable_of(part.start.node);
      const auto coded = zero_coded_.find(start);
      const bool is_coded = coded != zero_coded_.end() && coded->second == part.present;
      if (start == variable_of(whole.start.node) || start == variable_of(part.present.node) ||
          !(is_coded || are_unclaimed({part.start})))
        continue;
      Rule rule{{start}, is_coded ? rules_[sources_[start].number].constraints : Numbers(), {}};
      append_variables(std::vector{whole.present, part.present}, rule.inputs);
      append_variables(whole.start, rule.inputs);
      rule.build = [=, this] {
        const ValueSet domain = lowering_.domain_of(start);
        const Weight idle = domain.contains(0) ? 0 : domain.min();
        const Affine present = lowering_.of(part.present);
        const Affine running = lowering_.given(lowering_.of(whole.start), lowering_.of(whole.present));
        lowering_.bind(part.start, graph_.choose(present, running,
                                                 constant((is_minus(part.start.node) ? -idle : idle) +
                                                          part.start.offset)));
        const ValueSet allowed = is_coded ? domain & ValueSet{{{0, 0}}}.complement() : domain;
        lowering_.require(graph_.any(
            {!present, graph_.member(lowering_.given(lowering_.out.variables[start], present), allowed)}));
      };
      add_rule(std::move(rule));
    }
    if (!model_.holds(whole.present)) presences.push_back(!whole.present);
    make_one_hot(presences);

    Numbers inputs;
    for (const kinds::Task& part : alternative.parts) {
      append_variables(part.present, inputs);
      append_variables(part.duration, inputs);
    }
    if (!are_unclaimed({whole.duration}) || std::ranges::count(inputs, variable_of(whole.duration.node)) > 0)
      return;
    const auto build = [=, this] {
      const Affine idle = constant(model_.least(whole.duration));
      Form duration(idle);
      for (const kinds::Task& part : alternative.parts)
        duration.add(graph_.choose(lowering_.of(part.present),
                                   graph_.sum(Form(lowering_.of(part.duration), idle)), kNo));
      bind(whole.duration, graph_.sum(duration));
    };
    add_rule({{variable_of(whole.duration.node)}, {}, build, inputs});
  });
}

void Definitions::find_spans() {
  for_each<kinds::Span>([&](std::uint32_t constraint, const kinds::Span& span) {
    Numbers inputs;
    append_variables(span.parts, inputs);
    const Numbers outputs{variable_of(span.whole.start.node), variable_of(span.whole.duration.node)};
    if (span.parts.empty() || !model_.holds(span.whole.present) ||
        !are_unclaimed({span.whole.start, span.whole.duration}) ||
        std::ranges::find_first_of(inputs, outputs) != inputs.end())
      return;
    add_rule({outputs, {constraint}, [=, this] {
                Affines presences;
                Affines starts;
                Affines ends;
                for (const kinds::Task& part : span.parts) {
                  const Affine present = presences.emplace_back(lowering_.of(part.present));
                  const Affine start = lowering_.given(lowering_.of(part.start), present);
                  const Affine end = graph_.sum(Form(start).add(lowering_.of(part.duration)));
                  starts.push_back(graph_.choose(present, start, constant(kLargest / 64)));
                  ends.push_back(graph_.choose(present, end, constant(-kLargest / 64)));
                }
                lowering_.require(graph_.any(presences));
                const Affine start = graph_.min(starts);
                bind(span.whole.start, start);
                bind(span.whole.duration, graph_.sum(Form(graph_.max(ends), start)));
              }});
  });
}

// The calendar stays a constraint, for where the task may start.
void Definitions::find_pauses() {
  for (std::uint32_t constraint = 0; constraint < model_.constraint_count(); ++constraint) {
    model_.visit_if<kinds::Calendar>(constraint, [&](const kinds::Calendar& calendar) {
      if (!calendar.end || model_.control_of(constraint) != kAlways) return;
      const bool is_last = variable_of(calendar.end->back().node) != 0;
      const View unknown = is_last ? calendar.end->back() : calendar.end->front();
      const View other = is_last ? calendar.end->front() : calendar.end->back();
      const std::uint32_t variable = variable_of(unknown.node);
      Numbers inputs;
      append_variables(Views{calendar.start, calendar.work, other, {calendar.present.node, 0}}, inputs);
      if (!is_free(unknown.node) || std::ranges::count(inputs, variable) > 0) return;
      const auto build = [=, this] {
        const Affine present = lowering_.of(calendar.present);
        Form value(lowering_.given(lowering_.of(calendar.start), present),
                   lowering_.given(lowering_.of(other), present));
        value.add(lowering_.duration_of(calendar));
        bind(unknown, graph_.choose(present, graph_.sum(value), constant(model_.least(unknown))));
      };
      add_rule({{variable}, {}, build, inputs});
    });
  }
}

}  // namespace utvpi::detail::solver::local
