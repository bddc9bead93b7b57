#include "reports/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>

#include "reports/format.hpp"

namespace radverify {
namespace {

constexpr std::size_t terminal_width = 100;

std::size_t shown_width(const std::string& text) {
  return std::ranges::count_if(text, [](char byte) { return (byte & 0xc0) != 0x80; });
}

std::string wrapped(const std::string& text) {
  std::istringstream words(text);
  std::string result;
  std::size_t width = 0;
  for (std::string word; words >> word; width += shown_width(word)) {
    if (width > 0) {
      const bool fits = width + 1 + shown_width(word) <= terminal_width;
      result += fits ? ' ' : '\n';
      width = fits ? width + 1 : 0;
    }
    result += word;
  }
  return result + '\n';
}

std::string indented(const std::string& text) {
  std::istringstream lines(text);
  std::string result;
  for (std::string line; std::getline(lines, line);) result += "    " + line + '\n';
  return result;
}

std::string escape_markdown(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("\\`*_[]<>|&#~$").find(letter) != std::string_view::npos) result += '\\';
    result += letter == '\n' ? ' ' : letter;
  }
  return result;
}

struct TextWriter {
  std::string operator()(const Heading& heading) const {
    if (heading.level > 1) return heading.text + '\n';
    return heading.text + '\n' + std::string(shown_width(heading.text), '-') + '\n';
  }
  std::string operator()(const Paragraph& paragraph) const { return wrapped(paragraph.text); }
  std::string operator()(const Verbatim& verbatim) const { return indented(verbatim.text); }
  std::string operator()(const Plot&) const { return ""; }
  std::string operator()(const TextTable& grid) const {
    std::vector<std::string> lines(grid.rows.size() + 1);
    for (std::size_t column = 0; column < grid.columns.size(); ++column) {
      const auto text = [&](std::size_t line) -> const std::string& {
        return line == 0 ? grid.columns[column] : grid.rows[line - 1].at(column).text;
      };
      std::size_t width = 0;
      for (std::size_t i = 0; i < lines.size(); ++i) width = std::max(width, shown_width(text(i)));
      const bool right = is_numeric(grid, column);
      for (std::size_t i = 0; i < lines.size(); ++i) {
        const std::string padding(width - shown_width(text(i)), ' ');
        lines[i] += "  " + (right ? padding + text(i) : text(i) + padding);
      }
    }
    std::string result;
    for (const std::string& line : lines) {
      result += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return result;
  }
};

struct MarkdownWriter {
  std::string operator()(const Heading& heading) const {
    return std::string(heading.level + 1, '#') + ' ' + escape_markdown(heading.text) + '\n';
  }
  std::string operator()(const Paragraph& paragraph) const {
    return escape_markdown(paragraph.text) + '\n';
  }
  std::string operator()(const Verbatim& verbatim) const { return indented(verbatim.text); }
  std::string operator()(const Plot&) const { return ""; }
  std::string operator()(const TextTable& grid) const {
    std::string result = "|";
    std::string rule = "|";
    for (std::size_t column = 0; column < grid.columns.size(); ++column) {
      result += ' ' + escape_markdown(grid.columns[column]) + " |";
      rule += is_numeric(grid, column) ? "--:|" : "---|";
    }
    result += '\n' + rule + '\n';
    for (const std::vector<Cell>& row : grid.rows) {
      for (const Cell& cell : row) {
        result += fmt::format("| {0}{1}{0} ", cell.tone == Tone::bad ? "**" : "",
                              escape_markdown(cell.text));
      }
      result += "|\n";
    }
    return result;
  }
};

template <class Writer>
std::string write_blocks(std::string text, const Document& document) {
  for (const Block& block : document.blocks) {
    const std::string part = std::visit(Writer{}, block);
    if (!part.empty()) text += (text.empty() ? "" : "\n") + part;
  }
  return printable(text);
}

}  // namespace

void Document::append(const Document& other, int deeper) {
  for (Block block : other.blocks) {
    if (auto* heading = std::get_if<Heading>(&block)) heading->level += deeper;
    add(std::move(block));
  }
}

std::string to_text(const Document& document) {
  return write_blocks<TextWriter>(document.title.empty() ? "" : document.title + '\n', document);
}

std::string to_markdown(const Document& document) {
  return write_blocks<MarkdownWriter>("# " + escape_markdown(document.title) + '\n', document);
}

std::string to_csv(const Plot& plot) {
  std::string text = "series,x,y\n";
  for (const Series& series : plot.series) {
    for (std::size_t i = 0; i < series.x.size(); ++i) {
      text += fmt::format("{},{},{}\n", csv_text(series.label), csv_number(series.x[i]),
                          csv_number(series.y.at(i)));
    }
  }
  return text;
}

std::string escape_markup(const std::string& text) {
  std::string result;
  for (const char letter : printable(text)) {
    switch (letter) {
      case '&':
        result += "&amp;";
        break;
      case '<':
        result += "&lt;";
        break;
      case '>':
        result += "&gt;";
        break;
      case '"':
        result += "&quot;";
        break;
      case '\'':
        result += "&#39;";
        break;
      default:
        result += letter;
    }
  }
  return result;
}

}  // namespace radverify
