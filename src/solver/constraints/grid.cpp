#include "solver/constraints/grid.hpp"

#include <algorithm>

namespace utvpi::detail::solver {

std::vector<Use> Grid::uses() const {
  return {{axes_[0].view.node, Role::Implied},
          {axes_[1].view.node, Role::Implied},
          {result_.node, Role::Bounded}};
}

std::optional<Function> Grid::function() const {
  return Function{
      result_, {axes_[0].view, axes_[1].view}, [axes = axes_, cells = cells_](Weight row, Weight column) {
        return Wide{(*cells)[axes[0].nearest_place(row) * axes[1].size() + axes[1].nearest_place(column)]};
      }};
}

void Grid::subscribe(const Box& /*root*/, Subscription& subscription) {
  subscription.read(result_.node);
  subscription.read(opposite(result_.node));
  for (const int axis : {0, 1}) {
    supports_[axis].resize(axes_[axis].size());
    status_[axis].resize(axes_[axis].size());
    for (std::size_t line = 0; line < axes_[axis].size(); ++line)
      subscription.read((!axes_[axis].literal(line)).node);
  }
}

bool Grid::propagate(State& state, const News& /*news*/) {
  for (const int axis : {0, 1}) {
    lines_[axis].clear();
    for (std::uint32_t line = 0; line < axes_[axis].size(); ++line) {
      if (!state.holds(!axes_[axis].literal(line))) lines_[axis].push_back(line);
    }
  }
  const Interval wanted{as_bound(state.least(result_)), as_bound(state.most(result_))};
  return close_lines(state, 0, wanted) && close_lines(state, 1, wanted) && bound_result(state, wanted);
}

bool Grid::close_lines(State& state, std::uint32_t axis, Interval wanted) {
  for (const std::uint32_t line : lines_[axis]) {
    const auto fits = [&](std::uint32_t across) {
      return wanted.min <= cell(axis, line, across) && cell(axis, line, across) <= wanted.max;
    };
    std::uint32_t& support = supports_[axis][line];
    if (fits(support) && !state.holds(!axes_[1 - axis].literal(support))) continue;
    state.charge(lines_[1 - axis].size());
    const auto found = std::ranges::find_if(lines_[1 - axis], fits);
    if (found != lines_[1 - axis].end()) {
      support = *found;
    } else if (!state.set_lazily(!axes_[axis].literal(line), {axis, line})) {
      return false;
    }
  }
  return true;
}

bool Grid::bound_result(State& state, Interval wanted) {
  const auto reaches = [&](std::array<std::uint32_t, 2> place, Weight bound) {
    return cell(0, place[0], place[1]) == bound && !state.holds(!axes_[0].literal(place[0])) &&
           !state.holds(!axes_[1].literal(place[1]));
  };
  if (reaches(extremes_[0], wanted.min) && reaches(extremes_[1], wanted.max)) return true;
  state.charge(lines_[0].size() * lines_[1].size());
  Interval hull{wanted.max + 1, wanted.min - 1};
  for (const std::uint32_t row : lines_[0]) {
    for (const std::uint32_t column : lines_[1]) {
      const Weight value = cell(0, row, column);
      if (value < wanted.min || value > wanted.max) continue;
      if (value < hull.min) extremes_[0] = {row, column};
      if (value > hull.max) extremes_[1] = {row, column};
      hull = {std::min(hull.min, value), std::max(hull.max, value)};
    }
  }
  // With no cell left every line is closed, and the value literals fail.
  return hull.min > hull.max || (state.set_lazily(result_.at_least(hull.min), {kResult}) &&
                                 state.set_lazily(result_.at_most(hull.max), {kResult}));
}

// If a line is chosen, its one literal explains that all the others are closed.
void Grid::read_past(const State::Past& past, std::uint32_t axis, Literals& because) {
  lines_[axis].clear();
  for (std::uint32_t line = 0; line < axes_[axis].size(); ++line) {
    const Literal chosen = axes_[axis].literal(line);
    if (past.now().root().holds(!chosen)) continue;
    status_[axis][line] = past.holds(!chosen) ? Status::Closed : Status::Open;
    if (past.holds(chosen)) {
      because.push_back(chosen);
      lines_[axis].assign(1, line);
      return;
    }
    lines_[axis].push_back(line);
  }
}

// Rules out each cell whose value, in `harmful`, would contradict the deduction: by a bound or a closed line.
void Grid::explain_cells(const State::Past& past, Interval harmful, Literals& because) {
  const auto each_harmful = [&](auto visit) {
    for (const std::uint32_t row : lines_[0]) {
      for (const std::uint32_t column : lines_[1]) {
        const Weight value = cell(0, row, column);
        if (harmful.min <= value && value <= harmful.max)
          visit(status_[0][row], status_[1][column], row, column);
      }
    }
  };
  const Wide least = past.least(result_);
  const Interval given = harmful;
  each_harmful([&](Status row_status, Status column_status, std::uint32_t row, std::uint32_t column) {
    if (row_status != Status::Open || column_status != Status::Open) return;
    const Weight value = cell(0, row, column);
    harmful = value < least ? Interval{value + 1, harmful.max} : Interval{harmful.min, value - 1};
  });
  if (harmful.min > given.min) because.push_back(result_.at_least(harmful.min));
  if (harmful.max < given.max) because.push_back(result_.at_most(harmful.max));
  each_harmful([&](Status& row_status, Status& column_status, std::uint32_t row, std::uint32_t column) {
    if (row_status == Status::Cited || column_status == Status::Cited) return;
    const bool by_row = row_status == Status::Closed;
    (by_row ? row_status : column_status) = Status::Cited;
    because.push_back(by_row ? !axes_[0].literal(row) : !axes_[1].literal(column));
  });
}

void Grid::explain(const State::Past& past, Literal literal, const Hint& hint, Literals& because) {
  Interval harmful{-kValueLimit, kValueLimit};
  for (const std::uint32_t axis : {0U, 1U}) {
    if (axis != hint.item) {
      read_past(past, axis, because);
      continue;
    }
    lines_[axis].assign(1, static_cast<std::uint32_t>(hint.from));
    status_[axis][hint.from] = Status::Open;
  }
  const Weight bound = literal.value;
  if (hint.item == kResult && literal.node == result_.node)
    harmful.min = as_bound(bound + result_.offset + 1);
  if (hint.item == kResult && literal.node != result_.node)
    harmful.max = as_bound(result_.offset - bound - 1);
  explain_cells(past, harmful, because);
}

bool Grid::rules_out(const Box& box) const {
  const auto possible = [&](const Values& axis, std::size_t line) {
    for (std::size_t other = 0; other < axis.size(); ++other) {
      if (box.holds(other == line ? !axis.literal(other) : axis.literal(other))) return false;
    }
    return true;
  };
  for (std::size_t place = 0; place < cells_->size(); ++place) {
    const Weight value = (*cells_)[place];
    if (box.least(result_) <= value && value <= box.most(result_) &&
        possible(axes_[0], place / axes_[1].size()) && possible(axes_[1], place % axes_[1].size()))
      return false;
  }
  return true;
}

}  // namespace utvpi::detail::solver
