#include "model_tester.hpp"

#include <array>
#include <set>
#include <stdexcept>

#include "closure.hpp"

namespace utvpi::testing {
namespace {

using Ids = std::vector<ConstraintId>;

void require(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

class Replay {
 public:
  Replay(Algorithm algorithm, Coverage& coverage) : engine_(algorithm), coverage_(coverage) {}

  void run(const Step& step) {
    const bool misuse = is_misuse(step);
    try {
      call(step, misuse);
      require(!misuse, "misuse did not throw");
    } catch (const UsageError&) {
      require(misuse, "a valid call threw");
      ++coverage_.misuses;
    }
    require(engine_.variable_count() == variables_ && engine_.depth() == scopes_.size(),
            "wrong size or depth");
    require(satisfies(engine_.solution(), now_.constraints), "the solution breaks a constraint");
  }

 private:
  struct Contents {
    std::vector<Constraint> constraints;
    Ids ids;
    std::vector<Constraint> watches;
    Ids watch_ids;
  };

  [[nodiscard]] bool is_misuse(const Step& step) const {
    const auto unknown = [&](Term term) {
      return term.coefficient() != 0 && term.variable().index >= variables_;
    };
    for (const Constraint& constraint : step.constraints) {
      if (unknown(constraint.sum.first) || unknown(constraint.sum.second)) return true;
    }
    return step.kind == Step::Kind::Pop && scopes_.empty();
  }

  void call(const Step& step, bool misuse) {
    switch (step.kind) {
      case Step::Kind::AddVariable:
        return require(engine_.add_variable().index == variables_++, "wrong index");
      case Step::Kind::Add:
      case Step::Kind::AddAll: {
        const Status status = step.kind == Step::Kind::Add ? engine_.add(step.constraints[0], step.ids[0])
                                                           : engine_.add_all(step.constraints, step.ids);
        if (!misuse) check_addition(step, status);
        return;
      }
      case Step::Kind::Push:
        engine_.push();
        return scopes_.push_back(now_);
      case Step::Kind::Pop:
        engine_.pop();
        if (!misuse) pop_model();
        return;
      case Step::Kind::Watch:
        engine_.watch(step.constraints[0], step.ids[0]);
        now_.watches.push_back(step.constraints[0]);
        return now_.watch_ids.push_back(step.ids[0]);
      case Step::Kind::TakeImplied:
        return check_watches();
      case Step::Kind::Query: {
        const std::vector<bool> implied = engine_.implies_each(step.constraints);
        if (!misuse) check_queries(step.constraints, implied);
        return;
      }
      case Step::Kind::Enumerate:
        return check_enumeration();
    }
  }

  [[nodiscard]] Closure closure_of(const Contents& contents, const Ids& ids) const {
    std::vector<Constraint> chosen;
    for (std::size_t index = 0; index < contents.ids.size(); ++index) {
      if (std::count(ids.begin(), ids.end(), contents.ids[index]) > 0)
        chosen.push_back(contents.constraints[index]);
    }
    return {variables_, chosen};
  }

  /// `shows` says whether a closure has the result that is being explained.
  template <class Shows>
  void check_explanations(const Contents& contents, const Ids& sufficient, const Ids& irreducible,
                          Shows shows) {
    require(shows(closure_of(contents, sufficient)), "an explanation is not sufficient");
    require(shows(closure_of(contents, irreducible)), "a reduced explanation is not sufficient");
    require(std::set(sufficient.begin(), sufficient.end()).size() == sufficient.size(), "an id is repeated");
    for (const ConstraintId id : irreducible) {
      Ids rest = irreducible;
      rest.erase(std::find(rest.begin(), rest.end(), id));
      require(!shows(closure_of(contents, rest)), "a reduced explanation is reducible");
    }
    coverage_.reduced_explanations += irreducible.size() < sufficient.size() ? 1 : 0;
  }

  void check_addition(const Step& step, Status status) {
    Contents with = now_;
    with.constraints.insert(with.constraints.end(), step.constraints.begin(), step.constraints.end());
    with.ids.insert(with.ids.end(), step.ids.begin(), step.ids.end());
    require(status == Closure(variables_, with.constraints).status(), "wrong status");
    if (status == Status::Feasible) {
      now_ = with;
      return;
    }
    ++(status == Status::NoIntegerSolution ? coverage_.integer_conflicts : coverage_.rational_conflicts);
    const Conflict sufficient = engine_.conflict();
    const Conflict irreducible = engine_.conflict(Explanation::Irreducible);
    check_explanations(with, sufficient.ids, irreducible.ids,
                       [](const Closure& closure) { return closure.status() != Status::Feasible; });
    for (const Conflict& conflict : {sufficient, irreducible}) {
      require(conflict.status == closure_of(with, conflict.ids).status(), "a conflict has the wrong status");
      require((conflict.shortfall > 0) == (conflict.status == Status::NoRationalSolution), "wrong shortfall");
    }
  }

  [[nodiscard]] std::set<ConstraintId> implied_watches() const {
    const Closure closure(variables_, now_.constraints);
    std::set<ConstraintId> implied;
    for (std::size_t index = 0; index < now_.watches.size(); ++index) {
      if (closure.implies(now_.watches[index])) implied.insert(now_.watch_ids[index]);
    }
    return implied;
  }

  void pop_model() {
    now_ = scopes_.back();
    scopes_.pop_back();
    const std::set<ConstraintId> implied = implied_watches();
    std::erase_if(reported_, [&](ConstraintId id) { return !implied.contains(id); });
  }

  void check_watches() {
    for (const ConstraintId id : engine_.take_implied()) {
      require(reported_.insert(id).second, "a watch was reported twice");
      ++coverage_.watches_implied;
    }
    require(reported_ == implied_watches(), "the wrong watches were reported");
  }

  void check_queries(const std::vector<Constraint>& queries, const std::vector<bool>& implied) {
    const Closure closure(variables_, now_.constraints);
    for (std::size_t index = 0; index < queries.size(); ++index) {
      const Constraint& query = queries[index];
      require(implied[index] == closure.implies(query), "wrong batch implication");
      require(engine_.implies(query) == implied[index], "wrong implication");
      const std::optional<std::int64_t> bound = closure.upper_bound(query.sum);
      require(engine_.upper_bound(query.sum) == bound, "wrong upper bound");
      if (!bound) continue;
      require(engine_.lower_bound(-query.sum) == -*bound, "wrong lower bound");
      const Constraint explained = query.sum <= std::max(*bound, query.bound);
      check_explanations(now_, engine_.explain(explained),
                         engine_.explain(explained, Explanation::Irreducible),
                         [&](const Closure& part) { return part.implies(explained); });
    }
  }

  void check_enumeration() {
    const Closure closure(variables_, now_.constraints);
    std::multiset<std::string> expected;
    const auto expect = [&](const Sum& sum) {
      if (const auto bound = closure.upper_bound(sum)) expected.insert(text_of(sum <= *bound));
    };
    const auto term = [](std::uint32_t code) { return Term(code % 2 == 0 ? 1 : -1, Variable{code / 2}); };
    for (std::uint32_t second = 0; second < 2 * variables_; ++second) {
      expect(term(second));
      for (std::uint32_t first = 0; first / 2 < second / 2; ++first) expect(term(first) + term(second));
    }
    std::multiset<std::string> visited;
    engine_.for_each_implied([&](const Constraint& constraint) {
      visited.insert(text_of(constraint));
      return true;
    });
    require(visited == expected, "the wrong constraints were generated");
  }

  Engine engine_;
  Coverage& coverage_;
  std::size_t variables_ = 0;
  Contents now_;
  std::vector<Contents> scopes_;
  std::set<ConstraintId> reported_;
};

/// Each seed has a style, since no one distribution meets parity, differences and long paths often.
class ScriptMaker {
 public:
  explicit ScriptMaker(unsigned seed)
      : random_(seed),
        variables_(2 + random_() % 7),
        differences_(random_() % 4 == 0),
        halves_(random_() % 2 == 0),
        shared_ids_(random_() % 3 == 0),
        batches_(random_() % 2 == 0),
        watches_(random_() % 3 != 0),
        spread_(random_() % 2 == 0 ? 3 : 25) {}

  Script make() {
    using Kind = Step::Kind;
    constexpr std::array kKinds{Kind::Add,   Kind::Add,   Kind::Add,         Kind::Add,      Kind::Add,
                                Kind::Add,   Kind::Add,   Kind::Add,         Kind::AddAll,   Kind::Push,
                                Kind::Push,  Kind::Pop,   Kind::Pop,         Kind::Watch,    Kind::Watch,
                                Kind::Query, Kind::Query, Kind::TakeImplied, Kind::Enumerate};
    Script script(variables_, Step{Kind::AddVariable, {}, {}});
    while (script.size() < 70) {
      const Kind kind = random_() % 50 == 0 ? Kind::AddVariable : kKinds[random_() % kKinds.size()];
      if ((kind == Kind::AddAll && !batches_) || (kind == Kind::Watch && !watches_)) continue;
      variables_ += kind == Kind::AddVariable ? 1 : 0;
      std::size_t count = kind == Kind::Add || kind == Kind::Watch ? 1 : 0;
      if (kind == Kind::AddAll || kind == Kind::Query) count = random_() % 6;
      Step& step = script.emplace_back(Step{kind, {}, {}});
      for (; count > 0; --count) {
        step.constraints.push_back(constraint());
        step.ids.push_back(shared_ids_ && kind != Kind::Watch ? random_() % 12 : next_id_++);
      }
    }
    script.push_back({Kind::TakeImplied, {}, {}});
    script.push_back({Kind::Enumerate, {}, {}});
    return script;
  }

 private:
  Constraint constraint() {
    Sum sum = random_sum(random_, variables_ + (random_() % 60 == 0 ? 1 : 0));
    if (differences_ && sum.first.coefficient() == sum.second.coefficient()) sum.second = -sum.second;
    const auto noise = static_cast<std::int64_t>(random_() % spread_);
    if (!halves_) return sum <= noise - spread_ / 3;
    // Close to the point where every variable is one half.
    return sum <=
           ((sum.first.coefficient() + sum.second.coefficient() + 1) >> 1) + (noise % 3 == 0 ? noise / 3 : 0);
  }

  std::mt19937 random_;
  std::size_t variables_;
  bool differences_;
  bool halves_;
  bool shared_ids_;
  bool batches_;
  bool watches_;
  std::int64_t spread_;
  ConstraintId next_id_ = 0;
};

}  // namespace

Script random_script(unsigned seed) { return ScriptMaker(seed).make(); }

std::optional<std::string> replay(const Script& script, Algorithm algorithm, Coverage& coverage) {
  try {
    Replay run(algorithm, coverage);
    for (const Step& step : script) run.run(step);
    return std::nullopt;
  } catch (const std::runtime_error& failure) {
    return failure.what();
  }
}

Script shrink(Script script, const std::function<bool(const Script&)>& fails) {
  for (bool shrunk = true; shrunk;) {
    shrunk = false;
    const auto accept = [&](const Script& shorter) {
      if (!fails(shorter)) return false;
      script = shorter;
      return shrunk = true;
    };
    for (auto step = std::ssize(script) - 1; step >= 0; --step) {
      Script without_step = script;
      without_step.erase(without_step.begin() + step);
      if (accept(without_step)) continue;
      for (auto item = std::ssize(script[step].ids) - 1; item >= 0 && script[step].ids.size() > 1; --item) {
        Script without_item = script;
        without_item[step].constraints.erase(without_item[step].constraints.begin() + item);
        without_item[step].ids.erase(without_item[step].ids.begin() + item);
        accept(without_item);
      }
    }
  }
  return script;
}

std::string text_of(const Script& script) {
  constexpr std::array kNames{"add_variable", "add",          "add_all", "push",     "pop",
                              "watch",        "take_implied", "query",   "enumerate"};
  std::string text;
  for (const Step& step : script) {
    text += kNames.at(static_cast<std::size_t>(step.kind));
    for (std::size_t index = 0; index < step.ids.size(); ++index) {
      text += " [" + std::to_string(step.ids[index]) + ": " + text_of(step.constraints[index]) + "]";
    }
    text += '\n';
  }
  return text;
}

}  // namespace utvpi::testing
