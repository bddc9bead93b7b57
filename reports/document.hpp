// What a command has to say, apart from how it is written. Every string is plain text: each
// writer escapes it, so users' names and messages appear as they were typed.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace radverify {

/// Colours text in HTML. The text must say the same without it.
enum class Tone { plain, good, bad, doubtful };

struct Heading {
  std::string text;
  int level = 1;  ///< 1 is a section of the document, 2 a subsection
};

struct Paragraph {
  std::string text;
  Tone tone = Tone::plain;
};

/// Text whose lines and spaces matter: a command, or a program's own message.
struct Verbatim {
  std::string text;
};

struct Cell {
  std::string text;
  Tone tone = Tone::plain;

  Cell(std::string content = "", Tone colour = Tone::plain)
      : text(std::move(content)), tone(colour) {}
  Cell(const char* content) : text(content) {}
};

/// Every row has one cell a column. Columns of numbers are aligned right.
struct TextTable {
  std::vector<std::string> columns;
  std::vector<std::vector<Cell>> rows;
};

enum class Stroke {
  line,
  markers,
  line_and_markers,
  reference,  ///< a line that the others are judged against
  guide,      ///< a faint line, such as the slope of an expected order
};

/// A point that is not finite, or not positive on a logarithmic axis, is a gap.
struct Series {
  std::string label;
  std::vector<double> x;
  std::vector<double> y;
  Stroke stroke = Stroke::line;
};

struct Axis {
  std::string label;  ///< with its unit
  bool logarithmic = false;
  std::optional<double> lower;  ///< without them, the range of the data
  std::optional<double> upper;
};

struct Plot {
  std::string title;
  Axis x;
  Axis y;
  std::vector<Series> series;
  /// If not empty, the page links to `file`.svg and `file`.csv, which the caller saves.
  std::string file;
  /// A square of values over the axes' limits, with x fastest, drawn in colour; or none.
  std::vector<double> map;
};

using Block = std::variant<Heading, Paragraph, Verbatim, TextTable, Plot>;

struct Document {
  std::string title;
  std::vector<Block> blocks;

  void add(Block block) { blocks.push_back(std::move(block)); }
  /// Adds the blocks of `other`, with its headings `deeper` levels down.
  void append(const Document& other, int deeper = 0);
};

/// For a terminal. Plots are left out.
std::string to_text(const Document& document);
/// GitHub's Markdown. Plots are left out.
std::string to_markdown(const Document& document);
/// One page that needs no script, network or other file. Neighbouring plots share a row.
std::string to_html(const Document& document);
/// The same to stand in another page, such as a notebook, whose style it leaves alone.
std::string to_html_fragment(const Document& document);
/// The points of a plot, in columns `series`, `x` and `y`.
std::string to_csv(const Plot& plot);

/// Text as it must stand in an element or attribute of HTML, SVG or XML. Bytes that XML forbids,
/// or that are not UTF-8, become U+FFFD.
std::string escape_markup(const std::string& text);

}  // namespace radverify
