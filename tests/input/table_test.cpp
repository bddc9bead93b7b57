#include "input/table.hpp"

#include <cmath>

#include "input/text.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

using testing::ElementsAre;

Table profile_table(const std::string& bytes, const std::string& columns = "") {
  return parse_table(bytes, "out.csv",
                     {.required = {"x", "E"}, .optional = {"t", "F", "T"}, .columns = columns});
}

void expect_the_profile(const std::string& bytes, const std::string& columns = "") {
  SCOPED_TRACE(bytes);
  const Table table = profile_table(bytes, columns);
  EXPECT_THAT(*table.find("x"), ElementsAre(-0.5, 2));
  EXPECT_THAT(*table.find("E"), ElementsAre(0.30517, 0.001));
}

std::string widened(const std::string& text, int before, int after) {
  std::string bytes;
  for (const char c : text) bytes += std::string(before, '\0') + c + std::string(after, '\0');
  return bytes;
}

TEST(Table, ReadsEveryEncodingAndLineEnd) {
  const std::string text = "x,E\r\n-0.5,0.30517\r\n2,0.001";
  expect_the_profile("\xEF\xBB\xBF" + text);
  expect_the_profile("\xFF\xFE" + widened(text, 0, 1));
  expect_the_profile("\xFE\xFF" + widened(text, 1, 0));
  expect_the_profile(widened(text, 0, 1));
  expect_the_profile(std::string("\xFF\xFE\0\0", 4) + widened(text, 0, 3));
  expect_the_profile("x,E\r-0.5,0.30517\r2,0.001\r");
  expect_the_profile("x [\xB5m],E\n-0.5,0.30517\n2,0.001\n");
  EXPECT_EQ(decode_text(std::string("\xFF\xFE\xB5\0\x3D\xD8\x00\xDE", 8), "f"), "\u00B5\U0001F600");
}

TEST(Table, ReadsFilesAsPeopleSaveThem) {
  for (const char* text : {
           "x;E\n-0,5;0,30517\n2;1,0E-3\n",
           "x\tE\n-0,5\t0,30517\n2\t0,001\n",
           "x,E\n\"-0,5\",\"0,30517\"\n2,\"0,001\"\n",
           "   x      E\n -0.5   0.30517\n  2.  \t 1.0D-3\n",
           "x, E\n-0.5, 0.30517\n+2, .001\n",
           "# x E\n-5.000000000000000000e-01 3.051700000000000000e-01\n2 1e-3\n",
           "# x,E\n-0.5 0.30517\n2 1e-3\n",
           "# x E\n# E against x, run 3\n-0.5 0.30517 # first\n# 1 1\n2 1e-3\n",
           "Run 3 at 200 cells\nt = 1.0\n2024\n\nx,E\n\n-0.5,0.30517\n,\n2,0.001\n\n",
           "Results,\ncells,200\nx,E\n-0.5,0.30517\n2,0.001\n",
           "e,X\n0.30517,-0.5\n0.001,2\n",
           "\"x (cm)\",\"Energy density [erg/cm3]\"\n-0.5,0.30517\n2,0.001\n",
           "x [cm]   E(x, t)\n-0.5 0.30517\n2 0.001\n",
           "x,E\ncm,erg/cm3\n-0.5,0.30517\n2,0.001\n",
           ",x,E\n0,-0.5,0.30517\n1,2,0.001\n",
           "model,mesh,note,x,E\nm1,fine,\"a, b\",-0.5,0.30517\nm1,fine,,2,0.001\n",
           "x,E,\n-0.5,0.30517,\n2,0.001,\n",
           "x,E\n-0.5,0.30517\nx,E\n2,0.001\n",
           "```csv\nx,E\n-0.5,0.30517\n2,0.001\n```\n",
           "| x | E |\n|---|---|\n| \u22120.5 | 0.30517 |\n| 2 | 0.001 |\n",
       }) {
    expect_the_profile(text);
  }
}

TEST(Table, TakesColumnsByOrderTitleOrNumber) {
  expect_the_profile("-0.5 7 0.30517\n2 7 0.001\n", "x,-,E");
  expect_the_profile("r u\n-0.5 0.30517\n2 0.001\n", "x,E");
  expect_the_profile("E,r,u\n7,-0.5,0.30517\n7,2,0.001\n", "x=r,E=u");
  expect_the_profile("x,u\n-0.5,0.30517\n2,0.001\n", "E=u");
  expect_the_profile("0.30517,7,-0.5\n0.001,7,2\n", "x=3,E=1");
  EXPECT_EQ(profile_table("x,T,E\n1,2,3\n", "t=T").find("T"), nullptr);
  expect_the_profile("Run 3\n-0.5 0.30517\n2 0.001\n", "x,E");
  EXPECT_REFUSED(profile_table("1 ****\n2 3\n", "x,E"), "out.csv:1: '****'");
  EXPECT_REFUSED(profile_table("1,2\n", "x,y"), "--columns x,y: 'y' is none of");
  EXPECT_REFUSED(profile_table("1,2,3\n", "x,E"), "3 fields, where the table has 2");
  EXPECT_REFUSED(profile_table("1,2\n", "x=1,E=3"), "no column 3");
  EXPECT_REFUSED(profile_table("x,E\n1,2\n", "F=q"), "no column 'q'");
}

TEST(Table, TellsTimeFromTemperature) {
  const Table table = profile_table("T,x,E,t\n5,0,0,6\n");
  EXPECT_THAT(*table.find("T"), ElementsAre(5));
  EXPECT_THAT(*table.find("t"), ElementsAre(6));
  EXPECT_NE(profile_table("TIME,x,E\n1,0,0\n").find("t"), nullptr);
  EXPECT_REFUSED(profile_table("T,X,E,T\n5,0,0,6\n"), "t is the time and T the temperature");
}

TEST(Table, NeverGuessesAndNeverDropsARow) {
  const std::vector<std::pair<std::string, std::string>> faults{
      {"", "out.csv: the file is empty"},
      {"x,E\n", "no rows of numbers"},
      {"1,2\n3,4\n", "--columns x,E"},
      {"x,U\n1,2\n", "out.csv:1: no column 'E' among 'x', 'U'"},
      {"x,E\n1,\n2,3\n", "out.csv:2: the cell of column E is empty"},
      {"x,E,F\n1,2,3\n2,3,\n", "out.csv:3: the cell of column F is empty"},
      {"x,E\n1,NaN\n2,3\n", "out.csv:2: 'NaN' in column E is not a finite number"},
      {"x,E\n1,2\n2,1e999\n", "not a finite number"},
      {"x E\n1 ******\n2 3\n", "out.csv:2: '******' in column E is not a number"},
      {"x,E\n1,#DIV/0!\n2,3\n", "out.csv:2: '#DIV/0!'"},
      {"x,E\n1,2\n#N/A,3\n", "out.csv:3: '#N/A'"},
      {"x,E\n0.5\n2,3\n", "out.csv:2: 1 fields"},
      {"x,E\n1,2\n3\n", "out.csv:3: 1 fields"},
      {"x,E\n0,5,1,5\n", "decimal commas need semicolons"},
      {"x;E\n1;1,234\n", "may mark decimals or thousands"},
      {"x;E\n1.000;1,25\n", "use one decimal mark"},
      {"x,E\n1,2\n2,\"3\n", "out.csv:3: a quote is never closed"},
      {"PK\3\4", "spreadsheet"},
      {std::string("x,E\n1,2\n\0\0\0", 11), "NUL"}};
  for (const auto& fault : faults) EXPECT_REFUSED(profile_table(fault.first), fault.second);
}

TEST(Table, KeepsGapsAndNanOnlyOnRequest) {
  EXPECT_EQ(profile_table("x,E,T\n1,2,\n3,4,\n").find("T"), nullptr);
  const Table table = parse_table(
      "x,E\nnan,\n1,2\n", "f",
      {.required = {"x"}, .optional = {"E"}, .keep_non_finite = true, .keep_gaps = true});
  EXPECT_THAT(*table.find("x"), ElementsAre(testing::IsNan(), 1));
  EXPECT_THAT(*table.find("E"), ElementsAre(testing::IsNan(), 2));
}

TEST(Table, SortsRowsAndRemembersTheirLines) {
  const ScratchFolder folder;
  Table table =
      read_table(folder.write("a.csv", "t,x\n2,1\n\n1,3\n1,2\n"), {.required = {"t", "x"}});
  table.sort_by({"t", "absent", "x"});
  EXPECT_THAT(*table.find("x"), ElementsAre(2, 3, 1));
  EXPECT_THAT(table.place(0), testing::EndsWith("a.csv:5"));
}

TEST(Number, IsReadWholeOrNotAtAll) {
  EXPECT_EQ(parse_number("0.1234567-100"), 0.1234567e-100);
  EXPECT_EQ(parse_number("1e-400"), 0);
  EXPECT_EQ(parse_number("-1.5d+2"), -150);
  for (const char* text : {"", "-", "+-1", "1.0.0", "1e", "0x10", "12abc", "2024-100", "1 2"}) {
    EXPECT_FALSE(parse_number(text)) << text;
  }
}

}  // namespace
}  // namespace radverify
