// The page and the files of `radverify report`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "convergence/paper/paper_study.hpp"
#include "reports/document.hpp"

namespace radverify {

inline constexpr std::string_view report_title =
    "Moment closures against transport: a radverify report";
inline constexpr std::string_view report_page = "index.html";

struct ReportFile {
  std::string path;  ///< below the report's folder
  std::string text;
};

/// Each plot as SVG and CSV, the tables behind the page, and last the page itself.
/// `arguments` are those of the command that repeats it.
std::vector<ReportFile> report_files(const PaperStudy& paper,
                                     const std::vector<std::string>& arguments);

/// The page's opening, which is also what the terminal shows.
Document report_answer(const PaperStudy& paper);

}  // namespace radverify
