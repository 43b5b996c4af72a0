// Draws a schedule that a MiniZinc model has printed. The first line is the title. Each other line is a row,
// a label, a start and an end, with tabs between them. The row `*` is a break. Of several solutions, the last
// is drawn.
#include "gantt.hpp"

#include <iostream>
#include <sstream>
#include <stdexcept>

namespace {

std::vector<std::string> last_solution(std::istream& input) {
  std::vector<std::string> last;
  std::vector<std::string> lines;
  for (std::string line; std::getline(input, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (line == "----------") {
      last = std::exchange(lines, {});
    } else if (!line.empty() && !line.starts_with('%')) {
      lines.push_back(line);
    }
  }
  if (last.empty()) throw std::runtime_error("the input has no solution");
  return last;
}

int place_of(std::vector<std::string>& names, const std::string& name) {
  const auto place = static_cast<int>(std::find(names.begin(), names.end(), name) - names.begin());
  if (place == std::ssize(names)) names.push_back(name);
  return place;
}

Chart read_chart(const std::vector<std::string>& lines) {
  Chart chart;
  std::vector<std::string> labels;
  for (std::size_t i = 1; i < lines.size(); ++i) {
    std::istringstream fields(lines[i]);
    std::string row;
    Bar bar{};
    std::getline(std::getline(fields, row, '\t'), bar.label, '\t') >> bar.start >> bar.end;
    if (!fields || !fields.eof() || bar.start < 0 || bar.end < bar.start)
      throw std::runtime_error("expected a row, a label, a start and an end, with 0 <= start <= end: " +
                               lines[i]);
    if (row == "*") {
      chart.breaks.emplace_back(bar.start, bar.end);
      continue;
    }
    bar.row = place_of(chart.rows, row);
    bar.colour = place_of(labels, bar.label);
    chart.bars.push_back(bar);
  }
  return chart;
}

}  // namespace

int main(int argc, char** /*argv*/) {
  if (argc > 1) {
    std::cerr << "Usage: minizinc MODEL | gantt > chart.svg\n";
    return 2;
  }
  try {
    const std::vector<std::string> lines = last_solution(std::cin);
    write_svg(std::cout, read_chart(lines), lines.front());
    if (!std::cout.flush()) throw std::runtime_error("cannot write the chart");
  } catch (const std::exception& error) {
    std::cerr << "gantt: " << error.what() << "\n";
    return 1;
  }
}
