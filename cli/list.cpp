// `list` and `show`: what is built in.
#include "cases/embedded.hpp"
#include "cli/commands.hpp"
#include "input/suite.hpp"

namespace radverify {
namespace {

template <class Listing>
std::vector<Catalogue::Entry> catalogue_entries(const std::vector<Listing>& listings) {
  std::vector<Catalogue::Entry> entries;
  entries.reserve(listings.size());
  for (const Listing& listing : listings) entries.push_back({listing.name, listing.description});
  return entries;
}

}  // namespace

int list_command(const Options&, Console& console) {
  std::vector<Suite> suites;
  for (const std::string& name : embedded_names("suites/")) suites.push_back(load_suite(name));
  const Catalogue catalogue{{
      {"cases", "Cases", catalogue_entries(list_cases())},
      {"models", "Models", catalogue_entries(list_models())},
      {"solutions", "Manufactured solutions", catalogue_entries(list_manufactured_solutions())},
      {"references", "References", catalogue_entries(list_references())},
      {"suites", "Suites", catalogue_entries(suites)},
  }};
  return console.deliver(catalogue, exit_passed);
}

int show_command(const Options& options, Console& console) {
  const auto suite = embedded_text("suites/" + options.subject + ".toml");
  console.print(suite ? std::string(*suite) : options.load_subject().text);
  return exit_passed;
}

}  // namespace radverify
