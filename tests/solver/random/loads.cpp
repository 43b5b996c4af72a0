// Models whose bounds come from the load of a resource.
#include <algorithm>
#include <array>

#include "tests/solver/random/model_maker.hpp"

namespace utvpi::testing {

void ModelMaker::add_due_dates(int jobs) {
  const int origin = pick(std::array{0, 0, -10});
  Operands start;
  Operands duration;
  Operands terms{variable(0)};
  Operands weights{constant(-1)};
  set_range(0, -200, 600);
  first_free_ = 1;
  for (int job = 1; job <= jobs; ++job) {
    set_range(job, origin + between(0, 3), origin + between(12, 22));
    set_range(jobs + job, 0, 25);
    const Operand own = start.emplace_back(variable(job));
    duration.push_back(constant(between(1, 4)));
    const Operand cost = variable(jobs + job);
    const int due = origin + between(2, 7);
    const int kind = between(0, 4);
    terms.push_back(kind == 0 ? own : cost);
    weights.push_back(constant(kind == 0 ? between(-1, 2) : between(1, 3)));
    // Late by how much, early too, or late at all.
    for (const int sign : {1, -1}) {
      if (kind == 0 || (sign < 0 && kind != 2)) continue;
      const int slope = kind == 3 ? 30 : 1;
      post("int_lin_le",
           list({constant(sign), constant(-slope)}) + "," + list({own, cost}) + "," +
               std::to_string(sign * due),
           [=](const Values& v) { return sign * (own(v) - due) <= slope * cost(v); });
    }
  }
  post("int_lin_eq", list(weights) + "," + list(terms) + ",0", [=](const Values& v) {
    Exact sum = 0;
    for (std::size_t i = 0; i < terms.size(); ++i) sum += weights[i].number * terms[i](v);
    return sum == 0;
  });
  const int capacity = between(1, 3);
  post_cumulative(start, duration, several(jobs, [&] { return constant(between(1, capacity)); }),
                  Operands(jobs, {false, 1, "true"}), constant(capacity));
}

// Most models have a flaw, which tells two machines apart.
void ModelMaker::add_parallel_machines(int jobs, int machines) {
  enum Flaw : std::uint8_t { kSlower, kNarrower, kOptional, kLater, kLarger, kFlaws };
  const int flaw = between(0, 2 * kFlaws - 1);
  const bool own_starts = between(0, 1) == 0 || flaw == kNarrower;
  const int horizon = between(9, 16);
  for (int number = 0; number <= jobs; ++number) set_range(number, between(0, 1), horizon);
  first_free_ = 1;
  std::vector<Operands> start(machines);
  std::vector<Operands> duration(machines);
  std::vector<Operands> present(machines);
  for (int job = 0; job < jobs; ++job) {
    const Operand begin = variable(1 + job);
    const Operand choice = variable(1 + jobs + job);
    const int length = between(1, 5);
    const int reach = length + between(0, 1);
    const int odd_machine = between(0, 1) == 0 ? between(0, machines - 1) : -1;
    set_range(1 + jobs + job, 0, machines - (flaw == kOptional && odd_machine >= 0 ? 0 : 1));
    post("utvpi_le", "1," + begin.text + ",-1,v0," + std::to_string(-reach),
         [=](const Values& v) { return begin(v) + reach <= v[0]; });
    for (int machine = 0; machine < machines; ++machine) {
      const bool odd = machine == odd_machine;
      const int option = job * machines + machine;
      const Operand on = present[machine].emplace_back(variable(integers_ + option));
      const Operand own = start[machine].emplace_back(own_starts ? variable(1 + 2 * jobs + option) : begin);
      set_range(1 + 2 * jobs + option, 0, !own_starts ? 0 : odd && flaw == kNarrower ? 2 : horizon);
      duration[machine].push_back(constant(length + (odd && flaw == kSlower ? 2 : 0)));
      post("int_eq_reif", choice.text + "," + std::to_string(machine) + "," + on.text,
           [=](const Values& v) { return (choice(v) == machine) == (on(v) == 1); });
      if (own_starts) {
        post("int_eq_imp", own.text + "," + begin.text + "," + on.text,
             [=](const Values& v) { return on(v) == 0 || own(v) == begin(v); });
        post("int_eq_imp", own.text + ",0,h" + std::to_string(introduced_),
             [=](const Values& v) { return on(v) == 1 || own(v) == 0; });
        const std::string absent = "h" + std::to_string(introduced_++);
        constraints_.back().declarations = "var bool: " + absent + " :: var_is_introduced;\n";
        constraints_.back().text += "constraint bool_clause([" + on.text + "," + absent + "],[]);\n";
      }
      if (odd && flaw == kLater)
        post("int_le_imp", "4," + begin.text + "," + on.text,
             [=](const Values& v) { return on(v) == 0 || begin(v) >= 4; });
    }
  }
  for (int machine = 0; machine < machines; ++machine) {
    post_cumulative(start[machine], duration[machine], Operands(jobs, constant(1)), present[machine],
                    constant(flaw == kLarger && machine == 1 ? 2 : 1));
  }
}

void ModelMaker::add_project(int tasks) {
  for (int number = 0; number <= tasks; ++number) set_range(number, 0, 3 * tasks);
  first_free_ = 1;
  int next = 1;
  const Operands start = several(tasks, [&] { return variable(next++); });
  const Operands duration = several(tasks, [&] { return constant(between(1, 4)); });
  const auto precede = [&](const Operand& first, const Operand& second, std::int64_t lag) {
    post("utvpi_le", "1," + first.text + ",-1," + second.text + "," + std::to_string(-lag),
         [=](const Values& v) { return first(v) + lag <= second(v); });
  };
  for (int task = 0; task < tasks; ++task) {
    precede(start[task], variable(0), duration[task].number);
    if (task + 1 == tasks || between(0, 1) == 0) continue;
    const Operand& later = start[between(task + 1, tasks - 1)];
    precede(start[task], later, duration[task].number - between(0, 1));
    if (between(0, 2) == 0) precede(later, start[task], -between(4, 8));
  }
  for (int count = between(1, 3); count > 0; --count) {
    post_cumulative(start, duration, several(tasks, [&] { return constant(between(0, 4)); }),
                    several(tasks,
                            [&] {
                              return between(0, 15) == 0 ? boolean() : Operand{false, 1, "true"};
                            }),
                    constant(between(4, 6)));
  }
}

void ModelMaker::add_modes(int tasks) {
  enum Part : std::uint8_t { kStart, kMode, kDuration, kDemand, kOtherDemand, kCost, kParts };
  const int modes = between(2, 3);
  set_range(0, 0, 4 * tasks);
  first_free_ = 1;
  std::array<Operands, kParts> parts;
  for (int index = 0; index < tasks * kParts; ++index) {
    const int part = index % kParts;
    const Operand own = parts.at(part).emplace_back(variable(1 + index));
    set_range(1 + index, part == kMode ? 1 : 0, part == kStart ? 4 * tasks : part == kMode ? modes : 5);
    if (part <= kMode) continue;
    const Operand mode = parts[kMode].back();
    const Operands table = several(modes, [&] { return constant(between(0, 5) == 0 ? 0 : between(1, 5)); });
    post("array_int_element", mode.text + "," + list(table) + "," + own.text,
         [=](const Values& v) { return own(v) == table[static_cast<std::size_t>(mode(v)) - 1].number; });
  }
  for (int task = 0; task < tasks; ++task) {
    const auto precede = [&](const Operand& later) {
      post_at_most({constant(1), constant(1), constant(-1)},
                   {parts[kStart][task], parts[kDuration][task], later}, 0);
    };
    if (between(0, 19) != 0) precede(variable(0));
    if (task + 1 < tasks && between(0, 3) == 0) precede(parts[kStart][between(task + 1, tasks - 1)]);
  }
  for (const Part demand : {kDemand, kOtherDemand}) {
    post_cumulative(parts[kStart], parts[kDuration], parts.at(demand), Operands(tasks, {false, 1, "true"}),
                    constant(between(4, 6)));
  }
  post_at_most(Operands(tasks, constant(1)), parts[kCost], between(2 * tasks, 3 * tasks));
}

}  // namespace utvpi::testing
