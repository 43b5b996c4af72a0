// The memory that many UTVPI constraints take, posted with utvpi::linear and with Gecode::linear.
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>

#include "utvpi/gecode.hpp"

namespace {

constexpr int kConstraintsPerVariable = 10;
constexpr int kMostVariables = 10'000'000;

using Linear = void (*)(Gecode::Home, const Gecode::IntArgs&, const Gecode::IntVarArgs&, Gecode::IntRelType,
                        int);

void gecode_linear(Gecode::Home home, const Gecode::IntArgs& a, const Gecode::IntVarArgs& x,
                   Gecode::IntRelType relation, int d) {
  Gecode::linear(home, a, x, relation, d);
}

// Every constraint holds, with a little slack, where x[i] is 10 i.
class Model : public Gecode::Space {
 public:
  Model(Linear linear, int variables, bool mixed) : x_(*this, variables, 0, 10 * variables) {
    std::mt19937 random(variables);
    const auto below = [&](int limit) { return static_cast<int>(random() % limit); };
    for (int count = 0; count < kConstraintsPerVariable * variables; ++count) {
      const int i = below(variables);
      const int j = (i + 1 + below(variables - 1)) % variables;
      const int a = 2 * below(2) - 1;
      const int b = mixed ? 2 * below(2) - 1 : -a;
      linear(*this, {a, b}, {x_[i], x_[j]}, Gecode::IRT_LQ, 10 * (a * i + b * j) + below(30));
    }
  }
  Model(Model& other) : Space(other) { x_.update(*this, other.x_); }
  Gecode::Space* copy() override { return new Model(*this); }

 private:
  Gecode::IntVarArray x_;
};

struct Cost {
  double posted;  // resident MiB, as are the next two
  double propagated;
  double peak;
  double seconds;
};

double mebibytes(std::string_view field) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == field && status >> kibibytes) return kibibytes / 1024;
  }
  throw std::runtime_error("/proc/self/status does not give the resident memory");
}

Cost measure(Linear linear, int variables, bool mixed) {
  const auto start = std::chrono::steady_clock::now();
  Model model(linear, variables, mixed);
  const double posted = mebibytes("VmRSS:");
  if (model.status() == Gecode::SS_FAILED) throw std::runtime_error("a satisfiable model failed");
  const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
  return {posted, mebibytes("VmRSS:"), mebibytes("VmHWM:"), time.count()};
}

// A process of its own, so that no measurement reuses what another has freed.
Cost measure_apart(Linear linear, int variables, bool mixed) {
  std::array<int, 2> ends{};
  std::fflush(stdout);
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::runtime_error("cannot start a process");
  Cost cost{};
  constexpr ssize_t kSize = sizeof cost;
  if (child == 0) {
    cost = measure(linear, variables, mixed);
    _exit(write(ends[1], &cost, kSize) == kSize ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  close(ends[1]);
  const bool received = read(ends[0], &cost, kSize) == kSize;
  close(ends[0]);
  waitpid(child, nullptr, 0);
  if (!received) throw std::runtime_error("a measurement did not finish");
  return cost;
}

void compare(int variables) {
  std::puts("| Signs | Posted with | After posting, MiB | After `status()`, MiB | Peak, MiB | Time, s |");
  std::puts("|---|---|--:|--:|--:|--:|");
  for (const bool mixed : {false, true}) {
    const auto print = [&](const char* name, const Cost& cost, int digits) {
      std::printf("| %s | %s | %.*f | %.*f | %.*f | %.2f |\n", mixed ? "mixed" : "differences", name, digits,
                  cost.posted, digits, cost.propagated, digits, cost.peak, cost.seconds);
    };
    const Cost ours = measure_apart(utvpi::linear, variables, mixed);
    const Cost theirs = measure_apart(gecode_linear, variables, mixed);
    print("`utvpi::linear`", ours, 1);
    print("`Gecode::linear`", theirs, 1);
    const Cost ratio{ours.posted / theirs.posted, ours.propagated / theirs.propagated,
                     ours.peak / theirs.peak, ours.seconds / theirs.seconds};
    print("ratio", ratio, 2);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::string_view word = argc > 1 ? argv[1] : "100000";
  int variables = 0;
  const char* end = std::from_chars(word.data(), word.data() + word.size(), variables).ptr;
  if (argc > 2 || end != word.data() + word.size() || variables < 2 || variables > kMostVariables) {
    std::fprintf(stderr, "Usage: scripts/bench posting [VARIABLES], from 2 to %d (default 100000)\n",
                 kMostVariables);
    return word == "--help" ? EXIT_SUCCESS : 2;
  }
  try {
    compare(variables);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "bench_posting: %s\n", error.what());
    return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
