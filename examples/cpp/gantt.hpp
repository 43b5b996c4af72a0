// A schedule as bars in rows, and as an SVG Gantt chart.
#pragma once

#include <algorithm>
#include <array>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

struct Bar {
  int row;
  int colour;
  std::string label;
  int start;
  int end;
};

struct Chart {
  std::vector<std::string> rows;
  std::vector<Bar> bars;
  std::vector<std::pair<int, int>> breaks = {};  // shaded in all rows
};

/// Escapes markup, and replaces what XML cannot hold: control characters and bytes that are not UTF-8.
inline std::string xml_text(const std::string& text) {
  std::string escaped;
  for (std::size_t i = 0; i < text.size();) {
    const auto first = static_cast<unsigned char>(text[i++]);
    const int more = first >= 0xF0 ? 3 : first >= 0xE0 ? 2 : first >= 0xC0 ? 1 : 0;
    unsigned code = more == 0 ? first : first & (0x7FU >> (more + 1));
    int read = 0;
    for (; read < more && i < text.size() && (text[i] & 0xC0) == 0x80; ++read)
      code = code << 6 | (text[i++] & 0x3F);
    const bool valid = read == more && (more > 0 || first < 0x80) && code >= 0x20 && code <= 0x10FFFF &&
                       (code < 0xD800 || code > 0xDFFF) && code != 0xFFFE && code != 0xFFFF;
    const bool plain = code < 0x7F && code != '<' && code != '>' && code != '&';
    escaped += valid && plain ? std::string(1, static_cast<char>(code))
                              : "&#" + std::to_string(valid ? code : 0xFFFD) + ";";
  }
  return escaped;
}

/// 1, 2 or 5 times a power of ten, for at most about ten ticks.
inline long long tick_step(int length) {
  for (long long power = 1;; power *= 10) {
    for (const int digit : {1, 2, 5}) {
      if (digit * power * 11 >= length) return digit * power;
    }
  }
}

inline void write_svg(std::ostream& svg, const Chart& chart, const std::string& title) {
  constexpr std::array kColours = {"#8ab8e6", "#f5b971", "#8fd19e", "#f09a9a", "#c3aee6",
                                   "#d9bfa0", "#f2b5d9", "#c4c9cf", "#dede7e", "#86d8dc"};
  constexpr int kWidth = 900;
  constexpr int kLeft = 100;
  constexpr int kTop = 48;
  const int row_height = chart.rows.size() > 20 ? 20 : 32;
  const int bottom = kTop + row_height * static_cast<int>(chart.rows.size());
  int length = 1;
  for (const Bar& bar : chart.bars) length = std::max(length, bar.end);
  const auto x = [length](long long time) { return kLeft + (kWidth - kLeft - 40.0) * time / length; };
  const auto text = [&svg](double at_x, int at_y, const char* style, const std::string& words) {
    svg << "<text x='" << at_x << "' y='" << at_y << "' " << style << ">" << xml_text(words) << "</text>\n";
  };

  svg << "<svg xmlns='http://www.w3.org/2000/svg' width='" << kWidth << "' height='" << bottom + 52
      << "' font-family='sans-serif' font-size='12' fill='#222'>\n<rect width='100%' height='100%' "
         "fill='white'/>\n";
  text(kLeft, 28, "font-size='16' font-weight='bold'", title);
  for (const auto& [start, end] : chart.breaks) {
    if (start >= length) continue;
    svg << "<path d='M" << x(start) << " " << kTop << "H" << x(std::min(end, length)) << "V" << bottom << "H"
        << x(start) << "z' fill='#eee'/>\n";
  }
  for (long long time = 0; time <= length; time += tick_step(length)) {
    svg << "<path d='M" << x(time) << " " << kTop << "V" << bottom + 4 << "' stroke='#ddd'/>\n";
    text(x(time), bottom + 18, "text-anchor='middle'", std::to_string(time));
  }
  text((x(0) + x(length)) / 2, bottom + 40, "text-anchor='middle' fill='#666'", "time");
  for (int row = 0; row < std::ssize(chart.rows); ++row) {
    text(kLeft - 10, kTop + row * row_height + row_height / 2 + 4, "text-anchor='end'", chart.rows[row]);
  }
  for (const Bar& bar : chart.bars) {
    const int top = kTop + bar.row * row_height;
    const double width = std::max(1.0, x(bar.end) - x(bar.start));
    svg << "<rect x='" << x(bar.start) << "' y='" << top + 3 << "' width='" << width << "' height='"
        << row_height - 6 << "' fill='" << kColours[bar.colour % kColours.size()]
        << "' stroke='#555' stroke-width='0.5'><title>" << xml_text(chart.rows[bar.row] + " " + bar.label)
        << ": " << bar.start << " to " << bar.end << "</title></rect>\n";
    if (width >= 7.5 * static_cast<double>(bar.label.size()) + 2) {
      text(x(bar.start) + width / 2, top + row_height / 2 + 4, "text-anchor='middle'", bar.label);
    }
  }
  svg << "</svg>\n";
}
