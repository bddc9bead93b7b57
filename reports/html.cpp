#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "reports/document.hpp"
#include "reports/format.hpp"
#include "reports/svg.hpp"

namespace radverify {
namespace {

constexpr const char* page_style = R"(
body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;
       max-width: 72rem; margin: 0 auto; padding: 1rem 1rem 3rem; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.25; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccc; }
p { max-width: 50rem; }
a { color: #005a9c; }
nav a { margin-right: 1rem; display: inline-block; })";

constexpr const char* block_style = R"(
pre { background: #f4f4f4; padding: .7rem; white-space: pre-wrap; }
.table { overflow-x: auto; margin: 1rem 0; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums;
        overflow-wrap: normal; }
th, td { padding: .25rem .7rem; text-align: left; vertical-align: top;
         border-bottom: 1px solid #e2e2e2; }
th { border-bottom-color: #555; vertical-align: bottom; }
th.number, td.number { text-align: right; }
td.number { white-space: nowrap; }
.good { color: #00634a; } .bad { color: #b3261e; font-weight: 600; } .doubtful { color: #8a5a00; }
.plots { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(min(28rem, 100%), 1fr)); }
figure { margin: 0; break-inside: avoid; }
figure svg { width: 100%; height: auto; }
figcaption { font-size: .8rem; text-align: right; }
)";

/// The class attribute of an element, if it needs one.
std::string class_of(Tone tone, bool number = false) {
  std::string names = std::array{"", "good", "bad", "doubtful"}.at(static_cast<std::size_t>(tone));
  if (number) names += names.empty() ? "number" : " number";
  return names.empty() ? "" : fmt::format(" class=\"{}\"", names);
}

struct HtmlWriter {
  std::size_t index;  ///< of the block: a heading's anchor

  std::string operator()(const Heading& heading) const {
    return fmt::format("<h{0} id=\"s{1}\">{2}</h{0}>\n", std::min(heading.level + 1, 6), index,
                       escape_markup(heading.text));
  }
  std::string operator()(const Paragraph& paragraph) const {
    return fmt::format("<p{}>{}</p>\n", class_of(paragraph.tone), escape_markup(paragraph.text));
  }
  std::string operator()(const Verbatim& verbatim) const {
    return fmt::format("<pre>{}</pre>\n", escape_markup(verbatim.text));
  }
  std::string operator()(const Plot& plot) const {
    const std::string links = fmt::format(
        R"(<figcaption><a href="{0}.svg">SVG</a> <a href="{0}.csv">CSV</a></figcaption>)",
        escape_markup(plot.file));
    return fmt::format("<figure>{}{}</figure>\n", to_svg(plot), plot.file.empty() ? "" : links);
  }
  std::string operator()(const TextTable& grid) const {
    std::string html = "<div class=\"table\"><table>\n<tr>";
    std::vector<bool> numeric;
    for (const std::string& column : grid.columns) {
      numeric.push_back(is_numeric(grid, numeric.size()));
      html += fmt::format("<th{}>{}</th>", class_of(Tone::plain, numeric.back()),
                          escape_markup(column));
    }
    for (const std::vector<Cell>& row : grid.rows) {
      html += "</tr>\n<tr>";
      for (std::size_t i = 0; i < row.size(); ++i) {
        html += fmt::format("<td{}>{}</td>", class_of(row[i].tone, numeric.at(i)),
                            escape_markup(row[i].text));
      }
    }
    return html + "</tr>\n</table></div>\n";
  }
};

/// Links to the sections, where there are enough of them to get lost in.
std::string contents(const Document& document) {
  std::string links;
  int sections = 0;
  for (std::size_t i = 0; i < document.blocks.size(); ++i) {
    const auto* heading = std::get_if<Heading>(&document.blocks[i]);
    if (heading == nullptr || heading->level > 1) continue;
    links += fmt::format("<a href=\"#s{}\">{}</a>\n", i, escape_markup(heading->text));
    ++sections;
  }
  return sections < 4 ? "" : "<nav>" + links + "</nav>\n";
}

std::string blocks_html(const Document& document) {
  std::string html;
  bool among_plots = false;
  for (std::size_t i = 0; i < document.blocks.size(); ++i) {
    const bool plot = std::holds_alternative<Plot>(document.blocks[i]);
    if (plot != among_plots) html += plot ? "<div class=\"plots\">\n" : "</div>\n";
    among_plots = plot;
    html += std::visit(HtmlWriter{i}, document.blocks[i]);
  }
  return html + (among_plots ? "</div>\n" : "");
}

}  // namespace

std::string to_html(const Document& document) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title>\n<style>{1}{2}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{3}{4}"
      "</body>\n</html>\n",
      escape_markup(document.title), page_style, block_style, contents(document),
      blocks_html(document));
}

std::string to_html_fragment(const Document& document) {
  return fmt::format(
      "<div class=\"radverify\"><style>.radverify {{ color: #1a1a1a; background: #fff; "
      "padding: .5rem; {}}}</style>\n<h3>{}</h3>\n{}</div>\n",
      block_style, escape_markup(document.title), blocks_html(document));
}

}  // namespace radverify
