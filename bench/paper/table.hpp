// The paper's two tables, and a third that shows when to choose which algorithm.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "bench/paper/row.hpp"

namespace utvpi::bench {

struct Table {
  std::string name;
  std::vector<Column> columns;
  std::vector<Row> rows;
};

std::vector<Table> make_tables(unsigned instances, bool quick);
std::string label_of(const Shape& shape);
/// As Markdown, leaving out what did not run.
void print(const Table& table, std::ostream& out);

}  // namespace utvpi::bench
