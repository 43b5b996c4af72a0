#include "flatzinc/solve.hpp"

#include <exception>
#include <gecode/support.hh>
#include <system_error>

#include "flatzinc/backends/width.hpp"
#include "flatzinc/checkpoint/checkpoint_text.hpp"
#include "flatzinc/reading/array_names.hpp"
#include "flatzinc/reading/input_file.hpp"
#include "flatzinc/reading/reader.hpp"
#include "flatzinc/reading/shared_guards.hpp"

namespace utvpi::detail::flatzinc {

std::string describe_current_exception(const std::string& input) {
  if (!std::current_exception()) return "internal error";
  try {
    throw;
  } catch (const InputError& error) {
    const std::string file = input.empty() || input == "-" ? "standard input" : input;
    return file + (error.line() == 0 ? "" : ", line " + std::to_string(error.line())) + ": " + error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (const Gecode::MemoryExhausted&) {
    return "out of memory";
  } catch (const std::system_error& error) {
    // All that the system says when it cannot start a thread is to try again.
    const bool lacks_thread = error.code() == std::errc::resource_unavailable_try_again;
    return lacks_thread ? "out of memory, or too many threads" : error.what();
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "internal error";
  }
}

namespace {

/// Gives each `var int` the range in which the search ended, since the explanation must hold in the same
/// ranges as the answer.
void take_ranges(Model& declared, const Model& widened) {
  declared.has_wide_numbers = true;
  for (int i = 0; i < std::ssize(declared.variables); ++i) {
    if (!is_open(declared.variables[i])) continue;
    const Integer limit =
        std::max<Integer>(kGecodeLimit, magnitude(widened.bounds({Value::Kind::Variable, i})));
    declared.variables[i].domain = {{-limit, limit}};
  }
}

}  // namespace

int Run::solve(const std::function<std::string()>& read) {
  try {
    load(read());
    search_.emplace(model_, options_, reporter_, resumed_);
    Result result = search_->solve();
    return reporter_.finish(with_explanation(std::move(result)));
  } catch (...) {
    return fail_on_current_exception();
  }
}

void Run::load(const std::string& text) {
  model_ = read_model(text);
  const bool explains = options_.explain || options_.explain_objective;
  if (explains && !options_.explanation_names.empty())
    read_array_names(read_file(options_.explanation_names), model_);
  const bool has_checkpoint = !options_.checkpoint.empty() || !options_.resume.empty();
  // Sharing guards removes Booleans. An explanation needs them to trace constraints to their items, and a
  // checkpoint stores a value for each.
  if (!explains && !has_checkpoint) share_guards(model_);
  reporter_.set_model(model_);
  if (model_.has_wide_numbers && (explains || has_assumptions(model_))) declared_ = model_;
  if (!has_checkpoint) return;
  const std::uint64_t digest = digest_of_model(text);
  if (model_.has_wide_numbers) presolve_wide_variables(presolved_.emplace(model_));
  const Model& searched = presolved_ ? *presolved_ : model_;
  // --checkpoint creates its file before --resume reads it. So a command that names one file in both also
  // works on the first run.
  const std::lock_guard lock(saving_);
  if (!options_.checkpoint.empty()) checkpoint_.emplace(options_.checkpoint, searched, digest);
  if (!options_.resume.empty()) resumed_ = read_checkpoint(options_.resume, searched, digest);
}

std::optional<std::string> Run::save_progress() {
  const std::lock_guard lock(saving_);
  try {
    if (checkpoint_) checkpoint_->keep(reporter_.progress_so_far());
    return std::nullopt;
  } catch (...) {
    return describe_current_exception(options_.input);
  }
}

Result Run::with_explanation(Result result) try {
  const bool solved = reporter_.has_solution();
  if (result.outcome != Outcome::Exhausted || (solved && model_.goal == Goal::Satisfy)) return result;
  const bool explains = solved ? options_.explain_objective : options_.explain && !result.explanation;
  if (model_.empty_domain && has_assumptions(model_)) result.core.emplace();
  if (model_.empty_domain || (!explains && !has_assumptions(model_))) return result;
  reporter_.set_provisional_result([result] { return result; });
  if (const Model* widened = search_->widened()) {
    if (!declared_) declared_ = model_;
    take_ranges(*declared_, *widened);
  }
  if (const Model* integers = search_->without_floats(); integers != nullptr && !declared_) {
    if (!solved || !is_float(model_, model_.objective)) declared_ = *integers;
  }
  Explainer& explainer =
      explainer_.emplace(declared_ ? *declared_ : model_, options_, reporter_, search_->work(), result,
                         [this](auto better) { reporter_.set_provisional_result(std::move(better)); });
  if (has_assumptions(model_)) explainer.find_core();
  if (const std::optional<Solution> best = reporter_.progress_so_far().solution; best && explains)
    explainer.add_chain(model_, *best);
  if (explains) explainer.explain();
  return explainer.result();
} catch (const std::logic_error&) {
  throw;
} catch (const std::exception&) {
  // The answer is still valid without its explanation.
  reporter_.warn("the explanation ends early: " + describe_current_exception(options_.input));
  return reporter_.provisional_result();
}

int Run::fail_on_current_exception() { return reporter_.fail(describe_current_exception(options_.input)); }

Transcript solve_text(std::string_view flatzinc, const Options& options) {
  StringSink output;
  StringSink diagnostics;
  Reporter reporter(options, Clock::now(), output, diagnostics);
  const int status = Run(options, reporter).solve([flatzinc] { return std::string(flatzinc); });
  return {status, output.text(), diagnostics.text()};
}

}  // namespace utvpi::detail::flatzinc
