// Runs the learning search on FlatZinc text, audited, or runs the executable on it.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "flatzinc/learning/translation.hpp"
#include "flatzinc/reading/reader.hpp"
#include "learning/audit.hpp"
#include "learning/search.hpp"

namespace utvpi::testing {

namespace learning = detail::learning;

struct LearningRun {
  std::vector<std::vector<int>> solutions;  // of all the model's variables
  learning::Statistics statistics;
  learning::Problem problem;
};

/// A first run finds the solution that the audit of the second one protects.
inline LearningRun run_learning(const std::string& text, learning::SearchOptions options = {},
                                bool audited = true) {
  const detail::flatzinc::Model model = detail::flatzinc::read_model(text);
  detail::flatzinc::Translation translation = detail::flatzinc::translate(model, options.enumerate);
  EXPECT_EQ(translation.obstacle, std::nullopt);
  prepare(translation.problem);
  LearningRun run;
  std::optional<learning::Assignment> last;
  const learning::Observer observer{
      [&](const learning::Assignment& values) {
        run.solutions.push_back(translation.model_values(values));
        last = values;
        return true;
      },
      [&](const learning::Statistics& statistics, auto /*bound*/) { run.statistics = statistics; }};
  EXPECT_NE(search(translation.problem, options, observer), learning::Outcome::GaveUp);
  if (audited && !options.enumerate) {
    const learning::Audit audit(translation.problem, last);
    options.audit = &audit;
    ++options.seed;
    run.solutions.clear();
    EXPECT_NO_THROW(search(translation.problem, options, observer)) << options.threads << " threads\n"
                                                                    << text;
  }
  run.problem = std::move(translation.problem);
  return run;
}

/// Both output streams.
inline std::string run_executable(const std::string& text, const std::string& flags) {
  const auto path =
      std::filesystem::temp_directory_path() / ("utvpi-learning-" + std::to_string(getpid()) + ".fzn");
  std::ofstream(path) << text;
  FILE* pipe = popen(("'" FZN_UTVPI "' " + flags + " '" + path.string() + "' 2>&1").c_str(), "r");
  std::string output;
  std::array<char, 4096> buffer{};
  while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), pipe))
    output.append(buffer.data(), size);
  pclose(pipe);
  std::filesystem::remove(path);
  return output;
}

}  // namespace utvpi::testing
