// Presolve on large models of awkward shapes. Its steps must grow about as the model does.
#include <gtest/gtest.h>

#include <array>

#include "engine/interruption.hpp"

#include "tests/solver/random/run.hpp"
#include "tests/solver/schedule_text.hpp"

namespace utvpi::testing {
namespace {

class LargeModel : public ScheduleText {
 public:
  using Names = std::vector<std::string>;

  explicit LargeModel(int size) : ScheduleText(1), size(size) {
    for (int task = 0; task < size; ++task) starts.push_back(integer(0, 100 * size));
  }

  static std::string list(const Names& names) {
    std::string text;
    for (const std::string& name : names) text += (text.empty() ? "" : ",") + name;
    return "[" + text + "]";
  }
  void machine(const Names& tasks, const std::string& duration = "30", Names presences = {}) {
    presences.resize(tasks.size(), "true");
    post("utvpi_disjunctive(", list(tasks), ",", list(Names(tasks.size(), duration)), ",", list(presences),
         ",false)");
  }
  void either_order(const std::string& a, const std::string& b, const std::string& gap,
                    const Names& unless = {}) {
    const std::string forth = guard_for(a, gap, 50, b, false);
    const std::string back = guard_for(b, gap, 50, a, false);
    post("bool_clause([", forth, ",", back, "],", list(unless), ")");
  }
  void small_machine() { machine({starts[0], starts[size / 3], starts[size / 2], starts[size - 1]}); }

  int size;
  Names starts;
};

void chain_of_free_durations(LargeModel& model) {
  for (int task = 1; task < model.size; ++task)
    model.post("int_lin_eq([1,1,-1],[", model.starts[task - 1], ",", model.integer(40, 49), ",",
               model.starts[task], "],0)");
  model.small_machine();
}

void gap_in_every_either_or(LargeModel& model) {
  for (int task = 0; task < model.size; ++task) {
    model.post("set_in(", model.starts[task], ",", 90 * task, "..", 90 * task + 600, ")");
    for (int other = std::max(0, task - 7); other < task; ++other)
      model.either_order(model.starts[task], model.starts[other], "objective");
  }
}

void task_on_every_machine(LargeModel& model) {
  for (int task = 2; task < model.size; task += 2)
    model.machine({model.starts[0], model.starts[task - 1], model.starts[task]});
}

void one_switch_for_every_order(LargeModel& model) {
  const std::string on = model.boolean();
  for (int task = 1; task < model.size; ++task) {
    model.either_order(model.starts[task], model.starts[task - 1], "0", {on});
    model.post("int_lin_le_imp([1,1,-1],[", model.starts[task], ",", model.integer(1, 9), ",",
               model.starts[0], "],0,", on, ")");
  }
}

void optional_tasks_with_one_start(LargeModel& model) {
  LargeModel::Names presences;
  for (int task = 0; task < model.size; ++task) presences.push_back(model.boolean());
  model.post("utvpi_cumulative(", LargeModel::list(LargeModel::Names(model.size, model.starts[0])), ",",
             LargeModel::list(LargeModel::Names(model.size, "5")), ",",
             LargeModel::list(LargeModel::Names(model.size, "2")), ",", LargeModel::list(presences), ",",
             model.size, ")");
}

void time_before_every_task(LargeModel& model) {
  for (int task = 1; task < model.size; ++task)
    model.post("int_lin_le([1,1,-1],[", model.starts[0], ",", model.integer(1, 9), ",", model.starts[task],
               "],0)");
  model.small_machine();
}

void many_parameters(LargeModel& model) {
  std::string gap;
  for (int task = 1; task < model.size; ++task) {
    if (task % 10 == 1) gap = model.integer(0, 20);
    if (task % 2 == 1)
      model.post("int_lin_le([1,1,-1],[", model.starts[task - 1], ",", gap, ",", model.starts[task], "],0)");
  }
  model.small_machine();
}

void one_of_many_precedences(LargeModel& model) {
  LargeModel::Names guards;
  for (int task = 1; task < model.size; ++task)
    guards.push_back(model.guard_for(model.starts[task], "0", 5, model.starts[task - 1], true));
  model.post("bool_clause(", LargeModel::list(guards), ",[])");
  model.small_machine();
}

void sum_of_all_starts(LargeModel& model) {
  LargeModel::Names ones(model.size, "1");
  LargeModel::Names delays;
  for (const std::string& start : model.starts) {
    delays.push_back(model.defined(0, 100 * model.size));
    model.post("int_max(", start, ",7,", delays.back(), ")");
  }
  ones.emplace_back("-100000");
  delays.emplace_back("objective");
  model.post("int_lin_le(", LargeModel::list(ones), ",", LargeModel::list(delays), ",0)");
  model.machine(model.starts);
}

void many_pairs_of_alike_machines(LargeModel& model) {
  std::string earlier = model.boolean();
  for (int task = 1; task < model.size; task += 2) {
    const std::array on{model.boolean(), model.boolean(), model.boolean(), model.boolean()};
    model.machine({model.starts[task - 1], model.starts[task]}, "30", {on[0], on[1]});
    model.machine({model.starts[task - 1], model.starts[task]}, "30", {on[2], on[3]});
    model.post("bool_not(", on[0], ",", on[2], ")");
    model.post("bool_clause([", on[1], ",", on[3], ",", earlier, "],[])");
    const std::string later = model.boolean();
    model.post("int_lin_le_imp([1,-1],[", model.starts[task], ",", model.starts[0], "],0,", later, ")");
    model.post("bool_clause([", later, "],[", std::exchange(earlier, later), "])");
  }
}

void one_duration_for_every_task(LargeModel& model) {
  const std::string duration = model.integer(1, 200);
  for (int task = 0; task < model.size; ++task) {
    const std::string slow = model.boolean();
    model.post("int_le_reif(100,", model.integer(0, 200), ",", slow, ")");
    model.post("int_le_imp(", 2 + task % 150, ",", duration, ",", slow, ")");
    model.post("int_lin_le([1,1,-1000],[", model.starts[task], ",", duration, ",objective],0)");
  }
  model.machine(model.starts, duration);
}

void many_permutations(LargeModel& model) {
  for (int task = 0; task + 3 < model.size; task += 4) {
    const LargeModel::Names places{model.integer(1, 4), model.integer(1, 4), model.integer(1, 4),
                                   model.integer(1, 4)};
    model.post("all_different_int(", LargeModel::list(places), ")");
    model.post("int_lin_le([3,-1],[", places[0], ",", model.starts[task], "],0)");
  }
  model.machine(model.starts);
}

struct ModelShape {
  const char* name;
  void (*write)(LargeModel&);
};

std::int64_t presolve_steps(const ModelShape& shape, int size) {
  constexpr std::int64_t kStepsPerCheck = 16;
  LargeModel model(size);
  shape.write(model);
  const std::string text = model.text("maximize");
  std::int64_t checks = 0;
  const detail::InterruptionScope scope([&] { return ++checks < 0; }, kStepsPerCheck);

  presolved(text);
  return checks;
}

TEST(Presolve, GrowsAboutLinearly) {
  constexpr int kSize = 500;
  for (const ModelShape& shape :
       {ModelShape{"chain", chain_of_free_durations}, ModelShape{"gap", gap_in_every_either_or},
        ModelShape{"hub", task_on_every_machine}, ModelShape{"switch", one_switch_for_every_order},
        ModelShape{"one start", optional_tasks_with_one_start}, ModelShape{"source", time_before_every_task},
        ModelShape{"clause", one_of_many_precedences}, ModelShape{"sum", sum_of_all_starts},
        ModelShape{"alike", many_pairs_of_alike_machines},
        ModelShape{"duration", one_duration_for_every_task}, ModelShape{"permutations", many_permutations},
        ModelShape{"parameters", many_parameters}}) {
    EXPECT_LT(presolve_steps(shape, 4 * kSize), 6 * presolve_steps(shape, kSize)) << shape.name;
  }
}

}  // namespace
}  // namespace utvpi::testing
