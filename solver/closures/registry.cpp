// Finds closures by name.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <mutex>

#include "radverify/errors.hpp"
#include "solver/closures/eddington_closure.hpp"
#include "solver/closures/families.hpp"

// A new closure is a file in this folder that defines `Closure NAME_closure()`, and a line here.
#define RADVERIFY_NAMED_CLOSURES(CLOSURE) \
  CLOSURE(p1)                             \
  CLOSURE(m1)                             \
  CLOSURE(pm1)                            \
  CLOSURE(pm1_smooth)                     \
  CLOSURE(minerbo)                        \
  CLOSURE(kershaw)                        \
  CLOSURE(levermore_pomraning)            \
  CLOSURE(diffusion)                      \
  CLOSURE(fld)

namespace radverify {

#define RADVERIFY_DECLARE(name) Closure name##_closure();
RADVERIFY_NAMED_CLOSURES(RADVERIFY_DECLARE)

namespace {

struct Family {
  std::string_view prefix;
  std::string_view description;
  Closure (*make)(int order, bool perturbed);
  bool perturbed;
  int max_order;
};

constexpr std::array families{
    Family{"p", "spherical harmonics", polynomial_closure, false, max_polynomial_order},
    Family{"d", "perturbed spherical harmonics", polynomial_closure, true, max_polynomial_order},
    Family{"m", "minimum Bose-Einstein entropy", entropy_closure, false, max_entropy_order},
    Family{"pm", "perturbed minimum entropy", entropy_closure, true, max_entropy_order}};

std::mutex registry_mutex;

std::vector<std::shared_ptr<const Closure>>& named_closures() {
#define RADVERIFY_MAKE(name) std::make_shared<const Closure>(name##_closure()),
  static std::vector<std::shared_ptr<const Closure>> closures{
      RADVERIFY_NAMED_CLOSURES(RADVERIFY_MAKE)};
  return closures;
}

std::shared_ptr<const Closure> find_named(std::string_view name) {
  for (const auto& closure : named_closures()) {
    if (closure->name == name) return closure;
  }
  return nullptr;
}

/// Whether `name` is `prefix` followed by a number.
bool is_numbered(std::string_view name, std::string_view prefix) {
  return name.starts_with(prefix) && name.size() > prefix.size() &&
         name.find_first_not_of("0123456789", prefix.size()) == std::string_view::npos;
}

}  // namespace

std::shared_ptr<const Closure> find_closure(std::string_view name) {
  const std::scoped_lock lock(registry_mutex);
  if (auto closure = find_named(name)) return closure;
  for (const Family& family : families) {
    if (!is_numbered(name, family.prefix) || name[family.prefix.size()] == '0') continue;
    int order = 0;
    std::from_chars(name.data() + family.prefix.size(), name.data() + name.size(), order);
    if (order < 1 || order > family.max_order) {
      throw InputError(
          fmt::format("model {}: {}N goes up to N = {}", name, family.prefix, family.max_order));
    }
    return std::make_shared<const Closure>(family.make(order, family.perturbed));
  }
  return nullptr;
}

void unregister_closure(std::string_view name) {
  const std::scoped_lock lock(registry_mutex);
  std::erase(named_closures(), find_named(name));
}

std::vector<ClosureListing> list_closures() {
  const std::scoped_lock lock(registry_mutex);
  std::vector<ClosureListing> listings;
  for (const auto& closure : named_closures()) {
    listings.push_back({closure->name, closure->description});
  }
  for (const Family& family : families) {
    listings.push_back({fmt::format("{}N", family.prefix),
                        fmt::format("{}, N from 1 to {}", family.description, family.max_order)});
  }
  return listings;
}

void register_closure(const std::string& name, const std::string& description,
                      EddingtonFactor factor) {
  if (!factor.values || !factor.dual || !factor.symbol) {
    throw InputError(fmt::format("closure {}: its Eddington factor lacks a number type", name));
  }
  require_admissible(name, factor);
  const std::scoped_lock lock(registry_mutex);
  const auto in_family = [&](const Family& family) { return is_numbered(name, family.prefix); };
  if (name.empty() || name == "transport" || is_numbered(name, "s") || find_named(name) ||
      std::ranges::any_of(families, in_family)) {
    throw InputError(fmt::format("the closure name '{}' is taken; choose another", name));
  }
  named_closures().push_back(
      std::make_shared<const Closure>(eddington_closure(name, description, std::move(factor))));
}

}  // namespace radverify
