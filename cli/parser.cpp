#include "cli/parser.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <CLI/CLI.hpp>
#include <cmath>

#include "expression/suggest.hpp"
#include "input/text.hpp"
#include "radverify/errors.hpp"

namespace radverify {
namespace {

/// Refuses what the parser left over, and suggests the nearest command or flag.
void refuse_extras(CLI::App& app) {
  std::vector<std::string> known;
  if (!app.remaining().empty()) {
    for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
    const std::string word = app.remaining().front();
    throw InputError(fmt::format("'{}' is not a command{}", word, suggestion(word, known)));
  }
  for (CLI::App* command : app.get_subcommands()) {
    for (const std::string& word : command->remaining()) {
      if (word == "--") continue;
      for (const CLI::Option* option : command->get_options()) {
        for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
      }
      throw InputError(fmt::format(
          "`{}` does not take '{}'{}", command->get_name(), word,
          word.starts_with('-') ? suggestion(word.substr(0, word.find('=')), known) : ""));
    }
  }
}

/// CLI11 takes the next word for a value, whatever it is, even after "--json=". An unset shell
/// variable would so make a file of the flag that follows, and that flag's demand would be lost.
void refuse_missing_values(const CLI::App& app, const std::vector<std::string>& arguments) {
  const CLI::App* command = nullptr;
  for (std::size_t i = 0; i < arguments.size() && arguments[i] != "--"; ++i) {
    const std::string& word = arguments[i];
    if (command == nullptr) {
      const auto named =
          app.get_subcommands([&](const CLI::App* c) { return c->check_name(word); });
      if (!named.empty()) command = named.front();
      continue;
    }
    const std::string name = word.substr(0, word.find('='));
    const CLI::Option* option =
        word.starts_with("--") ? command->get_option_no_throw(name) : nullptr;
    if (option == nullptr || option->get_items_expected_min() == 0) continue;
    if (word == name + '=') throw InputError(name + ": the value is empty");
    if (word == name && i + 1 < arguments.size() && looks_like_flag(arguments[i + 1])) {
      throw InputError(
          fmt::format("{0} needs a value, and {1} follows it; if that is the value, "
                      "write {0}={1}",
                      name, arguments[i + 1]));
    }
  }
}

}  // namespace

bool looks_like_flag(std::string_view word) {
  return word.starts_with("--") || (word.starts_with('-') && word.size() > 1 &&
                                    word.find_first_not_of("hqv", 1) == std::string_view::npos);
}

Reader<std::string> text_of(const char* type) {
  return {type, [](const std::string& word) {
            if (word.empty()) throw InputError("the value is empty");
            return word;
          }};
}

Reader<double> number_of(const char* type, bool positive) {
  return {type, [positive](const std::string& word) {
            const double value = parse_number(word).value_or(NAN);
            if (std::isfinite(value) && (value > 0 || !positive)) return value;
            throw InputError(
                fmt::format("'{}' is not a {} number", word, positive ? "positive" : "finite"));
          }};
}

Reader<int> integer_of(const char* type, int least, int most) {
  return {type, [=](const std::string& word) {
            const double value = parse_number(word).value_or(NAN);
            if (value >= least && value <= most && value == std::floor(value))
              return static_cast<int>(value);
            throw InputError(
                fmt::format("'{}' is not a whole number from {} to {}", word, least, most));
          }};
}

Reader<int> index_among(const std::vector<std::string>& names) {
  return {fmt::format("{}", fmt::join(names, "|")), [names](const std::string& word) {
            const auto found = std::ranges::find(names, word);
            if (found != names.end()) return static_cast<int>(found - names.begin());
            throw InputError(fmt::format("unknown value '{}'{}", word, suggestion(word, names)));
          }};
}

std::vector<std::string> split_list(std::string_view list) {
  std::vector<std::string> words;
  for (std::size_t start = 0; start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    words.emplace_back(trimmed(list.substr(start, end - start)));
    start = end + 1;
  }
  return words;
}

void Flag::required() const {
  option->required();
}

void Flag::needs(const char* other) const {
  option->needs(other);
}

void Flag::excludes(const char* other) const {
  option->excludes(other);
}

void Flag::group(const char* heading) const {
  option->group(heading);
}

void Flags::flag(const char* name, bool& target, const char* help) {
  app_.add_flag(name, target, help);
}

void Flags::positionals(const char* name, std::vector<std::string>& target, const char* help) {
  app_.add_option(name, target, help)->required()->type_name("");
}

Flag Flags::add(const char* name, const std::string& type, const char* help, Count count,
                const Store& store) {
  const auto store_all = [=](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) {
        std::ranges::for_each(count == Count::list ? split_list(value) : std::vector{value}, store);
      }
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", name, error.what()));
    }
    return true;
  };
  CLI::Option* option = app_.add_option(name, store_all, help)
                            ->type_name(count == Count::list ? type + ",..." : type);
  return {count == Count::one ? option : option->take_all()};
}

Parser::Parser(const char* program, const std::string& release, const char* description,
               const char* footer)
    : app_(std::make_unique<CLI::App>(description, program)) {
  app_->set_version_flag("--version", fmt::format("{} {}", program, release));
  app_->require_subcommand(0, 1)->allow_extras()->footer(footer);
}

Parser::~Parser() = default;

Flags Parser::command(const char* name, const char* summary, const std::function<void()>& chosen) {
  return Flags(*app_->add_subcommand(name, summary)->allow_extras()->callback(chosen));
}

bool Parser::parse(const std::vector<std::string>& arguments, std::ostream& out) {
  refuse_missing_values(*app_, arguments);
  try {
    app_->parse(std::vector<std::string>(arguments.rbegin(), arguments.rend()));
  } catch (const CLI::Success& done) {
    app_->exit(done, out, out);
    return false;
  } catch (const CLI::ParseError& error) {
    refuse_extras(*app_);
    throw InputError(fmt::format("{}; --help shows the usage", error.what()));
  }
  refuse_extras(*app_);
  if (app_->get_subcommands().empty()) throw InputError("name a command\n\n" + app_->help());
  return true;
}

bool Parser::given(const char* flag) const {
  const CLI::Option* option = app_->get_subcommands().front()->get_option_no_throw(flag);
  return option != nullptr && !option->empty();
}

}  // namespace radverify
