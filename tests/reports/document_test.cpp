#include "reports/document.hpp"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "convergence/runs/process.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"
#include "reports/files.hpp"
#include "reports/format.hpp"
#include "reports/results.hpp"

namespace radverify {
namespace {

TEST(Document, TextAlignsNumbersRightAndWordsLeft) {
  const Document document{"Title", {TextTable{{"name", "value"}, {{"é", "1.5"}, {"longer", "-"}}}}};
  EXPECT_EQ(to_text(document), "Title\n\n  name    value\n  é         1.5\n  longer      -\n");
}

TEST(Document, UsersTextStaysTextInEveryFormat) {
  const std::string text = "<b>a|b</b> & \"c\"\x1b\xff";
  const Document document{
      text, {Heading{text}, Paragraph{text}, Verbatim{text}, TextTable{{text}, {{text}}}}};
  const std::string html = to_html(document);
  EXPECT_THAT(html, ::testing::Not(::testing::HasSubstr("<b>")));
  EXPECT_THAT(html, ::testing::HasSubstr(
                        "<td>&lt;b&gt;a|b&lt;/b&gt; &amp; &quot;c&quot;\uFFFD\uFFFD</td>"));
  EXPECT_THAT(to_markdown(document), ::testing::HasSubstr(R"(| \<b\>a\|b\</b\> \& "c")"));
  EXPECT_EQ(to_text(document).find('\x1b'), std::string::npos);
  EXPECT_EQ(csv_text("a,\"b\""), R"("a,""b""")");
}

TEST(Document, PrintableKeepsUnicodeAndReplacesWhatIsNot) {
  EXPECT_EQ(printable("σ ≤ 𝜇\r\n"), "σ ≤ 𝜇\n");
  for (const char* broken :
       {"\xc0\xaf", "\xed\xa0\x80", "\xe2\x82", "\xf4\x90\x80\x80", "\xef\xbf\xbf"}) {
    EXPECT_THAT(printable(broken), ::testing::StartsWith("\uFFFD"));
  }
}

TEST(Document, CsvNumbersReadBackExactly) {
  for (const double value : {0.30517, 0.1 + 0.2, 1e-300})
    EXPECT_EQ(parse_number(csv_number(value)), value);
  EXPECT_EQ(to_csv(Plot{.series = {{"a,b", {1, 2}, {0.5, NAN}}}}),
            "series,x,y\n\"a,b\",1,0.5\n\"a,b\",2,\n");
}

Refinements judged(std::vector<Level> levels) {
  Refinements refinements;
  Refinement& refinement = refinements.all.emplace_back();
  refinement.model = "a\xff<";
  refinement.studies.push_back({Field::energy, Norm::l1, 2, judge_orders(std::move(levels), {2})});
  return refinements;
}

TEST(Results, JsonIsValidWithNaNAndBrokenText) {
  const auto json =
      nlohmann::json::parse(to_json(judged({{1, INFINITY}, {0.5, NAN}}), {{"\xfe"}, 1}));
  EXPECT_EQ(json["format"], 1);
  EXPECT_EQ(json["studies"][0]["verdict"], "fail");
  EXPECT_TRUE(json["studies"][0]["observed_order"].is_null());
  EXPECT_TRUE(json["studies"][0]["levels"][0]["error"].is_null());
}

TEST(Results, JunitCountsAnInconclusiveStudyAsAFailure) {
  const std::string xml = to_junit(judged({{1, 1}, {0.5, 0.25}}));
  EXPECT_THAT(xml, ::testing::HasSubstr(R"(tests="1" failures="1" errors="0")"));
  EXPECT_THAT(xml, ::testing::HasSubstr("name=\"a\uFFFD&lt;: E, l1\""));
  EXPECT_THAT(xml, ::testing::HasSubstr(R"(<failure type="inconclusive")"));
}

TEST(Results, ABaselineReadsBackExactly) {
  const TemporaryFolder folder;
  const Baseline baseline{{"a \"b\"\\.c\n", {{"E, l1", 0.1 + 0.2}, {"whole", 3}}}, {"none", {}}};
  write_file(folder.file("base.toml"), to_toml(baseline));
  EXPECT_EQ(read_baseline(folder.file("base.toml")), baseline);
}

TEST(Files, AreReplacedWholeThroughLinksAndKeepTheirPermissions) {
  const TemporaryFolder folder;
  const std::string file = folder.file("file");
  write_file(file, "old");
  chmod(file.c_str(), 0640);
  std::filesystem::create_hard_link(file, folder.file("reader"));
  std::filesystem::create_symlink(file, folder.file("link"));
  require_writable(folder.file("new"));
  write_file(folder.file("link"), "new");
  EXPECT_EQ(read_text(file, 100), "new");
  EXPECT_EQ(read_text(folder.file("reader"), 100), "old");  // the old file was never written to
  EXPECT_EQ(std::filesystem::status(file).permissions(), std::filesystem::perms{0640});
  EXPECT_EQ(std::ranges::distance(std::filesystem::directory_iterator(folder.file(""))), 3);
  EXPECT_TRUE(same_file(folder.file("link"), folder.file("./file")));
}

TEST(Files, AFolderOrAMissingOneIsRefused) {
  const TemporaryFolder folder;
  EXPECT_THROW(require_writable(folder.file("")), InputError);
  EXPECT_THROW(require_writable(folder.file("missing/file")), InputError);
  EXPECT_THROW(require_writable(folder.file("missing/")), InputError);
}

}  // namespace
}  // namespace radverify
