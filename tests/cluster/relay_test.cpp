#include "cluster/relay.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <deque>

#include "cluster/simulation/memory_network.hpp"

namespace utvpi::detail::cluster::relay_test {
namespace {

using solver::Assignment;
using solver::Findings;
using ::testing::HasSubstr;

class Tree {
 public:
  explicit Tree(unsigned size, std::size_t variables = 1) {
    for (std::size_t count = 0; count < variables; ++count) problem.objective = problem.add_variable(0, 99);
    for (unsigned rank = 0; rank < size; ++rank) {
      relays.emplace_back(rank, size, transports_.emplace_back(network_, rank));
      relays.back().join(problem, {});
    }
  }

  void poll(int times) {
    for (; times > 0; --times, now_ += step) {
      for (Relay& each : relays) {
        if (each.rank != dead) each.poll(now_);
      }
    }
  }
  [[nodiscard]] Assignment costing(Weight cost) const {
    Assignment values(problem.variable_count(), kValueLimit);
    values.back() = cost;
    return values;
  }

  solver::Problem problem;
  std::deque<Relay> relays;
  Time step{0.01};
  std::optional<unsigned> dead;

 private:
  MemoryNetwork network_;
  std::deque<MemoryTransport> transports_;
  Time now_{};
};

TEST(Message, ComesBackAsItWasAndNoPartOfItIsOne) {
  const Message sent{.model = std::string("\0\xff text", 7),
                     .fingerprint = INT64_MIN,
                     .news = {Assignment{0, -1, INT64_MAX},
                              -64,
                              {{{{7, 64}, {300, -kValueLimit}}, 2}},
                              solver::Splits{3, {{4, 0}}},
                              true},
                     .cost = -5,
                     .gatherings = 2,
                     .tally = {1, 2, 3},
                     .trouble = "é",
                     .is_broken = true,
                     .is_last = true};
  const std::string bytes = encode(sent);
  const Message got = decode(bytes);
  EXPECT_EQ(
      std::tie(got.model, got.fingerprint, got.news.solution, got.news.bound, got.trouble, got.cost),
      std::tie(sent.model, sent.fingerprint, sent.news.solution, sent.news.bound, sent.trouble, sent.cost));
  EXPECT_EQ(got.news.clauses.at(0).literals, sent.news.clauses.at(0).literals);
  EXPECT_EQ(encode(got), bytes);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(decode(bytes.substr(0, size)), std::runtime_error);
}

TEST(Relay, NothingOvertakesTheSolutionThatItRestsOn) {
  Tree tree(11, 30'000);  // so that a solution takes several packets
  tree.relays[10].trade({tree.costing(7), 8, {{{{2, 3}}, 1}}, {}, true}, {});
  std::vector<bool> has_solution(tree.relays.size());
  int told = 0;
  for (int round = 0; round < 80; ++round) {
    tree.poll(1);
    for (unsigned rank = 0; rank < 10; ++rank) {
      const Findings got = tree.relays[rank].trade({}, {});
      if (got.solution) has_solution[rank] = got.solution == tree.costing(7);
      EXPECT_TRUE(has_solution[rank] || !(got.exhausted || got.bound || !got.clauses.empty()));
      told += got.exhausted && got.bound == 8 && got.clauses.size() == 1 ? 1 : 0;
    }
  }
  EXPECT_EQ(told, 10);
}

TEST(Relay, TrafficDoesNotGrowWithTheNumberOfProcessesAndTheBestClausesGoFirst) {
  const auto most_bytes = [](unsigned size) {
    Tree tree(size);
    const solver::SharedClauses flood(300, {solver::Literals(20, {2, 3}), 5});
    tree.relays.back().trade({.clauses = {{{{2, 1}, {3, -9}}, 2}}}, {});
    bool has_best = false;
    for (int round = 0; round < 16; ++round) {
      for (Relay& each : tree.relays) {
        const Findings got = each.trade({.clauses = flood}, {});
        has_best = has_best || (each.rank == 0 && !got.clauses.empty() && got.clauses.front().lbd == 2);
      }
      tree.poll(1);
    }
    EXPECT_TRUE(has_best);
    return tree.relays[1].state().bytes;
  };
  EXPECT_LE(most_bytes(63), most_bytes(7) * 101 / 100);
}

TEST(Relay, TheModelReachesAllOnceItIsSummonedAndTheEndIsOrderly) {
  Tree tree(6);
  const std::string text(3 * kPacketBytes, 'x');
  tree.relays[0].set_model(text);
  tree.poll(20);
  EXPECT_EQ(tree.relays[1].take_model(), std::nullopt);
  tree.relays[0].summon();
  tree.poll(20);
  for (Relay& each : tree.relays) EXPECT_EQ(each.take_model() == text, each.rank > 0);
  EXPECT_EQ(tree.relays[5].take_model(), std::nullopt);
  tree.relays[0].end();
  tree.poll(10);
  for (Relay& each : tree.relays) EXPECT_TRUE(each.state().has_ended && !each.state().is_broken);
}

TEST(Relay, SilenceIsReportedAndCutsOffThoseBelow) {
  Tree tree(5);
  tree.step = Time(1);
  tree.poll(200);
  EXPECT_EQ(tree.relays[0].state().trouble, "");
  tree.dead = 1;
  tree.poll(70);
  EXPECT_EQ(tree.relays[0].state().trouble, "process 1 is lost: it does not answer");
  EXPECT_TRUE(tree.relays[3].state().is_cut_off);
  EXPECT_FALSE(tree.relays[2].state().is_cut_off);
}

// Those that took the end for an orderly one would wait for the lost process when they close.
TEST(Relay, AllThatAreLeftLearnOfALostProcess) {
  Tree tree(7);
  tree.step = Time(1);
  tree.dead = 4;
  tree.poll(70);
  tree.relays[0].end();
  tree.poll(10);
  for (const unsigned rank : {0, 1, 2, 3, 5, 6}) {
    EXPECT_TRUE(tree.relays[rank].state().has_ended) << rank;
    EXPECT_TRUE(tree.relays[rank].state().is_broken) << rank;
  }
}

TEST(Relay, AProcessWithAnotherProblemIsReportedAndNotHeard) {
  MemoryNetwork network;
  std::array transports{MemoryTransport(network, 0), MemoryTransport(network, 1)};
  Relay first(0, 2, transports[0]);
  Relay second(1, 2, transports[1]);
  std::array<solver::Problem, 2> problems;
  problems[1].add_boolean();
  first.join(problems[0], {});
  second.join(problems[1], {});
  second.trade({.exhausted = true}, {});
  second.poll({});
  first.poll({});
  EXPECT_FALSE(first.trade({}, {}).exhausted);
  EXPECT_THAT(first.state().trouble, HasSubstr("do not see the same problem"));
}

}  // namespace
}  // namespace utvpi::detail::cluster::relay_test
