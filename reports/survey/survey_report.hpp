// The page and the files of `radverify report`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "convergence/survey/survey.hpp"
#include "reports/document.hpp"

namespace radverify {

inline constexpr std::string_view survey_title =
    "Moment closures against transport: a radverify report";
inline constexpr std::string_view survey_page = "index.html";

struct ReportFile {
  std::string path;  ///< below the report's folder
  std::string text;
};

/// Each plot as SVG and CSV, the tables behind the page, and last the page itself.
/// `arguments` are those of the command that repeats it.
std::vector<ReportFile> survey_files(const WholeSurvey& survey,
                                     const std::vector<std::string>& arguments);

/// The page's opening, which is also what the terminal shows.
Document survey_answer(const WholeSurvey& survey);

}  // namespace radverify
