// A project with minimum and maximum time lags and renewable resources (RCPSP/max), on the Gecode extension.
//
// It reads ProGen/max's .sch format, with one mode: the numbers of tasks and resources; a line for each task
// with its successors and their lags; a line for each with its duration and demands; and the capacities. The
// first and last task stand for the start and end of the project, and are not counted in the first line.
#include <gecode/minimodel.hh>
#include <utvpi/gecode.hpp>

#include "number_lines.hpp"
#include "scheduler.hpp"

namespace {

struct Task {
  std::vector<int> successors;
  std::vector<int> lags;  // from start to start; a negative one is a maximum lag the other way
  int duration = 0;
  std::vector<int> demands;
};

struct Project {
  std::vector<Task> tasks;
  std::vector<int> capacities;
  int horizon = 0;

  [[nodiscard]] bool exclude_each_other(const Task& a, const Task& b) const {
    bool clash = false;
    for (std::size_t r = 0; r < capacities.size(); ++r) clash |= a.demands[r] + b.demands[r] > capacities[r];
    return clash && a.duration > 0 && b.duration > 0;
  }
};

Project read_project(const std::string& path) {
  constexpr int kMostUnits = 1'000'000;
  NumberLines file(path);
  file.next_line("the numbers of tasks and resources");
  const int tasks = file.number("the number of tasks", 0, 10000) + 2;
  const int resources = file.number("the number of resources", 0, 1000);
  while (!file.at_end_of_line()) file.number("the number of non-renewable resources", 0, 0);

  const auto begin_task = [&file](int index, const std::string& what) {
    std::string of_task = " of task " + std::to_string(index);
    file.next_line(what + of_task);
    file.number("the task's number", index, index);
    file.number("the mode" + of_task, 1, 1);
    return of_task;
  };
  Project project;
  project.tasks.resize(tasks);
  for (int i = 0; i < tasks; ++i) {
    Task& task = project.tasks[i];
    const std::string of_task = begin_task(i, "the successors");
    task.successors.resize(file.number("the number of successors" + of_task, 0, tasks));
    task.lags.resize(task.successors.size());
    for (int& successor : task.successors) successor = file.number("a successor" + of_task, 0, tasks - 1);
    for (int& lag : task.lags) lag = file.number("a lag" + of_task, -kLongestHorizon, kLongestHorizon);
    file.expect_end_of_line("the lags" + of_task);
  }
  for (int i = 0; i < tasks; ++i) {
    Task& task = project.tasks[i];
    const std::string of_task = begin_task(i, "the duration");
    task.duration = file.number("the duration" + of_task, 0, kLongestHorizon);
    task.demands.resize(resources);
    for (int& demand : task.demands) demand = file.number("a demand" + of_task, 0, kMostUnits);
    file.expect_end_of_line("the demands" + of_task);
    int reach = task.duration;
    for (const int lag : task.lags) reach = std::max(reach, lag);
    project.horizon += reach;
    if (project.horizon > kLongestHorizon)
      file.refuse("the durations and lags add up to more than a billion");
  }
  if (resources > 0) file.next_line("the capacities");
  project.capacities.resize(resources);
  for (int& capacity : project.capacities) capacity = file.number("a capacity", 0, kMostUnits);
  file.expect_end_of_line("the capacities");
  file.expect_end_of_file("the capacities");
  return project;
}

class Schedule : public Gecode::IntMinimizeSpace {
 public:
  explicit Schedule(const Project& project)
      : project_(project), start_(*this, static_cast<int>(project.tasks.size()), 0, project.horizon) {
    const std::vector<Task>& tasks = project.tasks;
    Gecode::rel(*this, start_[0], Gecode::IRT_EQ, 0);
    Gecode::BoolVarArgs orders;
    for (int i = 0; i < start_.size(); ++i) {
      for (std::size_t k = 0; k < tasks[i].successors.size(); ++k) {
        utvpi::precedence(*this, start_[i], tasks[i].lags[k], start_[tasks[i].successors[k]]);
      }
      if (i + 1 < start_.size()) utvpi::precedence(*this, start_[i], tasks[i].duration, makespan());
      for (int j = 0; j < i; ++j) {
        if (!project.exclude_each_other(tasks[i], tasks[j])) continue;
        orders << utvpi::disjunctive(*this, {start_[i], start_[j]}, {tasks[i].duration, tasks[j].duration});
      }
    }
    for (std::size_t resource = 0; resource < project.capacities.size(); ++resource) post_resource(resource);
    choices_ = orders.size() + start_.size();
    utvpi::branch_tightest(*this, orders);
    Gecode::branch(*this, start_, Gecode::INT_VAR_MIN_MIN(), Gecode::INT_VAL_SPLIT_MIN());
  }

  [[nodiscard]] Gecode::IntVar cost() const override { return makespan(); }
  [[nodiscard]] int choices() const { return choices_; }
  Gecode::Space* copy() override { return new Schedule(*this); }

  [[nodiscard]] Chart chart() const {
    Chart chart;
    for (int i = 1; i + 1 < start_.size(); ++i) {
      const Task& task = project_.tasks[i];
      chart.rows.push_back("task " + std::to_string(i));
      chart.bars.push_back({i - 1, 0, "", start_[i].val(), start_[i].val() + task.duration});
    }
    return chart;
  }

 private:
  Schedule(Schedule& other) : IntMinimizeSpace(other), project_(other.project_) {
    start_.update(*this, other.start_);
  }

  [[nodiscard]] Gecode::IntVar makespan() const { return start_[start_.size() - 1]; }

  void post_resource(std::size_t resource) {
    Gecode::IntVarArgs starts;
    Gecode::IntArgs durations;
    Gecode::IntArgs demands;
    for (int i = 0; i < start_.size(); ++i) {
      const Task& task = project_.tasks[i];
      if (task.duration == 0 || task.demands[resource] == 0) continue;
      starts << start_[i];
      durations << task.duration;
      demands << task.demands[resource];
    }
    if (starts.size() > 0)
      Gecode::cumulative(*this, project_.capacities[resource], starts, durations, demands);
  }

  const Project& project_;
  Gecode::IntVarArray start_;
  int choices_ = 0;
};

}  // namespace

int main(int argc, char** argv) { return run_scheduler<Schedule>(argc, argv, read_project); }
