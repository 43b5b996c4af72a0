#include "solver/encodings/tables.hpp"

#include <algorithm>

#include "solver/constraints/table.hpp"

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
    if ((all *= rows.values(column).size()) > rows.count() + rows.count() / 2) return false;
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
    for (std::size_t column = 0, rest = code; column < rows.width(); rest /= rows.values(column++).size())
      differs.push_back(!columns[column].is(rows.values(column)[rest % rows.values(column).size()]));
    encoder.clause(std::move(differs));
  }
  return true;
}

// Each value that is taken needs a row that has it. With two columns the other value stands for the row, and
// so does a value that no other row has.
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

}  // namespace

void encode_table(Encoder& encoder, const Views& integers, std::vector<Weight> cells,
                  Encoder::Control control, std::optional<int> key) {
  const std::size_t width = integers.size();
  if (!encoder.problem.holds(control.if_true) || !encoder.problem.holds(!control.if_false) || cells.empty()) {
    Literals rows;
    for (std::size_t first = 0; first < cells.size(); first += width)
      rows.push_back(encoder.conjunction(row_literals(encoder, integers, std::span(cells).subspan(first))));
    return encoder.any_of(std::move(rows), control);
  }
  std::shared_ptr<const Rows> own;
  std::shared_ptr<const Rows>& rows =
      key ? encoder
                .shared<std::map<std::pair<int, std::size_t>, std::shared_ptr<const Rows>>>()[{*key, width}]
          : own;
  if (!rows) rows = std::make_shared<const Rows>(std::move(cells), width);
  const std::vector<Values> columns = list_columns(encoder, integers, *rows);
  if (width == 1 || encoder.problem.infeasible) return;
  if (forbid_others(encoder, columns, *rows)) return;
  // Where a column tells the row, clauses need no new Booleans.
  const auto is_key = [&](const Values& column) { return column.size() * 2 > rows->count(); };
  if (rows->has_bits() && rows->count() > encoder.parameters.most_clausal_rows &&
      std::none_of(columns.begin(), columns.end(), is_key))
    return encoder.problem.add(Table(columns, rows));
  encode_supports(encoder, columns, *rows);
}

void encode_table_by_clauses(Encoder& encoder, const Views& integers, std::vector<Weight> cells) {
  if (cells.empty()) return encoder.clause({});
  const Rows rows(std::move(cells), integers.size());
  const std::vector<Values> columns = list_columns(encoder, integers, rows);
  if (!encoder.problem.infeasible) encode_supports(encoder, columns, rows);
}

// Each step is a table of the state before, the symbol and the state after. States that accept the same rest
// of the word are one.
void encode_regular(Encoder& encoder, const Views& word, const Automaton& automaton) {
  for (const View symbol : word) encoder.confine(symbol, 1, automaton.symbols);
  if (encoder.problem.infeasible) return;
  const auto steps_from = [&](Weight state, std::size_t position) {
    std::vector<std::pair<Weight, Weight>> steps;  // symbols and states
    const Values symbols = encoder.values(word[position]);
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      const auto symbol = static_cast<Weight>(symbols.value(i));
      steps.emplace_back(symbol, automaton.next[(state - 1) * automaton.symbols + symbol - 1]);
    }
    return steps;
  };
  std::vector<std::map<Weight, Weight>> classes(word.size() +
                                                1);  // of the states reached; 0 if it leads nowhere
  classes[0][automaton.start] = 0;
  for (std::size_t position = 0; position < word.size(); ++position) {
    for (const auto& [state, unknown] : classes[position]) {
      for (const auto& [symbol, next] : steps_from(state, position)) {
        if (next != 0) classes[position + 1][next] = 0;
      }
    }
  }
  for (auto& [state, its_class] : classes.back()) its_class = automaton.accepting[state] ? 1 : 0;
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
    encode_table(encoder, {before, word[position], after}, std::move(cells), Encoder::kAlways);
    after = before;
  }
  if (classes[0].at(automaton.start) == 0) encoder.clause({});
}

}  // namespace utvpi::detail::solver
