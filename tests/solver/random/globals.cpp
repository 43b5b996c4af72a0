// The model maker's global constraints, functions and annotations.
#include <algorithm>
#include <array>
#include <sstream>

#include "tests/solver/random/model_maker.hpp"

namespace utvpi::testing {
namespace {

std::int64_t occurrences(const Values& values, Exact wanted) {
  return std::count(values.begin(), values.end(), wanted);
}

bool differ(Values values) {
  std::sort(values.begin(), values.end());
  return std::adjacent_find(values.begin(), values.end()) == values.end();
}

}  // namespace

ModelMaker::Operands ModelMaker::integers(int least, int most) {
  int next = between(first_free_, integers_ - 1);
  return several(between(least, most), [&] {
    next = next + 1 < integers_ ? next + 1 : first_free_;
    return between(0, 7) == 0 ? integer() : variable(next);
  });
}

void ModelMaker::add_arithmetic() {
  const Operand x = integer();
  const Operand y = between(0, 2) == 0 ? constant(between(2, 3)) : integer();
  const Operand z = integer();
  const std::string three = x.text + "," + y.text + "," + z.text;
  switch (between(0, 2)) {
    case 0:
      return post("int_times", three, [=](const Values& v) { return x(v) * y(v) == z(v); });
    case 1:
      return post("int_div", three, [=](const Values& v) { return y(v) != 0 && x(v) / y(v) == z(v); });
    default:
      return post("int_mod", three, [=](const Values& v) { return y(v) != 0 && x(v) % y(v) == z(v); });
  }
}

void ModelMaker::add_lookup() {
  const Operands x = integers(3, 3);
  int step = 0;
  std::int64_t entry = shift();
  const auto next_entry = [&] {
    if (between(0, 2) == 0) step = between(-1, 1);
    return constant(entry = std::clamp<std::int64_t>(entry + step, entry / 16 * 16 - 2, entry / 16 * 16 + 5));
  };
  const auto is_at = [](const Operands& items, Exact index, Exact wanted, const Values& v) {
    return index >= 1 && index <= std::ssize(items) &&
           items[static_cast<std::size_t>(index - 1)](v) == wanted;
  };
  if (between(0, 2) == 0) {
    const Operands items = several(between(1, 9), next_entry);
    return post("array_int_element", x[0].text + "," + list(items) + "," + x[1].text,
                [=](const Values& v) { return is_at(items, x[0](v), x[1](v), v); });
  }
  if (between(0, 1) == 0) {
    const Operands cells = several(3 * between(1, 60), [&] { return constant(between(-1, 5)); });
    return post_controlled("table_int", list(x) + "," + list(cells), [=](const Values& v) {
      for (auto row = cells.begin(); row != cells.end(); row += 3) {
        if (evaluate({row, row + 3}, v) == evaluate(x, v)) return true;
      }
      return false;
    });
  }
  // As MiniZinc writes an access in two dimensions.
  const bool fixed = between(0, 2) != 0;
  const Operands cells = several(16, [&] { return fixed ? constant(between(-1, 5)) : integer(); });
  const std::string index = "h" + std::to_string(introduced_++);
  constraints_.push_back(
      {"var 1..16: " + index + " :: var_is_introduced;\n",
       "constraint set_in(" + x[1].text + ",0..3);\nconstraint int_lin_eq([4,1,-1],[" + x[0].text + "," +
           x[1].text + "," + index + "],-1);\nconstraint array_var_int_element(" + index + "," + list(cells) +
           "," + x[2].text + ");\n",
       [=](const Values& v) {
         return x[1](v) >= 0 && x[1](v) < 4 && is_at(cells, 4 * x[0](v) + x[1](v) + 1, x[2](v), v);
       }});
}

void ModelMaker::add_counting() {
  const Operands x = integers(2, 6);
  const Operand y = integer();
  const Operand z = integer();
  switch (between(0, 5)) {
    case 0:
      return post_controlled("count", list(x) + "," + y.text + "," + z.text,
                             [=](const Values& v) { return occurrences(evaluate(x, v), y(v)) == z(v); });
    case 1:
      return post("global_cardinality", list(x) + ",[0,1],[" + y.text + "," + z.text + "]",
                  [=](const Values& v) {
                    return occurrences(evaluate(x, v), 0) == y(v) && occurrences(evaluate(x, v), 1) == z(v);
                  });
    case 2:
      return post("nvalue", y.text + "," + list(x), [=](const Values& v) {
        const Values all = evaluate(x, v);
        return std::ssize(std::set(all.begin(), all.end())) == y(v);
      });
    case 3:
      return post("utvpi_all_different_except", list(x) + ",0", [=](const Values& v) {
        Values all = evaluate(x, v);
        std::erase(all, 0);
        return differ(all);
      });
    default:
      return post("all_different_int", list(x), [=](const Values& v) { return differ(evaluate(x, v)); });
  }
}

void ModelMaker::add_arrangement() {
  const int size = between(2, 4);
  const Operands x = integers(size, size);
  const Operands y = integers(size, size);
  if (between(0, 2) == 0) {
    return post("array_int_lt", list(x) + "," + list(y),
                [=](const Values& v) { return evaluate(x, v) < evaluate(y, v); });
  }
  const auto side = [&] { return between(0, 5) == 0 && !wide_ ? integer() : constant(between(1, 3)); };
  const Operands width = several(size, side);
  post_rectangles(x, width, y, several(size, side));
}

void ModelMaker::post_rectangles(const Operands& x, const Operands& width, const Operands& y,
                                 const Operands& height) {
  const int size = static_cast<int>(x.size());
  post("nooverlap", list(x) + "," + list(width) + "," + list(y) + "," + list(height), [=](const Values& v) {
    const auto before = [&](int i, int j) {
      return x[i](v) + width[i](v) <= x[j](v) || y[i](v) + height[i](v) <= y[j](v);
    };
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < i; ++j) {
        if (!before(i, j) && !before(j, i)) return false;
      }
    }
    return true;
  });
}

void ModelMaker::add_global() {
  (this->*pick(std::array{&ModelMaker::add_arithmetic, &ModelMaker::add_lookup, &ModelMaker::add_counting,
                          &ModelMaker::add_arrangement}))();
}

void ModelMaker::add_tour() {
  const int nodes = (integers_ - 1) / 2;
  const bool timed = between(0, 1) == 0;
  add_weighted_objective();
  Operands next;
  for (int node = 0; node < nodes; ++node) {
    next.push_back(variable(1 + node));
    set_range(1 + node, 0, nodes - 1);
    set_range(1 + nodes + node, between(0, 3), timed ? 4 * nodes : 9);
  }
  const bool whole = between(0, 1) == 0;
  post(whole ? "circuit" : "utvpi_subcircuit", "0," + list(next), [=](const Values& v) {
    std::set<Exact> moving;
    for (int node = 0; node < nodes; ++node) {
      if (whole || next[node](v) != node) moving.insert(node);
    }
    Exact node = moving.empty() ? 0 : *moving.begin();
    while (moving.erase(node) == 1) node = next[static_cast<std::size_t>(node)](v);
    return moving.empty() && differ(evaluate(next, v));
  });
  for (int from = 0; from < nodes; ++from) {
    const Operand own = variable(1 + nodes + from);
    for (int to = 0; to < nodes; ++to) {
      const Operand other = timed && from != to ? variable(1 + nodes + to) : own;
      const int length = from == to ? 9 : between(1, 6);
      const bool waits = timed && from != to;
      if (waits && to == 0) continue;
      const std::string taken = "h" + std::to_string(introduced_++);
      std::ostringstream text;
      text << "constraint int_eq_reif(" << next[from].text << "," << to << "," << taken
           << ");\nconstraint utvpi_le_imp(" << (waits ? "1," + own.text : "0,0") << ",-1," << other.text
           << "," << -length << "," << taken << ");\n";
      constraints_.push_back(
          {"var bool: " + taken + " :: var_is_introduced;\n", text.str(), [=](const Values& v) {
             return next[from](v) != to || (waits ? own(v) + length <= other(v) : length <= own(v));
           }});
    }
  }
}

std::string ModelMaker::annotation() {
  const Operands searched = integers(1, integers_);
  std::string text =
      ":: int_search(" + list(searched) + "," +
      pick(std::array{"input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence",
                      "most_constrained", "max_regret", "dom_w_deg", "impact", "random"}) +
      "," +
      pick(std::array{"indomain", "indomain_min", "indomain_max", "indomain_median", "indomain_middle",
                      "indomain_random", "indomain_split", "indomain_reverse_split", "indomain_split_random",
                      "indomain_interval", "outdomain_min", "outdomain_max", "outdomain_median",
                      "outdomain_random"}) +
      ") ";
  if (between(0, 2) == 0)
    text +=
        pick(std::array{":: restart_constant(2) ", ":: restart_luby(1) ", ":: restart_geometric(1.2,1) "});
  if (between(0, 2) == 0)
    text += ":: relax_and_reconstruct(" + list(searched) + "," + std::to_string(between(0, 100)) + ") ";
  if (between(0, 2) != 0) return text;
  const Operands hints = several(static_cast<int>(searched.size()), [&] { return constant(between(-1, 4)); });
  return text + ":: warm_start(" + list(searched) + "," + list(hints) + ") ";
}

}  // namespace utvpi::testing
