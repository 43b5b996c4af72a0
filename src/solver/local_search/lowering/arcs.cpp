#include "solver/local_search/lowering/arcs.hpp"

namespace utvpi::detail::solver::local {
namespace {

using Sides = ArcReader::Sides;

constexpr std::size_t kMostSides = 32;
constexpr int kDeepest = 24;

void append_side(ArcReader::Side& side, const ArcReader::Side& more) {
  side.conditions.insert(side.conditions.end(), more.conditions.begin(), more.conditions.end());
  side.arcs.insert(side.arcs.end(), more.arcs.begin(), more.arcs.end());
}

/// Makes `all` its conjunction with `more`, or else its disjunction.
void combine(std::optional<Sides>& all, std::optional<Sides> more, bool is_conjunction) {
  if (!all || !more ||
      (is_conjunction ? all->size() * more->size() : all->size() + more->size()) > kMostSides)
    return all.reset();
  if (!is_conjunction) {
    all->insert(all->end(), std::make_move_iterator(more->begin()), std::make_move_iterator(more->end()));
  } else if (more->size() == 1) {
    for (ArcReader::Side& side : *all) append_side(side, more->front());
  } else {
    Sides products;
    for (const ArcReader::Side& side : *all) {
      for (const ArcReader::Side& other : *more) append_side(products.emplace_back(side), other);
    }
    all = std::move(products);
  }
}

std::optional<Sides> constant_sides(bool truth) { return truth ? Sides(1) : Sides(); }

}  // namespace

std::optional<Sides> ArcReader::read(Affine boolean) {
  assumed_.clear();
  if (graph_[boolean.cell].op == Op::Any && boolean.scale > 0) {
    for (const Affine each : graph_.operands(boolean.cell)) assumed_.push_back(!each);
  }
  std::optional<Sides> sides = read_boolean(boolean);
  assumed_.clear();
  return sides;
}

std::optional<Sides> ArcReader::read_boolean(Affine boolean) {
  interruption_point(8);
  if (!is_timed(boolean.cell)) return Sides{{{boolean}, {}}};
  if (depth_ > kDeepest) return std::nullopt;
  const Cell cell = boolean.cell;
  const Op op = graph_[cell].op;
  const bool is_negated = boolean.scale < 0;
  std::optional<Sides> all;
  ++depth_;
  if (op == Op::Any) {
    all = constant_sides(is_negated);
    for (std::size_t i = 0; i < graph_[cell].count && all; ++i) {
      const Affine each = graph_.operands(cell)[i];
      combine(all, read_boolean(is_negated ? !each : each), is_negated);
    }
  } else if (op == Op::AtMost) {
    all = read_row(is_negated ? -graph_.form_of(cell) + 1 : graph_.form_of(cell));
  } else if (op == Op::Equal || op == Op::Is) {
    const Form form = graph_.form_of(cell);
    all = read_row(form + (is_negated ? 1 : 0));
    combine(all, read_row(-form + (is_negated ? 1 : 0)), !is_negated);
  } else if (op == Op::Decision || op == Op::Max || op == Op::Sum) {
    all = read_row(Form(!boolean));
  }
  --depth_;
  return all;
}

// Writes out the sums that have times in them, and the optional starts that are known to be present.
Form ArcReader::expand(Form form) {
  constexpr int kMostSteps = 16;
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const auto is_expandable = [&](Affine term) {
      const Op op = graph_[term.cell].op;
      if (!is_timed(term.cell) || op != Op::Element) return op == Op::Sum && is_timed(term.cell);
      return graph_.arrays[graph_[term.cell].parameter].entries.size() == 2 &&
             std::ranges::count(assumed_, graph_.operands(term.cell)[0]) > 0;
    };
    const auto found = std::ranges::find_if(form.terms, is_expandable);
    if (found == form.terms.end()) break;
    const Affine term = *found;
    form.terms.erase(found);
    if (graph_[term.cell].op == Op::Element) {
      form.add(graph_.arrays[graph_[term.cell].parameter].entries[1], term.scale);
    } else {
      for (const Affine operand : graph_.operands(term.cell)) form.add(operand, term.scale);
    }
    form.merge();
  }
  return form;
}

std::optional<Sides> ArcReader::read_row(Form form) {
  form = expand(std::move(form));
  const auto [low, high] = graph_.range(form);
  if (high <= 0 || low > 0) return constant_sides(high <= 0);
  if (std::ranges::none_of(form.terms, [&](Affine each) { return is_timed(each.cell); }))
    return Sides{{{graph_.at_most_zero(form)}, {}}};
  if (depth_ > kDeepest) return std::nullopt;
  for (std::size_t place = 0; place < form.terms.size(); ++place) {
    const Affine term = form.terms[place];
    const Interval range = graph_[term.cell].range;
    const bool is_big_m = graph_[term.cell].op != Op::Max && !is_time(term.cell) &&
                          range.max == range.min + 1 && high <= std::abs(term.scale);
    const bool is_maximum = is_timed(term.cell) && graph_[term.cell].op == Op::Max;
    if (!is_big_m && !is_maximum) continue;
    form.terms.erase(form.terms.begin() + static_cast<std::ptrdiff_t>(place));
    ++depth_;
    std::optional<Sides> all = constant_sides(is_maximum && term.scale > 0);
    if (is_big_m) {
      all = read_boolean(graph_.is(whole(term.cell), term.scale > 0 ? range.min : range.max));
      combine(all, read_row(form + Wide{term.scale} * (term.scale > 0 ? range.max : range.min)), false);
    }
    for (std::size_t i = 0; is_maximum && i < graph_[term.cell].count && all; ++i) {
      Form with_operand = Form(form).add(graph_.operands(term.cell)[i], term.scale);
      with_operand.merge();
      combine(all, read_row(std::move(with_operand)), term.scale > 0);
    }
    --depth_;
    return all;
  }
  return read_arc(std::move(form));
}

std::optional<Sides> ArcReader::read_arc(Form form) {
  const std::optional<Selection> early = take_time(form, 1);
  const std::optional<Selection> late = take_time(form, -1);
  if (!early && !late) return std::nullopt;
  if (early) form.add(early->shift);
  if (late) form.add(late->shift, -1);
  const Affine lag = graph_.sum(form);
  // Pushing cannot mend a deadline. One that an amount or another time can relax is better left soft.
  extend_roles(graph_, roles_);
  if (!late && (roles_[lag.cell] & (kTime | kAmount)) != 0) return std::nullopt;
  return Sides{{{}, {{early ? early->time : kNo, late ? late->time : kNo, lag, kYes}}}};
}

std::optional<ArcReader::Selection> ArcReader::take_time(Form& form, Weight scale) {
  std::optional<Selection> best;
  Weight widest = -1;
  std::size_t taken = 0;
  for (std::size_t place = 0; place < form.terms.size(); ++place) {
    const Affine term = form.terms[place];
    const Weight width = graph_[term.cell].range.max - graph_[term.cell].range.min;
    if (term.scale != scale || width <= widest || !is_timed(term.cell)) continue;
    if (const std::optional<Selection> selection = select(term.cell))
      std::tie(best, widest, taken) = std::tuple(selection, width, place);
  }
  if (best) form.terms.erase(form.terms.begin() + static_cast<std::ptrdiff_t>(taken));
  return best;
}

std::optional<ArcReader::Selection> ArcReader::select(Cell cell) {
  const Function function = graph_[cell];
  if (function.op == Op::Decision) return Selection{constant(time_of_[cell]), kNo};
  if (function.op != Op::Element || is_timed(graph_.operands(cell)[0].cell) || depth_ > kDeepest)
    return std::nullopt;
  if (graph_.arrays[function.parameter].is_on_cycle) return std::nullopt;
  if (!arrays_.contains(function.parameter)) {
    const Affines assumed = std::exchange(assumed_, {});
    Affines times;
    Affines shifts;
    ++depth_;
    for (const Affine entry : Affines(graph_.arrays[function.parameter].entries)) {
      Form rest = expand(Form(entry));
      const Selection own = take_time(rest, 1).value_or(Selection{});
      times.push_back(own.time);
      shifts.push_back(graph_.sum(rest.add(own.shift)));
      if (own.time.is_constant()) selectable.push_back(static_cast<TimeId>(own.time.offset));
    }
    --depth_;
    assumed_ = assumed;
    const bool has_other_entries =
        std::ranges::any_of(shifts, [&](Affine each) { return is_timed(each.cell); });
    arrays_[function.parameter] =
        has_other_entries ? std::nullopt
                          : std::optional(SplitArray{graph_.add_array(times), graph_.add_array(shifts)});
  }
  const std::optional<SplitArray> split = arrays_[function.parameter];
  if (!split) return std::nullopt;
  const Affine index = graph_.operands(cell)[0];
  return Selection{graph_.element(index, split->times), graph_.element(index, split->shifts)};
}

Moment ArcReader::moment_of(Form form) {
  form.merge();
  form = expand(std::move(form));
  const auto width_as_time = [&](Affine term) {
    return term.scale == 1 && is_time(term.cell) ? graph_[term.cell].range.max - graph_[term.cell].range.min
                                                 : -1;
  };
  const auto widest = std::ranges::max_element(form.terms, {}, width_as_time);
  if (widest == form.terms.end() || width_as_time(*widest) < 0) return {kOrigin, graph_.sum(form)};
  const TimeId time = time_of_[widest->cell];
  form.terms.erase(widest);
  return {time, graph_.sum(form)};
}

}  // namespace utvpi::detail::solver::local
