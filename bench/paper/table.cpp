#include "bench/paper/table.hpp"

#include <algorithm>
#include <array>
#include <iomanip>
#include <sstream>

namespace utvpi::bench {
namespace {

using Size = std::pair<std::size_t, std::size_t>;

constexpr std::array kClasses{Status::Feasible, Status::NoIntegerSolution, Status::NoRationalSolution};
constexpr std::array kClassNames{"feasible", "Z-inf", "Q-inf"};

Column engine_column(const char* name, Algorithm algorithm) {
  return {name, [=](const Instance& instance) { return make_engine(instance, algorithm); }};
}

Column z3_column(const char* name, Z3Theory theory) {
  return {name, [=](const Instance& instance) { return make_z3(instance, theory); }, true};
}

std::vector<Column> with_baselines(std::vector<Column> columns) {
  columns.push_back({"printed", make_printed_scst});
  columns.push_back(z3_column("z3-utvpi", Z3Theory::Utvpi));
  columns.push_back(z3_column("z3-simplex", Z3Theory::Simplex));
  columns.push_back(z3_column("z3-old-simplex", Z3Theory::OldSimplex));
  columns.push_back({"PPL", make_ppl, true, false});
  return columns;
}

std::string figure(double value, bool lower_bound) {
  std::ostringstream text;
  text << (lower_bound ? ">" : "") << std::fixed
       << std::setprecision(value < 1     ? 3
                            : value < 10  ? 2
                            : value < 100 ? 1
                                          : 0)
       << value;
  return text.str();
}

std::string ratio(const std::optional<Timing>& slow, const std::optional<Timing>& fast) {
  return slow && fast ? figure(slow->seconds / fast->seconds, slow->stopped) : "";
}

std::optional<Timing> fastest(const Table& table, const Row& row, bool peers) {
  std::optional<Timing> best;
  for (const Column& column : table.columns) {
    const std::optional<Timing> timing = row.timing(column.name);
    if (column.peer == peers && timing && (!best || timing->seconds < best->seconds)) best = timing;
  }
  return best;
}

}  // namespace

std::vector<Table> make_tables(unsigned instances, bool quick) {
  const Column inclamu = engine_column("IncLaMu", Algorithm::IncLaMu);
  const Column scst = engine_column("ScSt", Algorithm::ScSt);
  const Column hast = engine_column("HaSt", Algorithm::HaSt);

  Table satisfiability{
      "satisfiability",
      with_baselines(
          {inclamu, scst, {"ScSt-eager", make_eager_scst}, engine_column("mLaMu", Algorithm::LaMu), hast}),
      {}};
  for (const auto& [n, m] :
       {Size{100, 1000}, {100, 2000}, {100, 4000}, {200, 4000}, {200, 8000}, {200, 16000}}) {
    for (const Status status : kClasses) satisfiability.rows.emplace_back(Shape{n, m, status}, instances);
  }

  Table implication{"implication", with_baselines({scst, hast}), {}};
  for (const auto& [n, m] : {Size{100, 1000}, {200, 4000}, {800, 12800}}) {
    // At its largest size the paper reports the Q-infeasible systems alone.
    const Status status = n == 800 ? Status::NoRationalSolution : Status::Feasible;
    for (const std::size_t watches : {n / 2, n, 2 * n}) {
      if (quick && n == 800 && watches != n) continue;  // PPL takes seconds over one constraint here
      implication.rows.emplace_back(Shape{n, m, status, watches}, instances);
    }
  }

  Table choice{"choice", {inclamu, scst, hast}, {}};
  for (const auto& [n, m] : {Size{100, 4000}, {400, 3200}}) {
    for (const bool differences_only : {false, true}) {
      for (const std::size_t interval : {100, 10, 1}) {
        choice.rows.emplace_back(Shape{n, m, Status::Feasible, 0, interval, differences_only}, instances);
      }
    }
  }
  return {satisfiability, implication, choice};
}

std::string label_of(const Shape& shape) {
  std::ostringstream label;
  label << "n=" << shape.variables << " m=" << shape.constraints << ' ';
  if (shape.query_interval > 0) {
    label << (shape.differences_only ? "differences" : "mixed")
          << " queries=" << shape.constraints / shape.query_interval;
  } else {
    label << "d=" << 50 * shape.constraints / (shape.variables * shape.variables) << "% "
          << kClassNames.at(static_cast<std::size_t>(shape.status));
  }
  if (shape.watches > 0) label << " p=" << shape.watches;
  return label.str();
}

void print(const Table& table, std::ostream& out) {
  const bool has_peers = table.columns.back().peer;
  const bool has_watches = table.rows.front().shape().watches > 0;
  // The printed ScSt keeps every bound. Ours does so only while a watch is pending, or when it is made to.
  const std::string keeps_bounds = has_watches ? "ScSt" : "ScSt-eager";
  std::ostringstream body;
  for (const Row& row : table.rows) {
    const std::optional<Timing> ours = fastest(table, row, false);
    const std::optional<Timing> peer = fastest(table, row, true);
    if (!ours && !peer) continue;
    body << "| " << label_of(row.shape()) << " |";
    for (const Column& column : table.columns) {
      const std::optional<Timing> timing = row.timing(column.name);
      body << ' ' << (timing ? figure(1000 * timing->seconds, timing->stopped) : "") << " |";
    }
    if (has_peers) {
      body << ' ' << ratio(row.timing("printed"), row.timing(keeps_bounds)) << " | " << ratio(peer, ours)
           << " |";
    }
    if (has_watches) body << ' ' << figure(100 * row.share_implied(), false) << "% |";
    body << '\n';
  }
  if (body.str().empty()) return;

  std::vector<std::string> headings{table.name + ", ms"};
  for (const Column& column : table.columns) headings.push_back(column.name);
  if (has_peers) {
    headings.push_back("printed / " + keeps_bounds + ", both keeping all bounds");
    headings.emplace_back("best peer / our best");
  }
  if (has_watches) headings.emplace_back("implied");
  out << "\n|";
  for (const std::string& heading : headings) out << ' ' << heading << " |";
  out << "\n|---|";
  for (std::size_t index = 1; index < headings.size(); ++index) out << "--:|";
  out << '\n' << body.str();
}

}  // namespace utvpi::bench
