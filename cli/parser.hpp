// Commands and flags whose values are read strictly, with errors that suggest the nearest word.
#pragma once

#include <functional>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

#include "input/choices.hpp"

namespace CLI {
class App;
class Option;
}  // namespace CLI

namespace radverify {

/// What a flag's value must be, and how a word becomes one.
template <class Value>
struct Reader {
  std::string type;
  std::function<Value(const std::string& word)> read;
};

Reader<std::string> text_of(const char* type);
Reader<double> number_of(const char* type, bool positive = true);
Reader<int> integer_of(const char* type, int least, int most);
Reader<int> index_among(const std::vector<std::string>& names);

template <class Choice>
Reader<Choice> choice_of() {
  const Reader<int> index = index_among(names_of(Choice{}));
  return {index.type,
          [index](const std::string& word) { return static_cast<Choice>(index.read(word)); }};
}

/// The words between commas, trimmed. An empty one is kept, to be refused.
std::vector<std::string> split_list(std::string_view list);

/// True for "--json" and "-q"; false for "-", "-0.5" and "-,x,E".
bool looks_like_flag(std::string_view word);

struct Flag {
  CLI::Option* option;

  void required() const;
  void needs(const char* other) const;
  void excludes(const char* other) const;
  void group(const char* heading) const;
};

/// Declares the flags of one command. A name without dashes is a positional argument.
class Flags {
 public:
  explicit Flags(CLI::App& app) : app_(app) {}

  void flag(const char* name, bool& target, const char* help);
  /// All the positional arguments that remain; at least one.
  void positionals(const char* name, std::vector<std::string>& target, const char* help);

  template <class Target, class Value>
  Flag one(const char* name, Target& target, const Reader<Value>& reader, const char* help) {
    return add(name, reader.type, help, Count::one,
               [&target, reader](const std::string& word) { target = reader.read(word); });
  }

  /// A flag that may be repeated. Unless `whole`, each value is a list with commas.
  template <class Value>
  Flag many(const char* name, std::vector<Value>& target, const Reader<Value>& reader,
            const char* help, bool whole = false) {
    return add(name, reader.type, help, whole ? Count::repeated : Count::list,
               appender(target, reader));
  }

  /// The same for a command that takes only one.
  template <class Value>
  Flag single(const char* name, std::vector<Value>& target, const Reader<Value>& reader,
              const char* help) {
    return add(name, reader.type, help, Count::one, appender(target, reader));
  }

 private:
  enum class Count { one, repeated, list };
  using Store = std::function<void(const std::string& word)>;

  template <class Value>
  static Store appender(std::vector<Value>& target, const Reader<Value>& reader) {
    return [&target, reader](const std::string& word) { target.push_back(reader.read(word)); };
  }

  Flag add(const char* name, const std::string& type, const char* help, Count count,
           const Store& store);

  CLI::App& app_;
};

class Parser {
 public:
  Parser(const char* program, const std::string& release, const char* description,
         const char* footer);
  ~Parser();

  /// `chosen` is called if the arguments name this command.
  Flags command(const char* name, const char* summary, const std::function<void()>& chosen);

  /// False after --help and --version, which go to `out`. Throws InputError for bad usage.
  bool parse(const std::vector<std::string>& arguments, std::ostream& out);

  /// True if the parsed command was given this flag.
  [[nodiscard]] bool given(const char* flag) const;

 private:
  std::unique_ptr<CLI::App> app_;
};

}  // namespace radverify
