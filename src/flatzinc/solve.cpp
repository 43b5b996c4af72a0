#include "flatzinc/solve.hpp"

#include <exception>
#include <gecode/support.hh>

#include "flatzinc/reading/reader.hpp"

namespace utvpi::detail::flatzinc {
namespace {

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
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "internal error";
  }
}

}  // namespace

int Run::solve(const std::function<Model()>& read) {
  try {
    model_ = read();
    reporter_.set_model(model_);
    return reporter_.finish(backends_.emplace(model_, options_, reporter_).solve());
  } catch (...) {
    return fail_on_current_exception();
  }
}

int Run::fail_on_current_exception() { return reporter_.fail(describe_current_exception(options_.input)); }

Transcript solve_text(std::string_view flatzinc, const Options& options) {
  StringSink output;
  StringSink diagnostics;
  Reporter reporter(options, Clock::now(), output, diagnostics);
  const int status = Run(options, reporter).solve([flatzinc] { return read_model(flatzinc); });
  return {status, output.text(), diagnostics.text()};
}

}  // namespace utvpi::detail::flatzinc
