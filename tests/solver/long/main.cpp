// Random trials for a given time: long_run SECONDS [FIRST_SEED]. A fault prints its shrunk model.
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <iostream>
#include <random>

#include "tests/solver/random/explanations.hpp"
#include "tests/solver/random/library_calls.hpp"
#include "tests/solver/random/moves.hpp"
#include "tests/solver/random/trial.hpp"

namespace {

using namespace utvpi::testing;

constexpr unsigned kSecondsUntilHung = 120;
std::string last_words;

// A trial that crashes or hangs cannot be shrunk, so it is printed as it is.
void report_signal(int number) {
  _exit(write(STDERR_FILENO, last_words.data(), last_words.size()) < 0 ? 1 : 128 + number);
}

std::optional<std::string> try_seed(unsigned seed, Coverage& coverage) {
  // A family reads the seed's small remainders, so those must not also choose the family.
  const unsigned family = std::mt19937(seed)() % (kFamilies + 3);
  if (ExplanationCoverage seen; family == kFamilies + 2) return find_fault_in_explanation(seed, seen);
  if (CallCoverage calls; family >= kFamilies) return find_fault_in_calls(seed, family == kFamilies, calls);
  Trial trial = make_trial(static_cast<Family>(family), seed);
  if (trial.model.between(0, 4) == 0) trial.processes = trial.model.between(2, 9);
  last_words += trial.text();
  MoveCoverage moves;
  if (const auto fault = find_fault_in_moves(trial.text(), seed, moves)) return *fault + "\n" + trial.text();
  if (!find_fault(trial, coverage)) return std::nullopt;
  alarm(0);
  return shrunk_report(trial);
}

int run(double seconds, unsigned first_seed) {
  for (const int number : {SIGALRM, SIGSEGV, SIGABRT, SIGFPE}) std::signal(number, report_signal);
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  Coverage coverage;
  unsigned seed = first_seed;
  do {
    last_words = "A crash or a hang on seed " + std::to_string(seed) + ":\n";
    alarm(kSecondsUntilHung);
    if (const std::optional<std::string> report = try_seed(seed, coverage)) {
      std::cerr << "Seed " << seed << ": " << *report;
      return 1;
    }
    ++seed;
  } while (std::chrono::steady_clock::now() < end);
  std::cout << "no fault in " << seed - first_seed << " models from seed " << first_seed << ", with "
            << coverage.statistics.conflicts << " conflicts\n";
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc < 2 || argc > 3) throw std::invalid_argument("usage");
    return run(std::stod(argv[1]), argc == 3 ? std::stoul(argv[2]) : std::random_device()());
  } catch (const std::exception&) {
    std::cerr << "Usage: long_run SECONDS [FIRST_SEED]\n";
    return 2;
  }
}
