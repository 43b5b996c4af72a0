// The encodings of set membership, tables and automata.
#include <algorithm>

#include "solver/constraints/table.hpp"
#include "solver/encodings/encoder.hpp"
#include "solver/model/kinds/lookups.hpp"

namespace utvpi::detail::solver {
namespace {

Literals row_literals(Encoder& encoder, const Views& integers, std::span<const Weight> cells) {
  Literals all;
  for (std::size_t column = 0; column < integers.size(); ++column)
    all.push_back(encoder.equals(integers[column], cells[column]));
  return all;
}

/// Empty if the problem has become infeasible.
std::vector<Values> list_columns(Encoder& encoder, const Views& integers, const Rows& rows) {
  for (std::size_t column = 0; column < integers.size(); ++column)
    encoder.confine_to(integers[column], rows.values(column));
  std::vector<Values> columns;
  if (encoder.problem.infeasible) return columns;
  for (const View integer : integers) columns.push_back(encoder.values(integer));
  return columns;
}

// A table that allows nearly everything is a few clauses. Returns whether it was one.
bool forbid_others(Encoder& encoder, const std::vector<Values>& columns, const Rows& rows) {
  std::size_t all = 1;
  for (std::size_t column = 0; column < rows.width(); ++column) {
    all *= rows.values(column).size();
    if (all > rows.count() + rows.count() / 2) return false;
  }
  std::vector<bool> allowed(all);
  for (std::size_t row = 0; row < rows.count(); ++row) {
    std::size_t code = 0;
    for (std::size_t column = rows.width(); column-- > 0;)
      code = code * rows.values(column).size() + rows.place_of(row, column);
    allowed[code] = true;
  }
  for (std::size_t code = 0; code < all; ++code) {
    if (allowed[code]) continue;
    Literals differs;
    std::size_t rest = code;
    for (std::size_t column = 0; column < rows.width(); ++column) {
      differs.push_back(!columns[column].is(rows.values(column)[rest % rows.values(column).size()]));
      rest /= rows.values(column).size();
    }
    encoder.clause(std::move(differs));
  }
  return true;
}

// The support encoding: a value implies one of the rows that have it. A row needs no Boolean of its own if
// there are two columns, or if it has a value that no other row has.
void encode_supports(Encoder& encoder, const std::vector<Values>& columns, const Rows& rows) {
  const std::size_t width = columns.size();
  std::vector<std::vector<Literals>> supports(width);
  std::vector<std::vector<int>> counts(width);
  for (std::size_t column = 0; column < width; ++column) {
    supports[column].resize(rows.values(column).size());
    counts[column].resize(supports[column].size());
    for (std::size_t row = 0; row < rows.count(); ++row) ++counts[column][rows.place_of(row, column)];
  }
  Literals taken(width);
  for (std::size_t row = 0; row < rows.count(); ++row) {
    std::optional<Literal> chosen;
    for (std::size_t column = 0; column < width; ++column) {
      taken[column] = columns[column].is(rows.cell(row, column));
      if (counts[column][rows.place_of(row, column)] == 1 && encoder.problem.open(taken[column]))
        chosen = taken[column];
    }
    if (std::any_of(taken.begin(), taken.end(), [&](Literal each) { return encoder.problem.holds(!each); }))
      continue;
    if (width > 2 && !chosen) chosen = encoder.conjunction(taken);
    for (std::size_t column = 0; column < width; ++column) {
      if (width > 2) encoder.clause({!*chosen, taken[column]});
      supports[column][rows.place_of(row, column)].push_back(width > 2 ? *chosen : taken[1 - column]);
    }
  }
  for (std::size_t column = 0; column < width; ++column) {
    for (std::size_t place = 0; place < supports[column].size(); ++place) {
      supports[column][place].push_back(!columns[column].is(rows.values(column)[place]));
      encoder.clause(std::move(supports[column][place]));
    }
  }
}

void encode_rows(Encoder& encoder, const Views& integers, const std::shared_ptr<const Rows>& rows) {
  const std::vector<Values> columns = list_columns(encoder, integers, *rows);
  if (integers.size() == 1 || encoder.problem.infeasible) return;
  if (forbid_others(encoder, columns, *rows)) return;
  // Where a column tells the row, clauses need no new Booleans.
  const auto is_key = [&](const Values& column) { return column.size() * 2 > rows->count(); };
  if (rows->has_bits() && rows->count() > encoder.parameters.most_clausal_rows &&
      std::none_of(columns.begin(), columns.end(), is_key))
    return encoder.problem.add(Table(columns, rows));
  encode_supports(encoder, columns, *rows);
}

}  // namespace

void kinds::Member::encode(Encoder& encoder, Control control) const { encoder.member(x, *set, control); }

void kinds::Table::encode(Encoder& encoder, Control control) const {
  const std::size_t width = columns.size();
  if (!encoder.problem.holds(control.if_true) || !encoder.problem.holds(!control.if_false) ||
      cells->empty()) {
    Literals rows;
    for (std::size_t first = 0; first < cells->size(); first += width)
      rows.push_back(encoder.conjunction(row_literals(encoder, columns, std::span(*cells).subspan(first))));
    return encoder.any_of(std::move(rows), control);
  }
  using Cache = std::map<std::pair<SharedArray<Weight>, std::size_t>, std::shared_ptr<const Rows>>;
  std::shared_ptr<const Rows>& rows = encoder.shared<Cache>()[{cells, width}];
  if (!rows) rows = std::make_shared<const Rows>(*cells, width);
  encode_rows(encoder, columns, rows);
}

void Encoder::table_by_clauses(const Views& columns, std::vector<Weight> cells) {
  if (cells.empty()) return clause({});
  const Rows rows(std::move(cells), columns.size());
  const std::vector<Values> listed = list_columns(*this, columns, rows);
  if (!problem.infeasible) encode_supports(*this, listed, rows);
}

// Each step is a table of the state before, the symbol and the state after. States that accept the same rest
// of the word are one.
void kinds::Regular::encode(Encoder& encoder) const {
  for (const View symbol : word) encoder.confine(symbol, 1, symbols);
  if (encoder.problem.infeasible) return;
  const auto steps_from = [&](Weight state, std::size_t position) {
    std::vector<std::pair<Weight, Weight>> steps;  // symbols and states
    const Values possible = encoder.values(word[position]);
    for (std::size_t i = 0; i < possible.size(); ++i) {
      const auto symbol = static_cast<Weight>(possible.value(i));
      steps.emplace_back(symbol, (*transitions)[(state - 1) * symbols + symbol - 1]);
    }
    return steps;
  };
  // By position, the class of each state that can be reached. It is 0 if the state accepts no rest.
  std::vector<std::map<Weight, Weight>> classes(word.size() + 1);
  classes[0][start] = 0;
  for (std::size_t position = 0; position < word.size(); ++position) {
    for (const auto& [state, unknown] : classes[position]) {
      for (const auto& [symbol, next] : steps_from(state, position)) {
        if (next != 0) classes[position + 1][next] = 0;
      }
    }
  }
  for (auto& [state, its_class] : classes.back()) its_class = Member::is_in(state, *accepting) ? 1 : 0;
  View after = constant_view(1);
  for (std::size_t position = word.size(); position-- > 0;) {
    std::map<std::vector<std::pair<Weight, Weight>>, Weight> by_future;
    std::vector<Weight> cells;
    for (auto& [state, its_class] : classes[position]) {
      std::vector<std::pair<Weight, Weight>> steps = steps_from(state, position);
      for (auto& [symbol, next] : steps) next = next == 0 ? 0 : classes[position + 1].at(next);
      std::erase_if(steps, [](const auto& step) { return step.second == 0; });
      if (steps.empty()) continue;
      const auto [known, fresh] = by_future.try_emplace(steps, std::ssize(by_future) + 1);
      its_class = known->second;
      if (!fresh) continue;
      for (const auto& [symbol, next] : steps) cells.insert(cells.end(), {its_class, symbol, next});
    }
    const View before = encoder.add_integer(1, std::ssize(by_future));
    if (cells.empty()) return encoder.clause({});
    encode_rows(encoder, {before, word[position], after}, std::make_shared<const Rows>(std::move(cells), 3));
    after = before;
  }
  if (classes[0].at(start) == 0) encoder.clause({});
}

}  // namespace utvpi::detail::solver
