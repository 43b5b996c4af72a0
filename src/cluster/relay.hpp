// One process's part in a distributed run. The processes form a binary tree rooted at the first, and each
// forwards what it receives to its other neighbours. So none has more than three connections.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>

#include "cluster/connection.hpp"

namespace utvpi::detail::cluster {

struct Pace {
  Time messages{0.005};  // the least interval between two to one neighbour, unless urgent
  Time heartbeat{1};
  Time silence{60};                    // until a neighbour counts as lost
  Time gathering{0.12};                // MiniZinc kills a solver 0.2 s after SIGTERM
  std::size_t clause_literals = 4000;  // in a message
};

/// One thread calls `poll`, every millisecond or two. Any thread may call the rest.
class Relay final : public solver::Peers {
 public:
  Relay(unsigned rank, unsigned size, Transport& transport, Pace pace = {});

  void summon() override;
  void join(const solver::Problem& problem, Delivery deliver) override;
  solver::Findings trade(solver::Findings own, const solver::Effort& effort) override;
  void gather() override;

  /// Returns whether a message is partly sent or received, in which case it should be called again at once.
  bool poll(Time now);

  /// In the first process, before it summons the others.
  void set_model(std::string text);
  /// In the other processes: the model, once, when it has arrived.
  std::optional<std::string> take_model();
  /// Sends an error to the first process.
  void report(const std::string& trouble);
  /// The first process ends the run.
  void end();

  struct State {
    std::string trouble = {};
    bool is_ending = false;   // the first process is about to print the answer, or has done so
    bool has_ended = false;   // no message is left to send or to wait for
    bool is_broken = false;   // some process is lost, so they cannot all end together
    bool is_cut_off = false;  // its parent in the tree is lost
    Tally others = {};        // the processes below it
    std::int64_t bytes = 0;   // sent by itself
  };
  [[nodiscard]] State state() const;

 private:
  /// A neighbour, or this process's own search.
  struct Party {
    std::optional<Connection> connection = {};
    // What that party already knows.
    std::optional<Weight> cost = {};
    std::optional<Weight> bound = {};
    std::int64_t splits_version = 0;
    bool knows_exhausted = false;
    bool has_model = false;
    bool knows_trouble = false;

    solver::SharedClauses clauses = {};  // waiting to be sent to it
    std::int64_t gatherings_told = 0;
    std::int64_t gatherings_heard = 0;
    Tally tally = {};
    bool posted_last = false;
    bool told_last = false;  // and it has received that last message
    bool heard_last = false;
    bool is_lost = false;

    [[nodiscard]] bool is_done() const { return is_lost || (told_last && heard_last); }
  };

  // These need the lock.
  [[nodiscard]] bool is_above(const Party& party) const {
    return party.connection && party.connection->peer < rank;
  }
  [[nodiscard]] bool all_below(const std::function<bool(const Party&)>& test) const;
  [[nodiscard]] std::int64_t gatherings_done() const;
  [[nodiscard]] Tally tally_below() const;
  bool agrees(std::int64_t fingerprint);
  void note_trouble(const std::string& trouble);
  void hear(Party& from, solver::Findings news, Weight cost);
  solver::Findings tell(Party& to, std::size_t clause_literals);
  void read(Party& from, Message message);
  std::optional<Message> write(Party& to, Time now);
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
