// A job shop on the Gecode extension.
//
// It reads the OR-Library format: the numbers of jobs and machines, then a line for each job with a machine
// (counted from 0) and a duration for each of its steps.
#include <gecode/minimodel.hh>
#include <utvpi/gecode.hpp>

#include "number_lines.hpp"
#include "scheduler.hpp"

namespace {

struct Step {
  int job;
  int machine;
  int duration;
};

struct Shop {
  int machines = 0;
  int horizon = 0;
  std::vector<Step> steps;  // job by job
};

Shop read_shop(const std::string& path) {
  NumberLines file(path);
  Shop shop;
  file.next_line("the numbers of jobs and machines");
  const int jobs = file.number("the number of jobs", 1, 1000);
  shop.machines = file.number("the number of machines", 1, 1000);
  file.expect_end_of_line("the numbers of jobs and machines");
  for (int job = 0; job < jobs; ++job) {
    const std::string name = "job " + std::to_string(job + 1);
    file.next_line(name);
    for (int step = 1; step <= shop.machines; ++step) {
      const std::string of_step = " of step " + std::to_string(step) + " of " + name;
      const int machine = file.number("the machine" + of_step, 0, shop.machines - 1);
      const int duration = file.number("the duration" + of_step, 0, kLongestHorizon);
      shop.horizon += duration;
      if (shop.horizon > kLongestHorizon) file.refuse("the durations add up to more than a billion");
      shop.steps.push_back({job, machine, duration});
    }
    file.expect_end_of_line("the last step of " + name);
  }
  file.expect_end_of_file("the last job");
  return shop;
}

class JobShop : public Gecode::IntMinimizeSpace {
 public:
  explicit JobShop(const Shop& shop)
      : shop_(shop),
        start_(*this, static_cast<int>(shop.steps.size()), 0, shop.horizon),
        makespan_(*this, 0, shop.horizon) {
    std::vector<Gecode::IntVarArgs> starts(shop.machines);
    std::vector<Gecode::IntArgs> durations(shop.machines);
    for (int i = 0; i < start_.size(); ++i) {
      const Step& step = shop.steps[i];
      const bool ends_job = (i + 1) % shop.machines == 0;
      utvpi::precedence(*this, start_[i], step.duration, ends_job ? makespan_ : start_[i + 1]);
      starts[step.machine] << start_[i];
      durations[step.machine] << step.duration;
    }
    Gecode::BoolVarArgs orders;
    for (int machine = 0; machine < shop.machines; ++machine) {
      orders << utvpi::disjunctive(*this, starts[machine], durations[machine]);
    }
    choices_ = orders.size();
    utvpi::branch_tightest(*this, orders);
    // Once all pairs are ordered, the earliest times are a schedule.
    Gecode::assign(*this, Gecode::IntVarArgs(start_) << makespan_, Gecode::INT_ASSIGN_MIN());
  }

  [[nodiscard]] Gecode::IntVar cost() const override { return makespan_; }
  [[nodiscard]] int choices() const { return choices_; }
  Gecode::Space* copy() override { return new JobShop(*this); }

  [[nodiscard]] Chart chart() const {
    Chart chart;
    for (int machine = 0; machine < shop_.machines; ++machine)
      chart.rows.push_back("machine " + std::to_string(machine));
    for (int i = 0; i < start_.size(); ++i) {
      const Step& step = shop_.steps[i];
      const int start = start_[i].val();
      chart.bars.push_back(
          {step.machine, step.job, "J" + std::to_string(step.job + 1), start, start + step.duration});
    }
    return chart;
  }

 private:
  JobShop(JobShop& other) : IntMinimizeSpace(other), shop_(other.shop_) {
    start_.update(*this, other.start_);
    makespan_.update(*this, other.makespan_);
  }

  const Shop& shop_;
  Gecode::IntVarArray start_;
  Gecode::IntVar makespan_;
  int choices_ = 0;
};

}  // namespace

int main(int argc, char** argv) { return run_scheduler<JobShop>(argc, argv, read_shop); }
