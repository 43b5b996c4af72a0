#include "flatzinc/backends/open_integers/small_model.hpp"

#include <cmath>
#include <functional>
#include <map>
#include <numeric>

#include "flatzinc/predicates/tasks.hpp"
#include "solver/support/partition.hpp"

namespace utvpi::detail::flatzinc {
namespace {

/// The sizes of some inequalities over truncated variables, of which at most `count` are linearly
/// independent.
struct RowSizes {
  int variable;  // any of their variables, to find their component
  double norm;   // the 1-norm of a row's coefficients; 1 for `x - y`
  bool is_utvpi;
  double constant;  // the largest magnitude of a row's other terms and constant
  std::size_t count = 1;
};

/// A connected component of the inequalities.
class Component {
 public:
  void add_variable() { ++variables_; }
  void add(const RowSizes& rows) {
    constants_.insert(constants_.end(), rows.count, rows.constant);
    if (rows.norm > 1) norms_.insert(norms_.end(), rows.count, rows.norm);
    is_utvpi_ = is_utvpi_ && rows.is_utvpi;
  }

  // If there is an integer solution, there is one within D * (n + the sum of the n largest constants) of 0,
  // for n variables and subdeterminants of at most D. Cramer's rule bounds the vertices, and an integer point
  // lies within n rays, each of size at most D, of their hull. Differences and bounds are totally unimodular,
  // so D is at most the product of the n largest norms of the other rows. For UTVPI rows, 2 is enough.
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
  explicit Systems(const TruncatedVariables& truncated)
      : truncated_(truncated), reader_(truncated.model), groups_(truncated.model.variables.size()) {}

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
    for (const int variable : truncated_.all()) components[groups_.root(variable)].add_variable();
    for (const int variable : quotients_) components[groups_.root(variable)].add_variable();
    for (const RowSizes& rows : rows_) components[groups_.root(rows.variable)].add(rows);
    std::map<int, double> radii;
    // The margin covers the rounding of doubles.
    for (auto& [root, component] : components) radii[root] = component.radius() * (1 + 1e-6);
    return std::ranges::all_of(truncated_.all(), [&](int variable) {
      return radii[groups_.root(variable)] <= static_cast<double>(truncated_.covered_radius(variable));
    });
  }

 private:
  // The negation of a row moves its constant by 1.
  void add_linear(const Linear& linear) {
    RowSizes row{-1, 0, true, std::abs(static_cast<double>(linear.d)) + 1};
    double signed_sum = 0;
    for (const auto& [coefficient, index] : linear.terms) {
      const Value variable{Value::Kind::Variable, static_cast<int>(index)};
      const double size = std::abs(static_cast<double>(coefficient));
      if (!truncated_.has(variable)) {
        row.constant += size * truncated_.magnitude_of(variable);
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
    RowSizes rows{-1, 1, true, 0, 0};
    double largest = 0;
    double positions = 0;
    arguments.for_each([&](Value value) {
      ++positions;
      if (!truncated_.has(value)) {
        largest = std::max(largest, truncated_.magnitude_of(value));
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
    // Its longest row is `start + duration <= start + duration`.
    if (row.on_times && !row.only_compares) rows.norm = 4;
    if (row.resource != nullptr) size_resource_rows(row.resource(arguments), rows);
    rows.is_utvpi = rows.norm <= 2;
    rows_.push_back(rows);
  }

  /// Its rows are `start + duration <= start`, and `sum of demands <= capacity`.
  void size_resource_rows(const Resource& resource, RowSizes& rows) const {
    const auto is_truncated = [this](Value value) { return truncated_.has(value); };
    const auto tasks = static_cast<double>(resource.tasks.size());
    const bool has_truncated_demand = std::ranges::any_of(resource.tasks, is_truncated, &Task::demand);
    if (std::ranges::any_of(resource.tasks, is_truncated, &Task::duration)) rows.norm = 3;
    if (has_truncated_demand) rows.norm = tasks + 2;
    if (has_truncated_demand || is_truncated(resource.capacity.value_or(Value()))) rows.constant *= tasks + 1;
  }

  // z = k * x, or x = k * q + r. All its other rows are bounds.
  void add_arithmetic(const Arguments& arguments, RowSizes bounds) {
    const Arithmetic arithmetic = arguments.predicate().arithmetic;
    const double factor = truncated_.magnitude_of(arguments[truncated_.has(arguments[1]) ? 0 : 1]);
    const auto fixed_size = [&](int i) {
      return truncated_.has(arguments[i]) ? 0 : truncated_.magnitude_of(arguments[i]);
    };
    const double others = (truncated_.has(arguments[1]) ? 0 : fixed_size(0)) + fixed_size(2) + 1;
    rows_.push_back({bounds.variable, factor + 2, false, (factor + 1) * others});
    if (arithmetic == Arithmetic::Product) return;
    rows_.push_back(bounds);
    if (arithmetic == Arithmetic::Remainder) quotients_.push_back(bounds.variable);
  }

  const TruncatedVariables& truncated_;
  LinearReader reader_;
  solver::Partition groups_;
  std::vector<RowSizes> rows_;
  std::vector<int> quotients_;  // `mod` has a hidden quotient; for each, a variable of its component
};

}  // namespace

bool is_linear_in(const TruncatedVariables& truncated, const Arguments& arguments) {
  const Predicate& row = arguments.predicate();
  if (!truncated.occur_in(arguments) || linear_count(arguments)) return true;
  switch (row.arithmetic) {
    case Arithmetic::None:
      return row.only_compares || row.extremum != nullptr || row.is_magnitude || row.resource != nullptr ||
             row.on_times;
    case Arithmetic::Product:
      return !truncated.has(arguments[0]) || !truncated.has(arguments[1]);
    case Arithmetic::Power:
      return false;
    default:
      return !truncated.has(arguments[1]);
  }
}

bool ranges_suffice(const TruncatedVariables& truncated, std::optional<Integer> printed) {
  if (truncated.all().empty()) return true;
  const Model& model = truncated.model;
  Systems systems(truncated);
  for (const Constraint& constraint : model.constraints) {
    const Arguments arguments(model, constraint);
    if (!is_linear_in(truncated, arguments)) return false;
    if (truncated.occur_in(arguments)) systems.add(arguments);
  }
  if (truncated.cost && truncated.has(model.objective))
    systems.add_bound(model.objective.number, std::abs(as_double(*truncated.cost)));
  for (const int variable : truncated.all()) {
    if (printed && model.variables[variable].output)
      systems.add_bound(variable, static_cast<double>(*printed));
  }
  return systems.fit_ranges();
}

}  // namespace utvpi::detail::flatzinc
