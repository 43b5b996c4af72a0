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

  /// Reads and solves the model, and returns the exit status. An exception becomes an error in the reporter.
  int solve(const std::function<std::string()>& read);
  /// Reports the exception that is being handled, and returns the exit status.
  int fail_on_current_exception();
  /// From any thread, brings the checkpoint up to date if there is one. Returns what went wrong.
  std::optional<std::string> save_progress();

 private:
  void load(const std::string& text);
  /// Adds the explanation or the unsatisfiable core, if the flags or the model ask for one.
  Result with_explanation(Result result);

  const Options& options_;
  Reporter& reporter_;
  Model model_;
  // The back ends narrow the wide variables of `model_` in place. These copies are made only if it has any.
  std::optional<Model> declared_;   // before that, for explanations
  std::optional<Model> presolved_;  // after that, to check the solution in a checkpoint
  Progress resumed_;
  std::mutex saving_;  // guards the checkpoint
  std::optional<CheckpointFile> checkpoint_;
  std::optional<ModelSearch> search_;
  std::optional<Explainer> explainer_;
};

/// The cause of the exception that is being handled, for the user. `input` is the path of the model.
std::string describe_current_exception(const std::string& input = {});

struct Transcript {
  int status;
  std::string output;
  std::string diagnostics;
};

/// What fzn-utvpi would print. Nothing watches time, memory or signals, so use the limits on nodes and
/// failures.
Transcript solve_text(std::string_view flatzinc, const Options& options = {});

}  // namespace utvpi::detail::flatzinc
