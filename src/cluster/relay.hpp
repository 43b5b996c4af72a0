// One process's part in a run of many. They form a binary tree, with the first at the top, and each passes
// what it hears to its other neighbours. So it has at most three links, however many there are.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>

#include "cluster/link.hpp"

namespace utvpi::detail::cluster {

struct Pace {
  Time letters{0.005};  // between two to one neighbour, unless one is urgent
  Time heartbeat{1};
  Time silence{60};                    // until a neighbour counts as lost
  Time gathering{0.12};                // MiniZinc kills a solver 0.2 s after SIGTERM
  std::size_t clause_literals = 4000;  // in a letter
};

/// One thread calls `poll`, every millisecond or two. Any thread may call the rest.
class Relay final : public solver::Peers {
 public:
  Relay(unsigned rank, unsigned size, Transport& transport, Pace pace = {});

  void summon() override;
  void join(const solver::Problem& problem, Delivery deliver) override;
  solver::Findings trade(solver::Findings own, const solver::Effort& effort) override;
  void gather() override;

  /// Returns whether it is in the middle of a letter, and so should be called again at once.
  bool poll(Time now);

  /// In the first process, before it summons the others.
  void set_model(std::string text);
  /// In the others, once it has come.
  std::optional<std::string> take_model();
  /// The first process will hear of it.
  void report(const std::string& trouble);
  /// The first process ends the run.
  void end();

  struct State {
    std::string trouble = {};
    bool is_ending = false;   // the first process is about to print the answer, or has done so
    bool has_ended = false;   // no letter is left to send or to wait for
    bool is_broken = false;   // some process is lost, so they cannot all end together
    bool is_cut_off = false;  // the one above it is lost
    Tally others = {};        // those below it
    std::int64_t bytes = 0;   // sent by itself
  };
  [[nodiscard]] State state() const;

 private:
  /// A neighbour, or this process's own search.
  struct Party {
    std::optional<Link> link = {};
    // What it knows.
    std::optional<Weight> cost = {};
    std::optional<Weight> bound = {};
    std::int64_t splits_version = 0;
    bool knows_exhausted = false;
    bool has_model = false;
    bool knows_trouble = false;

    solver::SharedClauses clauses = {};  // for it
    std::int64_t gatherings_told = 0;
    std::int64_t gatherings_heard = 0;
    Tally tally = {};
    bool posted_last = false;
    bool told_last = false;  // and it has taken that
    bool heard_last = false;
    bool is_lost = false;
  };

  // These need the lock.
  [[nodiscard]] bool is_above(const Party& party) const { return party.link && party.link->peer < rank; }
  [[nodiscard]] bool all_below(const std::function<bool(const Party&)>& test) const;
  [[nodiscard]] std::int64_t gatherings_done() const;
  [[nodiscard]] Tally tally_below() const;
  bool agrees(std::int64_t fingerprint);
  void note_trouble(const std::string& trouble);
  void hear(Party& from, solver::Findings news, Weight cost);
  solver::Findings tell(Party& to, std::size_t clause_literals);
  void read(Party& from, Letter letter);
  std::optional<Letter> write(Party& to, Time now);
  void serve(Party& neighbour, Time now);

  const Pace pace_;
  mutable std::mutex mutex_;
  std::condition_variable polled_;
  Party own_;
  std::list<Party> neighbours_;

  std::optional<std::string> model_;
  bool is_summoned_ = false;
  bool is_model_taken_ = false;
  const solver::Problem* problem_ = nullptr;
  Delivery deliver_;
  std::int64_t fingerprint_ = 0;

  solver::Assignment best_;
  std::optional<Weight> cost_;
  std::optional<Weight> bound_;
  solver::Splits splits_;
  bool exhausted_ = false;

  std::int64_t gatherings_ = 0;
  std::string trouble_;
  bool is_broken_ = false;
  bool ends_ = false;
};

}  // namespace utvpi::detail::cluster
