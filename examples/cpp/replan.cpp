// Plans a factory, and plans it again after a machine breaks down. Each line of the output tells one step.
#include <iostream>
#include <string>
#include <utvpi/solver.hpp>
#include <vector>

namespace {

using namespace utvpi::solver;

constexpr Period kWeek{0, 120};
const std::vector<std::string> kMachines{"old lathe", "new lathe", "mill", "paint booth"};
enum Machine : std::uint8_t { OldLathe, NewLathe, Mill, Booth };

struct Option {
  Machine machine;
  int hours;
};

struct Order {
  std::string name;
  int promised;
  std::vector<std::vector<Option>> steps;
};

const std::vector<Order> kOrders{
    {"axles", 16, {{{OldLathe, 7}, {NewLathe, 4}}, {{Mill, 3}}, {{Booth, 2}}}},
    {"gears", 20, {{{Mill, 5}}, {{OldLathe, 8}, {NewLathe, 5}}, {{Booth, 3}}}},
    {"hubs", 20, {{{OldLathe, 6}, {NewLathe, 4}}, {{Mill, 4}}, {{Booth, 2}}}},
    {"rollers", 21, {{{OldLathe, 9}, {NewLathe, 6}}, {{Booth, 3}}}},
    {"shafts", 36, {{{Mill, 2}}, {{OldLathe, 8}, {NewLathe, 5}}, {{Mill, 3}}, {{Booth, 2}}}}};

class Factory {
 public:
  Factory() : on_machine_(kMachines.size()) {
    Expression total;
    for (const Order& order : kOrders) {
      Expression ready = 0;
      for (const std::vector<Option>& options : order.steps) {
        const Task step = add_step(options);
        solver_.add(ready <= step.start);
        ready = step.end();
      }
      // The promise is assumed, so that it can be blamed, and given up with no change to the model.
      promises_.push_back({solver_.add_bool(), static_cast<Id>(promises_.size())});
      solver_.add(ready <= order.promised, {.when = promises_.back().holds});
      total += ready;
    }
    for (const std::vector<Task>& tasks : on_machine_) solver_.add_machine(tasks);
    solver_.minimize(total);
  }

  /// Gives up promises, the latest first, until the others can be kept.
  Solution plan() {
    for (;;) {
      const Result result = solver_.solve({{.time = std::chrono::seconds(10)}, promises_});
      if (result.solution) {
        std::cout << "The orders take " << result.solution->objective() << " hours in all"
                  << (result.status == Status::Optimal ? ", which is the least.\n" : ".\n");
        return *result.solution;
      }
      if (result.status != Status::Infeasible) throw std::runtime_error("no plan was found in time");
      give_up_one_of(solver_.minimal_conflict().ids);
    }
  }

  /// Work that has begun stays as it is, unless the breakdown spoils it. Nothing else can start in the past.
  void break_down(Machine broken, Period repair, const Solution& plan) {
    std::cout << "The " << kMachines[broken] << " is down from hour " << repair.start << " to " << repair.end
              << ".\n";
    for (const Task& task : on_machine_[broken]) solver_.add_between_breaks(task, {repair});
    for (std::size_t machine = 0; machine < kMachines.size(); ++machine) {
      for (const Task& task : on_machine_[machine]) {
        const bool is_spoilt = machine == broken && plan[task.end()] > repair.start;
        if (plan[task.present] && plan[task.start] < repair.start && !is_spoilt) {
          solver_.add_clause({task.present});
          solver_.add(task.start == plan[task.start]);
        } else {
          solver_.add(task.start >= repair.start, {.when = task.present});
        }
      }
    }
  }

 private:
  Task add_step(const std::vector<Option>& options) {
    const Task step = solver_.add_task(solver_.add_int(1, kWeek.end), kWeek);
    std::vector<Task> ways;
    for (const auto [machine, hours] : options) {
      ways.push_back({step.start, hours, solver_.add_bool()});
      on_machine_[machine].push_back(ways.back());
    }
    solver_.add_alternative(step, ways);
    return step;
  }

  void give_up_one_of(const std::vector<Id>& conflict) {
    if (conflict.empty()) throw std::runtime_error("the orders do not fit into the week");
    std::cout << "These cannot all be on time:";
    for (const Id order : conflict) std::cout << " " << kOrders[order].name;
    std::cout << ". The " << kOrders[conflict.back()].name << " will be late.\n";
    std::erase_if(promises_, [&](const Assumption& promise) { return promise.id == conflict.back(); });
  }

  Solver solver_;
  std::vector<std::vector<Task>> on_machine_;
  std::vector<Assumption> promises_;
};

}  // namespace

int main() {
  try {
    Factory factory;
    factory.break_down(NewLathe, {5, 15}, factory.plan());
    factory.plan();
  } catch (const std::exception& error) {
    std::cerr << "replan: " << error.what() << "\n";
    return 1;
  }
}
