// Random trials for a given time: long_run SECONDS [FIRST_SEED]. A fault prints its shrunk model.
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <iostream>
#include <random>

#include "tests/solver/random/trial.hpp"

namespace {

using namespace utvpi::testing;

constexpr unsigned kSecondsUntilHung = 120;
std::string last_words;

// A trial that crashes or hangs cannot be shrunk, so it is printed as it is.
void report_signal(int number) {
  _exit(write(STDERR_FILENO, last_words.data(), last_words.size()) < 0 ? 1 : 128 + number);
}

int run(double seconds, unsigned first_seed) {
  for (const int number : {SIGALRM, SIGSEGV, SIGABRT, SIGFPE}) std::signal(number, report_signal);
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  Coverage coverage;
  unsigned seed = first_seed;
  do {
    // A family reads the seed's small remainders, so those must not also choose the family.
    const Trial trial = make_trial(static_cast<Family>(std::mt19937(seed)() % kFamilies), seed);
    last_words = "A crash or a hang on seed " + std::to_string(seed) + ":\n" + trial.text();
    alarm(kSecondsUntilHung);
    if (find_fault(trial, coverage)) {
      alarm(0);
      std::cerr << "Seed " << seed << ": " << shrunk_report(trial);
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
