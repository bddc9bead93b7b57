#include "references/tables/tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <numbers>
#include <stdexcept>

#define CSV_IO_NO_THREAD
#include <csv.h>

#include "references/analytic/analytic.hpp"
#include "references/sampling.hpp"

namespace radverify {
namespace {

struct TableFile {
  std::string_view path;
  std::string_view text;
};

std::string_view table_text(std::string_view path) {
  static const std::vector<TableFile> files{
#include "tables.inc"
  };
  return std::ranges::find(files, path, &TableFile::path)->text;
}

struct TableSource {
  const char* path;
  const char* parameter;
  double uncertainty;
};

/// In the order of PublishedTable.
constexpr std::array<TableSource, 3> table_sources{{
    {"tables/su_olson_1997_transport.csv", "absorption_ratio", 7e-4},
    {"tables/su_olson_1997_diffusion.csv", "absorption_ratio", 2e-5},
    {"tables/su_olson_1996_marshak.csv", "epsilon", 1.5e-4},
}};

/// The parser's own conversion is off by an ulp, and takes an empty field for 0.
double printed_number(const std::string& text) {
  double value = Sample::unknown;
  const char* end = text.data() + text.size();
  if (!text.empty() && std::from_chars(text.data(), end, value).ptr != end) {
    throw std::logic_error(fmt::format("a built-in table holds '{}'", text));
  }
  return value;
}

/// Times and places are printed to six digits.
bool same_as_printed(double value, double printed) {
  return std::abs(value - printed) <= 2e-6 * std::abs(printed);
}

/// What turns a table's variables into the problem's.
struct TableScales {
  double parameter = 0;
  double time = 1;
  double length = 1;
  double origin = 0;
  double energy = 1;
};

TableScales su_olson_scales(const Problem& problem, Equation equation) {
  const UniformMedium medium = uniform_medium(problem);
  needs(problem.c == 1 && same_as_printed(medium.sigma_t(), 1) && medium.emission_per_energy == 1.0,
        "c = 1, sigma_a + sigma_s = 1 and C_v = 4 a T^3");
  needs(std::min(medium.source_until.value_or(0), problem.times.back()) ==
            std::min(10.0, problem.times.back()),
        "a source that shines until t = 10");
  const bool mirrored = problem.x_left == 0 && problem.left.type == BoundaryType::reflecting;
  const Panels source = tabulate(problem.source, problem, just_after(0, problem.times.back()));
  const auto as_tabulated = [&](double x) {
    return std::abs(std::abs(x) - 0.5) < 1e-9 ||
           std::abs(source(x) - (std::abs(x) < 0.5 ? 1 : 0)) < 1e-9;
  };
  needs(std::ranges::all_of(dense_points(problem), as_tabulated) &&
            std::ranges::all_of(source.edges(), as_tabulated) &&
            std::abs(source.integral(0) - (mirrored ? 0.5 : 1)) < 1e-9,
        "a source of 1 for |x| <= 0.5 and 0 elsewhere");
  needs(initial_floor(problem) < 1e-6, "a cold, dark start");
  // The domain is wide enough if it holds all the radiation without the help of other mirrors.
  Problem open = problem;
  open.times = {problem.times.back()};
  if (open.right.type == BoundaryType::reflecting) open.right = {};
  if (open.left.type == BoundaryType::reflecting && !mirrored) open.left = {};
  source_solution(open, equation);
  return {.parameter = medium.sigma_a};
}

TableScales marshak_scales(const Problem& problem) {
  marshak_solution(problem);
  const UniformMedium medium = uniform_medium(problem);
  needs(medium.sigma_s == 0 && medium.emission_per_energy, "a material and no scattering");
  return {.parameter = *medium.emission_per_energy,
          .time = 1 / (problem.c * medium.release_rate()),
          .length = 1 / (std::numbers::sqrt3 * medium.sigma_a),
          .origin = problem.x_left,
          .energy = *uniform_value(problem.left.energy, problem)};
}

/// The uncertainty of values that may each be off by `errors`.
FieldUncertainty printed_uncertainty(const std::vector<Sample>& values,
                                     const std::vector<Sample>& errors, double Sample::* field) {
  std::array<double, 2> sums{};
  std::array<double, 2> maxima{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i].*field)) continue;
    sums = {sums[0] + errors[i].*field, sums[1] + values[i].*field};
    maxima = {std::max(maxima[0], errors[i].*field), std::max(maxima[1], values[i].*field)};
  }
  return {sums[0] / sums[1], maxima[0] / maxima[1]};
}

void add_printed_profile(Reference& reference, const Problem& problem, double time,
                         const std::vector<PublishedRow>& rows, const TableScales& scales,
                         double uncertainty) {
  const auto temperature = [&](double v) { return std::pow(scales.energy * v / problem.a, 0.25); };
  std::vector<double> points;
  std::vector<Sample> values;
  std::vector<Sample> errors;
  for (const PublishedRow& row : rows) {
    const double x = scales.origin + scales.length * row.x;
    if (!same_as_printed(time / scales.time, row.t) || x > problem.x_right) continue;
    points.push_back(x);
    values.push_back(
        {.energy = scales.energy * row.radiation, .temperature = temperature(row.material)});
    errors.push_back({.energy = scales.energy * uncertainty,
                      .temperature = temperature(row.material + uncertainty) -
                                     temperature(std::max(row.material - uncertainty, 0.0))});
  }
  needs(!points.empty(), fmt::format("times that are in the table, which {:g} is not", time));
  const auto sample = [points, values](std::span<const double> x) {
    std::vector<Sample> samples(x.size());
    for (std::size_t i = 0; i < x.size(); ++i) {
      const auto found =
          std::ranges::find_if(points, [&](double point) { return same_as_printed(x[i], point); });
      if (found != points.end()) samples[i] = values[found - points.begin()];
    }
    return samples;
  };
  reference.solution.profiles.push_back({time, {problem.x_left, problem.x_right}, 0, sample});
  reference.uncertainty.push_back(
      {.energy = printed_uncertainty(values, errors, &Sample::energy),
       .temperature = printed_uncertainty(values, errors, &Sample::temperature)});
  reference.points.push_back(points);
}

}  // namespace

std::vector<PublishedRow> published_rows(PublishedTable table) {
  const TableSource& source = table_sources[static_cast<int>(table)];
  const std::string_view text = table_text(source.path);
  io::CSVReader<5, io::trim_chars<' '>, io::no_quote_escape<','>, io::throw_on_overflow,
                io::single_and_empty_line_comment<'#'>>
      reader(source.path, text.data(), text.data() + text.size());
  reader.read_header(io::ignore_no_column, source.parameter, "t", "x", "radiation", "material");
  std::vector<PublishedRow> rows;
  std::array<std::string, 5> field;
  while (reader.read_row(field[0], field[1], field[2], field[3], field[4])) {
    rows.push_back({printed_number(field[0]), printed_number(field[1]), printed_number(field[2]),
                    printed_number(field[3]), printed_number(field[4])});
  }
  return rows;
}

double published_uncertainty(PublishedTable table) {
  return table_sources[static_cast<int>(table)].uncertainty;
}

Reference table_reference(PublishedTable table, const Problem& problem) {
  const bool marshak = table == PublishedTable::marshak_diffusion;
  const Equation equation =
      table == PublishedTable::su_olson_transport ? Equation::transport : Equation::diffusion;
  const TableScales scales = marshak ? marshak_scales(problem) : su_olson_scales(problem, equation);
  std::vector<PublishedRow> rows = published_rows(table);
  std::erase_if(rows, [&](const PublishedRow& row) {
    return !same_as_printed(scales.parameter, row.parameter);
  });
  needs(!rows.empty(), marshak                           ? "4 a / heat_capacity = 0.1 or 1"
                       : equation == Equation::diffusion ? "sigma_a = 1"
                                                         : "sigma_a = 1 or 0.5");
  Reference reference;
  for (const double time : problem.times) {
    add_printed_profile(reference, problem, time, rows, scales, published_uncertainty(table));
  }
  return reference;
}

}  // namespace radverify
