// The moves of the annealing. To add one, write a maker in a file of this folder and name it below.
#pragma once

#include <string_view>

#include "solver/local_search/search/focus.hpp"
#include "solver/local_search/search/insertion.hpp"

namespace utvpi::detail::solver::local {

struct Move {
  std::string_view name;
  /// Changes the plan and settles it, or returns false. It is given the highest cost that will be accepted,
  /// and may give up once it is bound to pass that. The caller commits or undoes.
  std::function<bool(double limit)> attempt;
};

/// What moves work with.
struct Workshop {
  explicit Workshop(Plan& plan) : plan(plan), focus(plan), repairer(plan), inserter(plan) {}

  Plan& plan;
  Focus focus;
  Repairer repairer;
  Inserter inserter;
};

/// Appends the variants of its move that suit the model.
using MoveMaker = void(Workshop&, std::vector<Move>&);
MoveMaker add_value_moves;
MoveMaker add_swaps;
MoveMaker add_reorderings;
MoveMaker add_shifts;
MoveMaker add_job_moves;
MoveMaker add_tour_moves;
MoveMaker add_ruin_and_recreate;

inline constexpr std::array kMoveMakers{add_value_moves, add_swaps,      add_reorderings,      add_shifts,
                                        add_job_moves,   add_tour_moves, add_ruin_and_recreate};

}  // namespace utvpi::detail::solver::local
