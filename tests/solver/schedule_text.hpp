// The FlatZinc of small schedules.
#pragma once

#include <random>
#include <sstream>
#include <string>

namespace utvpi::testing {

/// Writes FlatZinc. The objective is the first variable.
class ScheduleText {
 public:
  static constexpr int kHorizon = 150;

  explicit ScheduleText(unsigned seed) : random_(seed) {
    variables_ << "var 0..900: objective :: output_var;\n";
  }

  int between(int low, int high) { return low + static_cast<int>(random_() % (high - low + 1)); }
  std::string integer(int low = 0, int high = kHorizon) {
    return declare(std::to_string(low) + ".." + std::to_string(high));
  }
  std::string defined(int low, int high) {
    return declare(std::to_string(low) + ".." + std::to_string(high), " :: is_defined_var");
  }
  std::string boolean() { return declare("bool"); }

  template <class... Parts>
  void post(const Parts&... parts) {
    ((constraints_ << "constraint ") << ... << parts) << ";\n";
  }
  /// a + b + c <= d, if the guard holds.
  std::string guard_for(const std::string& a, const std::string& b, int c, const std::string& d,
                        bool reified) {
    std::string guard = boolean();
    post(reified ? "int_lin_le_reif" : "int_lin_le_imp", "([1,1,-1],[", a, ",", b, ",", d, "],", -c, ",",
         guard, ")");
    return guard;
  }
  [[nodiscard]] std::string text(const std::string& goal = "minimize") const {
    return variables_.str() + constraints_.str() + "solve " + goal + " objective;\n";
  }

 private:
  std::string declare(const std::string& domain, const char* annotation = "") {
    variables_ << "var " << domain << ": x" << count_ << annotation << ";\n";
    return "x" + std::to_string(count_++);
  }

  std::mt19937 random_;
  std::ostringstream variables_;
  std::ostringstream constraints_;
  int count_ = 0;
};

}  // namespace utvpi::testing
