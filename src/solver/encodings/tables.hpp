// Tables of allowed rows, and automata.
#pragma once

#include <optional>

#include "solver/encodings/encoder.hpp"

namespace utvpi::detail::solver {

/// The integers, of which there is at least one, are a row of the cells. Calls with one `key` have the same
/// cells.
void encode_table(Encoder& encoder, const Views& integers, std::vector<Weight> cells,
                  Encoder::Control control, std::optional<int> key = {});

/// The same however many rows there are, for a table in which a column tells the row.
void encode_table_by_clauses(Encoder& encoder, const Views& integers, std::vector<Weight> cells);

/// States and symbols count from 1, and state 0 refuses.
struct Automaton {
  Weight symbols;
  std::vector<Weight> next;  // for each state, by symbol
  Weight start;
  std::vector<bool> accepting;  // by state
};
void encode_regular(Encoder& encoder, const Views& word, const Automaton& automaton);

}  // namespace utvpi::detail::solver
