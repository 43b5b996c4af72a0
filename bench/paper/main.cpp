// Regenerates the paper's tables. Progress goes to standard error, and Markdown to standard output.
#include <benchmark/benchmark.h>

#include <array>
#include <charconv>
#include <iomanip>
#include <iostream>
#include <string_view>

#include "bench/paper/loading.hpp"
#include "bench/paper/table.hpp"

namespace utvpi::bench {
namespace {

constexpr std::string_view kUsage =
    "usage: bench_paper [--quick] [--instances=N] [--peer-ms=N] [Google Benchmark flags]\n"
    "  --quick        one instance for each row, and 100 ms for a peer\n"
    "  --instances=N  instances for each row (20, which makes the paper's 60 for each size)\n"
    "  --peer-ms=N    stop a peer after this long on one instance (5000)\n";

struct Settings {
  unsigned instances = 20;
  unsigned peer_ms = 5000;
  bool quick = false;
};

bool read_number(std::string_view argument, std::string_view flag, unsigned& number) {
  if (!argument.starts_with(flag)) return false;
  const char* end = argument.data() + argument.size();
  const std::from_chars_result result = std::from_chars(argument.data() + flag.size(), end, number);
  return result.ec == std::errc() && result.ptr == end && number > 0;
}

std::optional<Settings> read_settings(std::span<char*> arguments) {
  Settings settings;
  for (const std::string_view argument : arguments) {
    if (argument == "--quick") {
      settings = {1, 100, true};
    } else if (!read_number(argument, "--instances=", settings.instances) &&
               !read_number(argument, "--peer-ms=", settings.peer_ms)) {
      std::cerr << "bench_paper: bad argument " << argument << '\n' << kUsage;
      return std::nullopt;
    }
  }
  return settings;
}

class Suite {
 public:
  explicit Suite(const Settings& settings) : tables_(make_tables(settings.instances, settings.quick)) {
    for (Table& table : tables_) {
      for (Row& row : table.rows) {
        for (const Column& column : table.columns) {
          add(table.name + '/' + label_of(row.shape()) + '/' + column.name, [&row, &column, settings] {
            return row.run(column, settings.peer_ms / 1000.0);
          })->MinTime(0.02);
        }
      }
    }
    for (Load& load : loads_) {
      add("loading/n=" + std::to_string(load.variables), [&load] { return load.run(); })->Iterations(kLoads);
    }
  }

  [[nodiscard]] bool failed() const { return failed_; }

  void print_tables() {
    for (const Table& table : tables_) print(table, std::cout);
    auto& [small, large] = loads_;
    if (small.seconds.empty() || large.seconds.empty()) return;
    std::cout << "\n| loading | ms | peak MB | bytes for each constraint |\n|---|--:|--:|--:|\n"
              << std::fixed << std::setprecision(1);
    for (Load& load : loads_) {
      const auto constraints = static_cast<double>(load.instance.constraints.size());
      std::cout << "| n=" << load.variables << " m=" << load.instance.constraints.size() << " | "
                << 1000 * load.median() << " | " << load.bytes / 1e6 << " | " << load.bytes / constraints
                << " |\n";
    }
    std::cout << "| ratio | " << large.median() / small.median() << " | " << large.bytes / small.bytes
              << " | |\n";
  }

 private:
  static constexpr int kLoads = 11;

  struct Load {
    explicit Load(std::size_t count) : variables(count) {}

    double run() {
      if (seconds.empty()) instance = generate({variables, 10 * variables}, 0);
      const LoadCost cost = measure_load(instance);
      bytes = static_cast<double>(cost.peak_bytes);
      return seconds.emplace_back(cost.seconds);
    }

    double median() {
      std::sort(seconds.begin(), seconds.end());
      return seconds[seconds.size() / 2];
    }

    std::size_t variables;
    Instance instance;
    std::vector<double> seconds;
    double bytes = 0;
  };

  benchmark::internal::Benchmark* add(const std::string& name, const std::function<double()>& timed_run) {
    const auto body = [this, timed_run](benchmark::State& state) {
      try {
        while (state.KeepRunning()) state.SetIterationTime(timed_run());
      } catch (const std::exception& error) {
        failed_ = true;
        state.SkipWithError(error.what());
      }
    };
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library's registry owns it
    return benchmark::RegisterBenchmark(name.c_str(), body)->UseManualTime()->Unit(benchmark::kMillisecond);
  }

  std::vector<Table> tables_;
  std::array<Load, 2> loads_{Load(10'000), Load(100'000)};
  bool failed_ = false;
};

}  // namespace
}  // namespace utvpi::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv, [] { std::cout << utvpi::bench::kUsage; });
  const auto settings = utvpi::bench::read_settings({argv + 1, argv + argc});
  if (!settings) return 2;
  utvpi::bench::Suite suite(*settings);
  benchmark::ConsoleReporter progress(benchmark::ConsoleReporter::OO_None);
  progress.SetOutputStream(&std::cerr);
  const std::size_t matched = benchmark::RunSpecifiedBenchmarks(&progress);
  benchmark::Shutdown();
  suite.print_tables();
  if (suite.failed()) std::cerr << "bench_paper: a run failed or disagreed; see the errors above\n";
  return suite.failed() || matched == 0 ? 1 : 0;
}
