#include "solver/bounds/simplex.hpp"

#ifdef UTVPI_WITH_CLP
#include <ClpSimplex.hpp>
#include <algorithm>
#include <numeric>

#include "solver/bounds/abort_guard.hpp"
#endif

namespace utvpi::detail::solver {

#ifdef UTVPI_WITH_CLP
namespace {

class Clp final : public Simplex {
 public:
  explicit Clp(std::size_t variables) : column_of_(variables, kNoColumn) { model_->setLogLevel(0); }

  void add_rows(std::span<const LinearRow* const> rows) override {
    const std::size_t known = variables_.size();
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> columns;
    std::vector<double> coefficients;
    std::vector<double> uppers;
    for (const LinearRow* row : rows) {
      for (const auto [coefficient, node] : row->sum) {
        int& column = column_of_[variable_of(node)];
        if (column == kNoColumn) {
          column = static_cast<int>(variables_.size());
          variables_.push_back(variable_of(node));
        }
        columns.push_back(column);
        coefficients.push_back(static_cast<double>(is_minus(node) ? -coefficient : coefficient));
      }
      starts.push_back(static_cast<CoinBigIndex>(columns.size()));
      uppers.push_back(static_cast<double>(row->d));
      rows_.push_back(row);
    }
    if (variables_.size() > known) model_->resize(model_->numberRows(), static_cast<int>(variables_.size()));
    const std::vector<double> lowers(rows.size(), -COIN_DBL_MAX);
    model_->addRows(static_cast<int>(rows.size()), lowers.data(), uppers.data(), starts.data(),
                    columns.data(), coefficients.data());
    work_ += kPerTerm * model_->getNumElements();
    reshaped_ = true;
  }

  void drop_slack_rows(std::size_t first) override {
    std::vector<int> slack;
    for (auto row = static_cast<int>(first); row < model_->numberRows(); ++row) {
      if (model_->getRowStatus(row) == ClpSimplex::basic &&
          model_->primalRowSolution()[row] < model_->rowUpper()[row] - kTolerance)
        slack.push_back(row);
    }
    for (const int row : slack) rows_[row] = nullptr;
    std::erase(rows_, nullptr);
    model_->deleteRows(static_cast<int>(slack.size()), slack.data());
    reshaped_ = true;
  }

  [[nodiscard]] std::span<const LinearRow* const> rows() const override { return rows_; }

  Status solve(const State& state, Node objective, std::int64_t most_work) override {
    constexpr int kKeepFactors = 1;
    constexpr int kReuseFactors = 2;
    constexpr double kFar = 1e15;
    for (int column = 0; column < std::ssize(variables_); ++column) {
      const Node node = plus(variables_[column]);
      const auto bound = [&](Node side) {
        return side == objective ? kFar : static_cast<double>(state.upper(side));
      };
      model_->setColumnBounds(column, -bound(opposite(node)), bound(node));
      const double cost = node == objective ? 1 : opposite(node) == objective ? -1 : 0;
      if (model_->objective()[column] != cost) model_->setObjectiveCoefficient(column, cost);
    }
    const std::int64_t size = model_->numberRows() + model_->numberColumns();
    const std::int64_t per_iteration = 300 + 3 * size + model_->getNumElements() / 4;
    model_->setMaximumIterations(
        static_cast<int>(std::clamp<std::int64_t>(most_work / per_iteration, 50, 1'000'000)));
    if (put_on_bounds()) reshaped_ = true;
    if (!AbortGuard::survives([&] { model_->dual(0, kKeepFactors | (reshaped_ ? 0 : kReuseFactors)); })) {
      static_cast<void>(model_.release());
      weights_.assign(rows_.size(), 0);
      return Status::Broken;
    }
    reshaped_ = !model_->isProvenOptimal() && !model_->isProvenPrimalInfeasible();
    work_ += 5000 + 40 * size + 4 * model_->getNumElements() + per_iteration * model_->numberIterations();
    read_weights();
    if (model_->isProvenOptimal()) return Status::Optimal;
    return model_->isProvenPrimalInfeasible() ? Status::Infeasible : Status::Unfinished;
  }

  [[nodiscard]] std::span<const double> weights() const override { return weights_; }

  [[nodiscard]] double value(const State& state, Node node) const override {
    const int column = column_of_[variable_of(node)];
    const double own = column == kNoColumn ? static_cast<double>(state.lower(plus(variable_of(node))))
                                           : model_->getColSolution()[column];
    return is_minus(node) ? -own : own;
  }

  [[nodiscard]] std::int64_t work() const override { return work_; }

 private:
  static constexpr int kNoColumn = -1;
  static constexpr std::int64_t kPerTerm = 10;
  static constexpr double kTolerance = 1e-6;

  // A fallback to the primal simplex can leave nonbasic variables off their bounds, which the dual refuses.
  bool put_on_bounds() {
    const auto is_loose = [](ClpSimplex::Status status) {
      return status == ClpSimplex::superBasic || status == ClpSimplex::isFree;
    };
    bool any = false;
    for (int i = 0; model_->statusExists() && i < model_->numberColumns() + model_->numberRows(); ++i) {
      if (!is_loose(model_->getStatus(i))) continue;
      model_->setStatus(i, i < model_->numberColumns() ? ClpSimplex::atLowerBound : ClpSimplex::atUpperBound);
      any = true;
    }
    return any;
  }

  // All rows are <=, so all multipliers have one sign. This makes it positive, whatever CLP's convention.
  void read_weights() {
    const bool is_infeasible = model_->isProvenPrimalInfeasible();
    const std::unique_ptr<double[]> ray(is_infeasible ? model_->infeasibilityRay() : nullptr);
    const double* given = ray ? ray.get() : model_->dualRowSolution();
    weights_.assign(given, given + rows_.size());
    if (std::accumulate(weights_.begin(), weights_.end(), 0.0) > 0) return;
    for (double& weight : weights_) weight = -weight;
  }

  std::unique_ptr<ClpSimplex> model_ = std::make_unique<ClpSimplex>();
  std::vector<int> column_of_;            // by variable
  std::vector<std::uint32_t> variables_;  // by column
  std::vector<const LinearRow*> rows_;
  std::vector<double> weights_;
  bool reshaped_ = true;
  std::int64_t work_ = 0;
};

}  // namespace

std::unique_ptr<Simplex> Simplex::make(std::size_t variables) { return std::make_unique<Clp>(variables); }
#else
std::unique_ptr<Simplex> Simplex::make(std::size_t /*variables*/) { return nullptr; }
#endif

}  // namespace utvpi::detail::solver
