// What the two schedulers share: the command line, the search with its progress, and the output.
#pragma once

#include <chrono>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <gecode/search.hh>
#include <memory>
#include <stdexcept>
#include <string>

#include "gantt.hpp"

/// Far enough below Gecode's limit that a time plus a duration still fits.
constexpr int kLongestHorizon = 1'000'000'000;

struct Arguments {
  std::string input;
  std::string svg;
  double seconds = 30;

  Arguments(int argc, char** argv) {
    for (int i = 1; i < argc; ++i) {
      const std::string word = argv[i];
      if ((word == "--svg" || word == "--seconds") && ++i == argc)
        throw std::invalid_argument(word + " needs a value");
      if (word == "--svg") {
        svg = argv[i];
      } else if (word == "--seconds") {
        char* end = nullptr;
        seconds = std::strtod(argv[i], &end);
        if (*end != 0 || !(seconds > 0)) throw std::invalid_argument("--seconds takes a positive number");
      } else if (word.starts_with("-") || !input.empty()) {
        throw std::invalid_argument("unexpected argument " + word);
      } else {
        input = word;
      }
    }
    if (input.empty()) throw std::invalid_argument("no input file");
  }
};

/// Stops the search at the time limit, or on SIGINT or SIGTERM.
class Limit : public Gecode::Search::Stop {
 public:
  explicit Limit(double seconds) : seconds_(seconds) {
    for (const int number : {SIGINT, SIGTERM}) std::signal(number, [](int) { interrupted_ = 1; });
  }
  [[nodiscard]] double elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  bool stop(const Gecode::Search::Statistics& /*statistics*/,
            const Gecode::Search::Options& /*options*/) override {
    return interrupted_ != 0 || elapsed() > seconds_;
  }

 private:
  static inline volatile std::sig_atomic_t interrupted_ = 0;
  double seconds_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

inline void print_schedule(Chart chart) {
  std::stable_sort(chart.bars.begin(), chart.bars.end(),
                   [](const Bar& a, const Bar& b) { return a.start < b.start; });
  std::vector<std::string> lines(chart.rows.size());
  for (const Bar& bar : chart.bars) {
    lines[bar.row] += "  " + (bar.label.empty() ? "" : bar.label + " ") + std::to_string(bar.start) + "-" +
                      std::to_string(bar.end);
  }
  for (std::size_t row = 0; row < lines.size(); ++row)
    std::printf("%-10s%s\n", chart.rows[row].c_str(), lines[row].c_str());
}

template <class Model>
void minimise_makespan(Model& root, const Arguments& arguments) {
  Limit limit(arguments.seconds);
  Gecode::Search::Options options;
  options.stop = &limit;
  options.c_d =
      std::max(options.c_d, static_cast<unsigned>(root.choices() / 100));  // few clones on a long dive
  Gecode::BAB<Model> search(&root, options);
  std::unique_ptr<Model> best;
  while (Model* better = search.next()) {
    best.reset(better);
    std::fprintf(stderr, "%8.2f s  makespan %d\n", limit.elapsed(), best->cost().val());
  }
  if (!best) {
    std::puts(search.stopped() ? "stopped before a schedule was found" : "no schedule exists");
    return;
  }
  const std::string verdict =
      "makespan " + std::to_string(best->cost().val()) + (search.stopped() ? " (best found)" : " (optimal)");
  std::puts(verdict.c_str());
  print_schedule(best->chart());
  if (arguments.svg.empty()) return;
  std::ofstream svg(arguments.svg);
  write_svg(svg, best->chart(), std::filesystem::path(arguments.input).filename().string() + ": " + verdict);
  if (!svg.flush()) throw std::runtime_error("cannot write " + arguments.svg);
}

/// `read` turns a path into the instance from which a Model is made.
template <class Model, class Read>
int run_scheduler(int argc, char** argv, Read read) {
  const char* const usage = "Usage: %s FILE [--svg CHART.svg] [--seconds LIMIT (default 30)]\n";
  try {
    if (argc == 2 && std::string(argv[1]) == "--help") {
      std::printf(usage, argv[0]);
      return 0;
    }
    const Arguments arguments(argc, argv);
    const auto instance = read(arguments.input);
    Model root(instance);
    minimise_makespan(root, arguments);
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write the schedule");
    return 0;
  } catch (const std::invalid_argument& error) {
    std::fprintf(stderr, "Error: %s\n", error.what());
    std::fprintf(stderr, usage, argv[0]);
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "Error: %s\n", error.what());
    return 1;
  }
}
