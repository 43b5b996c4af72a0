// One whole run: read, search, check and print.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "flatzinc/backends/model_search.hpp"
#include "flatzinc/checkpoint/checkpoint_file.hpp"
#include "flatzinc/explanation/explainer.hpp"
#include "flatzinc/output/reporter.hpp"

namespace utvpi::detail::flatzinc {

/// It holds the model and the search, which can take long to free. A program may end without destroying it.
class Run {
 public:
  Run(const Options& options, Reporter& reporter) : options_(options), reporter_(reporter) {}

  /// Ends the run in the reporter, whatever goes wrong, and returns the exit status.
  int solve(const std::function<std::string()>& read);
  /// The same, for the exception that is being handled.
  int fail_on_current_exception();
  /// From any thread, brings the checkpoint up to date if there is one. Returns what went wrong.
  std::optional<std::string> save_progress();

 private:
  void load(const std::string& text);
  /// With what the flags and the model ask for beyond the answer.
  Result explained(Result result);

  const Options& options_;
  Reporter& reporter_;
  Model model_;
  std::optional<Model> declared_;  // where the back ends may narrow the other
  std::optional<Model> settled_;   // as they will narrow it, since a checkpoint holds a solution of that
  Progress resumed_;
  std::mutex saving_;  // guards the checkpoint
  std::optional<CheckpointFile> checkpoint_;
  std::optional<ModelSearch> search_;
  std::optional<Explainer> explainer_;
};

struct Transcript {
  int status;
  std::string output;
  std::string diagnostics;
};

/// What fzn-utvpi would print. Nothing watches time, memory or signals, so use the limits on nodes and
/// failures.
Transcript solve_text(std::string_view flatzinc, const Options& options = {});

}  // namespace utvpi::detail::flatzinc
