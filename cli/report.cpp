#include <fmt/format.h>

#include <filesystem>

#include "cli/commands.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"
#include "reports/files.hpp"
#include "reports/paper/paper_report.hpp"

namespace radverify {
namespace {

/// Before the work, not after it: the folder can be written, and its page is no one else's.
void prepare_folder(const std::filesystem::path& folder) {
  const std::string page = (folder / report_page).string();
  if (file_has_content(page) &&
      read_text(page, max_table_bytes).find(report_title) == std::string::npos) {
    throw InputError(
        fmt::format("will not replace {}, which is not a report; choose another --out", page));
  }
  for (const char* inner : {"plots", "data"}) {
    std::error_code error;
    std::filesystem::create_directories(folder / inner, error);
    if (error)
      throw InputError(
          fmt::format("cannot create {}: {}", (folder / inner).string(), error.message()));
    require_writable((folder / inner / report_page).string());
  }
  require_writable(page);
}

}  // namespace

int report_command(const Options& options, Console& console) {
  const std::filesystem::path folder = options.out;
  prepare_folder(folder);
  const PaperStudy paper = study_paper(paper_study_settings(options.full), console.progress());
  for (const ReportFile& file : report_files(paper, console.arguments())) {
    write_file((folder / file.path).string(), file.text);
  }
  Document answer = report_answer(paper);
  answer.add(Verbatim{"The report is " + (folder / report_page).string()});
  console.print(to_text(answer));
  return passed(paper.verdict()) ? exit_passed : exit_failed;
}

}  // namespace radverify
