// Files as codes write them. Each is made up here, in the layout of the code that it names.
#include <fmt/format.h>

#include <cmath>

#include "input/error_tables.hpp"
#include "input/table.hpp"
#include "tests/support.hpp"

namespace radverify {
namespace {

using testing::ElementsAre;

TableRequest fields_request(const std::string& columns = "") {
  return {.required = {"x", "E"},
          .optional = {"t", "F", "T"},
          .columns = columns,
          .constants = {{"a", 2}, {"c", 10}}};
}

Table fields_in(const std::string& text, const std::string& columns = "") {
  return parse_table(text, "out", fields_request(columns));
}

std::vector<double> errors_in(const std::string& text, const std::string& columns = "") {
  return *parse_table(text, "out", {{"error"}, {"h"}, columns}).find("error");
}

TEST(Rows, NoneIsTakenForATitle) {
  for (const char* note : {"\"blew up;\nrerun\"", "5\" pipe", "\"a \"\"b\"\",\n\n# 1,2\nc\"",
                           "error", "h", "t = 3", "mean", "it is \"odd"}) {
    SCOPED_TRACE(note);
    EXPECT_THAT(errors_in(fmt::format("h,error,note\n1,9,{0}\n2,8,{0}\n3,7,c\n", note)),
                ElementsAre(9, 8, 7));
    EXPECT_THAT(errors_in(fmt::format("note,h,error\n{0},1,9\n{0},2,8\nc,3,7\n", note)),
                ElementsAre(9, 8, 7));
    EXPECT_THAT(errors_in(fmt::format("{0},1,9\nb,2,8\nc,3,7\n", note), "-,h,error"),
                ElementsAre(9, 8, 7));
  }
  EXPECT_THAT(errors_in("h,\"error\n[K]\"\n1,9\n2,8\n"), ElementsAre(9, 8));
  EXPECT_THAT(errors_in("1,9,a\nh,error,note\n2,8,b\n"), ElementsAre(9, 8));
  EXPECT_THAT(errors_in("2\n1 9\n2 8\n", "h,error"), ElementsAre(9, 8));
  EXPECT_EQ(parse_table("h,error,n\n1,9,\"a\nb\"\n2,8,c\n", "f", {{"h"}}).place(1), "f:4");
}

TEST(Rows, ADamagedOneIsRefusedWhereverItStands) {
  EXPECT_REFUSED(errors_in("h,error,note\n1,9,\"open\n2,8,b\n"), "out:2: a quote is never closed");
  EXPECT_REFUSED(errors_in("h,error,note\n1,9,\"open\n2,8,\"b\"\n3,7,c\n"), "out:2: a quote");
  EXPECT_REFUSED(errors_in("h,error,note\n1,failed\n2,8,b\n"), "out:2: 2 fields");
  EXPECT_REFUSED(errors_in("**** 9\n2 8\n", "h,error"), "out:1: '****'");
  EXPECT_REFUSED(errors_in("1 run did not end\n2 8\n", "h,error"), "out:1: 5 fields");
  EXPECT_REFUSED(errors_in("20\n40 8\n80 2\n", "h,error"), "out:1: a lone number");
  EXPECT_REFUSED(errors_in("h error\n1 9\nmean 2\n2 8\n"), "out:3");
  EXPECT_REFUSED(errors_in("h error\n1 9\n2 8\nSegmentation fault\n"), "out:4");
}

TEST(Layouts, EachGivesItsFieldsAndItsTime) {
  for (const char* text : {
           "# Athena++ data at time=5.000000e-01  cycle=9  variables=prim \n"
           "# i  x1v  rho  Er  Fr1\n0002 0.25 1 3 5\n0003 0.75 1 4 6\n",
           "# Athena++ data at time=5.000000e-01  cycle=9 \n"
           "# gid   i  x1v   E:0   Fx:0\n00000 0002 0.25 3 5\n00000 0003 0.75 4 6\n",
           "TITLE = \"Step = 7, Time = 0.5 (ms)\"\nVARIABLES = \"x\" \\ \n\"E\" \\ \n\"Fx\" \\ \n"
           " 0.25 3 5\n 0.75 4 6\n",
           "variables=x,E,F\nZONE T=\"a\", I=2, F=POINT\n SOLUTIONTIME=0.5\n0.25, 3\n5\n0.75 4 6\n",
           "VARIABLES = \"x [cm]\" \"E\" \"F\"\nZONE I=2, J=1, SOLUTIONTIME=.5, DATAPACKING=BLOCK\n"
           "DT=(DOUBLE DOUBLE DOUBLE)\n0.25 0.75 3\n4 5 6\n",
           "# t = 0.5\n# dt = 0.1, CPU time = 3 s, T = 300\nx,E,F\n0.25,3,5\n0.75,4,6\n",
           "x;E;F\nTime [s]: 0,5\n0,25;3;5\n0,75;4;6\n",
       }) {
    SCOPED_TRACE(text);
    const Table table = fields_in(text);
    ASSERT_EQ(table.columns.size(), 4U);
    EXPECT_THAT(*table.find("t"), ElementsAre(0.5, 0.5));
    EXPECT_THAT(*table.find("x"), ElementsAre(0.25, 0.75));
    EXPECT_THAT(*table.find("E"), ElementsAre(3, 4));
    EXPECT_THAT(*table.find("F"), ElementsAre(5, 6));
  }
  EXPECT_THAT(fields_in("x1v,energy,Er\n1,2,3\n").notes,
              ElementsAre("x is column 'x1v', E is column 'energy' (not 'Er')"));
  EXPECT_EQ(fields_in("# made at time 12:30:01\n# 1: time 2: E\nx,E\n1,2\n").find("t"), nullptr);
  const Table history = parse_table(
      "# Athena++ history data\n# [1]=time  [2]=a-long-name[3]=Er\n0 1 2\n", "out", {{"t", "E"}});
  EXPECT_THAT(*history.find("E"), ElementsAre(2));
}

TEST(Layouts, BlocksAreLedByTheirTimes) {
  EXPECT_THAT(*fields_in("\"Time = 0.5\n1 3\n2 4\n\n\n \"Time = 1.0E+00\n1 5\n").find("t"),
              ElementsAre(0.5, 0.5, 1));
  EXPECT_THAT(*fields_in("# time = 1\n# x E\n1 3\n# time = 2\n# x E\n1 5\n").find("t"),
              ElementsAre(1, 2));
  EXPECT_THAT(
      *fields_in("VARIABLES = x E\nZONE T=\"t = 1\"\n1 3\nZONE T=\"t = 2\"\n1 5\n").find("t"),
      ElementsAre(1, 2));
  EXPECT_THAT(*fields_in("x,E(t=0.5)\n1,3\n").find("t"), ElementsAre(0.5));
  EXPECT_EQ(fields_in("x,E(t=0),E(t=1)\n1,3,4\n", "x=1,E=3").find("t"), nullptr);
  EXPECT_REFUSED(fields_in("x E\n1 3\n# t = 2\n1 5\n"), "out:2: this row has no time");
}

TEST(Layouts, TecplotThatIsCutShortOrNotALineIsRefused) {
  EXPECT_REFUSED(fields_in("VARIABLES = x E\nZONE I=3\n1 3\n2 4\n"),
                 "out:4: the zone ends after 4");
  EXPECT_REFUSED(fields_in("VARIABLES = x E\n1\n2 4 5\n"), "out:3: this line does not hold 2");
  EXPECT_REFUSED(fields_in("VARIABLES = x E\nZONE I=1, J=2\n1 3\n2 4\n"), "out:2: only zones");
  EXPECT_REFUSED(fields_in("VARIABLES = x E\n1 3\n2 ***\n"), "out:3: '***'");
}

TEST(Layouts, PlutoTakesItsHeaderFromTheListBesideIt) {
  const ScratchFolder folder;
  folder.write("tab.out",
               "0 0.000000e+00 1e-07 0 single_file little rho enr fr1 \n"
               "1 5.000000e-01 1e-07 9 single_file little enr rho \n");
  const std::string rows =
      "0.250000 0.500000 3.0e+00 1.0e+00 \n0.750000 0.500000 4.0e+00 1.0e+00 \n";
  const Table table = read_table(folder.write("data.0001.tab", rows), fields_request());
  EXPECT_THAT(*table.find("E"), ElementsAre(3, 4));
  EXPECT_THAT(*table.find("t"), ElementsAre(0.5, 0.5));
  EXPECT_REFUSED(read_table(folder.write("data.0002.tab", rows), fields_request()),
                 "no line for output");
}

TEST(Columns, MayBeFormulasOfOthers) {
  const Table table =
      fields_in("r,Er,f,Fx:0\n200,3,0.5,7\n", "x=r/100,F=c*E*f,T=max([Fx:0], [1]),t=(2)");
  for (const auto& [name, value] : {std::pair{"x", 2}, {"E", 3}, {"F", 15}, {"T", 200}, {"t", 2}}) {
    EXPECT_THAT(*table.find(name), ElementsAre(value)) << name;
  }
  EXPECT_THAT(*fields_in("1 3\n2 4\n", "x=1,E=2*[2]").find("E"), ElementsAre(6, 8));
  const Table hot = fields_in("x Tgas Trad\n1 5 3.00\n");
  EXPECT_THAT(*hot.find("E"), ElementsAre(2 * 81));
  EXPECT_THAT(*hot.find("T"), ElementsAre(5));
  EXPECT_NEAR(hot.rounding_at("E", 0), 4 * 2 * 27 * 0.005, 0.01);
  EXPECT_REFUSED(fields_in("x,u\n1,-2\n", "E=log(u)"), "out:2: E = log(u) is not a finite");
  EXPECT_REFUSED(fields_in("x,u\n1,2\n", "E=2*v"), "unknown name 'v'");
}

TEST(Precision, BoundsTheTrueRoundingInEveryFormatAndIsNearIt) {
  const auto expect_bound = [](const auto& print) {
    std::string text = "x,E\n";
    const auto value = [](int i) { return std::exp(0.037 * i - 3) * std::cos(i); };
    for (int i = 0; i < 200; ++i) text += fmt::format("{},{}\n", i, print(value(i)));
    const Table table = fields_in(text);
    double tightest = 0;
    for (int i = 0; i < 200; ++i) {
      tightest = std::max(tightest,
                          std::abs((*table.find("E"))[i] - value(i)) / table.rounding_at("E", i));
    }
    EXPECT_THAT(tightest, testing::AllOf(testing::Le(1.0001), testing::Gt(0.05)))
        << print(value(1));
    return table.precision.at("E").single;
  };
  for (const char* format : {"{:.5e}", "{:f}", "{:g}", "{:.2f}", "{:.4g}", "{:+.8E}", "{:.12g}"}) {
    EXPECT_FALSE(expect_bound([&](double v) { return fmt::format(fmt::runtime(format), v); }));
  }
  EXPECT_TRUE(expect_bound([](double v) { return fmt::format("{}", static_cast<float>(v)); }));
  for (const char* format : {"{}", "{:.8e}", "{:.17g}", "{:.18e}"}) {
    EXPECT_TRUE(expect_bound([&](float v) { return fmt::format(fmt::runtime(format), double{v}); }))
        << format;
  }
  EXPECT_TRUE(fields_in("x,E\n0.125,0.30000000000000004\n0.5,2.0\n").rounding.empty());
}

MeshTables error_tables_in(const std::string& text, const std::string& columns = "") {
  return read_error_tables({"log", text}, columns);
}

TEST(ErrorTables, DealIIHasOneTitleOverAnErrorAndItsRates) {
  const std::string log =
      "Cycle 1:\n   Number of active cells: 16\n\ncycle cells dofs    L2\n 0  8  9 4.0e-02\n 1 16 "
      "17 1.0e-02\n\n"
      "n cells      H1          L2\n 8 2.0e-01    -    - 4.0e-02    -    -\n"
      "16 1.0e-01 2.00 1.00 1.0e-02 4.00 2.00\n";
  const MeshTables tables = error_tables_in(log);
  ASSERT_EQ(tables.series.size(), 3U);
  EXPECT_EQ(tables.series[1].name, "H1");
  EXPECT_EQ(tables.series[2].levels[1].error, 0.01);
  EXPECT_EQ(tables.series[2].levels[1].cells, 16);
  EXPECT_EQ(error_tables_in(log, "error=H1").series.at(0).levels[0].error, 0.2);
  for (const char* text :
       {"h  L2 error  rate\n0.2  4e-2\n0.1  1e-2  2\n",
        "h | error | rate\n--+--\n0.2 | 4e-2 |\n0.1 | 1e-2 | 2\n\nOverall rate: 2\n",
        "h L2 order H1 order\n0.2 4e-2 1\n0.1 1e-2 2 0.5 1\n"}) {
    EXPECT_EQ(error_tables_in(text).series.at(0).levels.at(0).error, 0.04) << text;
  }
}

TEST(ErrorTables, ARoundedHIsUncertainUnlessItsRatioIsConstant) {
  const auto rounding = [](const char* last) {
    const std::string text = fmt::format("h,error\n0.20,9\n0.10,3\n{},1\n", last);
    return error_tables_in(text).series.at(0).rounding_of_h.back();
  };
  EXPECT_EQ(rounding("0.05"), 0);
  EXPECT_NEAR(rounding("0.04"), 0.005 / 0.04, 1e-15);
}

TEST(ErrorTables, TrixiHasNoColumnForTheMesh) {
  const auto log = [](const char* rate) {
    return fmt::format(
        "####\nl2\nrho        e\nerror     EOC  error     EOC\n8.00e-03  -    4.00e-02  -\n"
        "1.00e-03  {}  1.00e-02  2.00\n\nmean      3.00  mean  2.00\n------\n"
        "linf\nrho        e\nerror     EOC  error     EOC\n1.60e-02  -    0.00e+00  -\n"
        "2.00e-03  3.00  0.00e+00  NaN\n\nmean      3.00  mean  NaN\n------\n",
        rate);
  };
  const MeshTables tables = error_tables_in(log("3.00"));
  ASSERT_EQ(tables.series.size(), 4U);
  EXPECT_EQ(tables.series[2].name, "rho, linf");
  EXPECT_EQ(tables.series[2].levels[1].error, 2e-3);
  EXPECT_EQ(tables.series[2].levels[0].h / tables.series[2].levels[1].h, 2);
  EXPECT_REFUSED(error_tables_in(log("1.50")), "log:6: with no column h or cells");
}

}  // namespace
}  // namespace radverify
