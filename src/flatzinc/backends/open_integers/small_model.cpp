#include "flatzinc/backends/open_integers/small_model.hpp"

#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "flatzinc/predicates/tasks.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// Some inequalities over cut variables, of which at most `count` are linearly independent.
struct RowShape {
  int variable;  // one of them
  double norm;   // the sum of the sizes of one row's coefficients; 1 for `x - y`
  bool is_utvpi;
  double constant;  // the most that the rest of a row can be
  std::size_t count = 1;
};

/// A system in cut variables that no row connects with any other.
class Component {
 public:
  void add_variable() { ++variables_; }
  void add(const RowShape& rows) {
    constants_.insert(constants_.end(), rows.count, rows.constant);
    if (rows.norm > 1) norms_.insert(norms_.end(), rows.count, rows.norm);
    is_utvpi_ = is_utvpi_ && rows.is_utvpi;
  }

  // With n variables and subdeterminants up to D, Cramer's rule puts each vertex within D times the sum of n
  // constants, and an integer point lies within n rays of size D from the vertices' hull. Differences and
  // bounds are totally unimodular, so D is at most the product of the norms of n other rows. For UTVPI, 2
  // serves.
  [[nodiscard]] double radius() {
    keep_largest(norms_);
    keep_largest(constants_);
    const double determinant = std::accumulate(norms_.begin(), norms_.end(), 1.0, std::multiplies());
    return (is_utvpi_ ? 2 : determinant) *
           std::accumulate(constants_.begin(), constants_.end(), static_cast<double>(variables_));
  }

 private:
  void keep_largest(std::vector<double>& values) const {
    std::ranges::sort(values, std::greater());
    values.resize(std::min(values.size(), variables_));
  }

  std::size_t variables_ = 0;
  std::vector<double> norms_;
  std::vector<double> constants_;
  bool is_utvpi_ = true;
};

class Systems {
 public:
  explicit Systems(const CutVariables& cut)
      : cut_(cut), reader_(cut.model), groups_(cut.model.variables.size()) {}

  void add(const Arguments& arguments) {
    if (const std::optional<int> count = linear_count(arguments)) {
      for (int which = 0; which < *count; ++which) add_linear(reader_.read(arguments, which));
    } else {
      add_global(arguments);
    }
  }

  void add_bound(int variable, double constant) { rows_.push_back({variable, 1, true, constant + 1}); }

  bool fit_ranges() {
    std::map<int, Component> components;
    for (const int variable : cut_.all()) components[groups_.root(variable)].add_variable();
    for (const int variable : quotients_) components[groups_.root(variable)].add_variable();
    for (const RowShape& rows : rows_) components[groups_.root(rows.variable)].add(rows);
    std::map<int, double> radii;
    // The margin covers the rounding of doubles.
    for (auto& [root, component] : components) radii[root] = component.radius() * (1 + 1e-6);
    return std::ranges::all_of(cut_.all(), [&](int variable) {
      return radii[groups_.root(variable)] <= static_cast<double>(cut_.reach(variable));
    });
  }

 private:
  // The negation of a row moves its constant by 1.
  void add_linear(const Linear& linear) {
    RowShape row{-1, 0, true, std::abs(static_cast<double>(linear.d)) + 1};
    double signed_sum = 0;
    for (const auto& [coefficient, index] : linear.terms) {
      const Value variable{Value::Kind::Variable, static_cast<int>(index)};
      const double size = std::abs(static_cast<double>(coefficient));
      if (!cut_.has(variable)) {
        row.constant += size * cut_.magnitude_of(variable);
        continue;
      }
      if (row.variable >= 0) groups_.join(variable.number, row.variable);
      row.variable = variable.number;
      row.norm += size;
      row.is_utvpi = row.is_utvpi && size == 1 && row.norm <= 2;
      signed_sum += static_cast<double>(coefficient);
    }
    if (row.is_utvpi && signed_sum == 0) row.norm = 1;
    if (row.variable >= 0) rows_.push_back(row);
  }

  void add_global(const Arguments& arguments) {
    RowShape rows{-1, 1, true, 0, 0};
    double largest = 0;
    double positions = 0;
    arguments.for_each([&](Value value) {
      ++positions;
      if (!cut_.has(value)) {
        largest = std::max(largest, cut_.magnitude_of(value));
        return;
      }
      if (rows.variable >= 0) groups_.join(value.number, rows.variable);
      rows.variable = value.number;
      ++rows.count;
    });
    const Predicate& row = arguments.predicate();
    rows.constant = 3 * largest + positions + 1;
    if (row.arithmetic != Arithmetic::None) return add_arithmetic(arguments, rows);
    if (row.is_magnitude) rows.norm = 2;
    // start + duration <= start + duration, at most.
    if (row.on_times && !row.only_compares) rows.norm = 4;
    if (row.resource != nullptr) shape_resource(row.resource(arguments), rows);
    rows.is_utvpi = rows.norm <= 2;
    rows_.push_back(rows);
  }

  /// Its rows are `start + duration <= start`, and `sum of demands <= capacity`.
  void shape_resource(const Resource& resource, RowShape& rows) const {
    const auto is_cut = [this](Value value) { return cut_.has(value); };
    const auto tasks = static_cast<double>(resource.tasks.size());
    const bool has_cut_demand = std::ranges::any_of(resource.tasks, is_cut, &Task::demand);
    if (std::ranges::any_of(resource.tasks, is_cut, &Task::duration)) rows.norm = 3;
    if (has_cut_demand) rows.norm = tasks + 2;
    if (has_cut_demand || is_cut(resource.capacity.value_or(Value()))) rows.constant *= tasks + 1;
  }

  // z = k * x, or x = k * q + r. All its other rows are bounds.
  void add_arithmetic(const Arguments& arguments, RowShape bounds) {
    const Arithmetic arithmetic = arguments.predicate().arithmetic;
    const double factor = cut_.magnitude_of(arguments[cut_.has(arguments[1]) ? 0 : 1]);
    const auto fixed_size = [&](int i) {
      return cut_.has(arguments[i]) ? 0 : cut_.magnitude_of(arguments[i]);
    };
    const double others = (cut_.has(arguments[1]) ? 0 : fixed_size(0)) + fixed_size(2) + 1;
    rows_.push_back({bounds.variable, factor + 2, false, (factor + 1) * others});
    if (arithmetic == Arithmetic::Product) return;
    rows_.push_back(bounds);
    if (arithmetic == Arithmetic::Remainder) quotients_.push_back(bounds.variable);
  }

  const CutVariables& cut_;
  LinearReader reader_;
  solver::Partition groups_;
  std::vector<RowShape> rows_;
  std::vector<int> quotients_;  // for each hidden one, a variable of its component
};

}  // namespace

bool is_linear_in(const CutVariables& cut, const Arguments& arguments) {
  const Predicate& row = arguments.predicate();
  if (!cut.touch(arguments) || linear_count(arguments)) return true;
  switch (row.arithmetic) {
    case Arithmetic::None:
      return row.only_compares || row.extremum != nullptr || row.is_magnitude || row.resource != nullptr ||
             row.on_times;
    case Arithmetic::Product:
      return !cut.has(arguments[0]) || !cut.has(arguments[1]);
    case Arithmetic::Power:
      return false;
    default:
      return !cut.has(arguments[1]);
  }
}

bool ranges_suffice(const CutVariables& cut, std::optional<Integer> printed) {
  if (cut.all().empty()) return true;
  const Model& model = cut.model;
  Systems systems(cut);
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (!is_linear_in(cut, arguments)) return false;
    if (cut.touch(arguments)) systems.add(arguments);
  }
  if (cut.cost && cut.has(model.objective))
    systems.add_bound(model.objective.number, std::abs(as_double(*cut.cost)));
  for (const int variable : cut.all()) {
    if (printed && model.variables[variable].output)
      systems.add_bound(variable, static_cast<double>(*printed));
  }
  return systems.fit_ranges();
}

}  // namespace utvpi::detail::flatzinc
