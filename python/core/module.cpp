// radverify._core. Its types are in _core.pyi; the package around it is what users call.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <nanobind/stl/pair.h>
#include <algorithm>
#include <array>
#include <iostream>
#include <memory>

#include "python/core/job.hpp"
#include "radverify/errors.hpp"
#include "radverify/program.hpp"
#include "solver/common/interrupt.hpp"

namespace radverify {
namespace {

namespace nb = nanobind;

using Doubles = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::span<const double> span_of(const Doubles& array) {
  return {array.data(), array.size()};
}

nb::object to_array(std::vector<double> values) {
  auto owned = std::make_unique<std::vector<double>>(std::move(values));
  const nb::capsule owner(
      owned.get(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
  std::vector<double>& kept = *owned.release();
  return nb::ndarray<nb::numpy, double>(kept.data(), {kept.size()}, owner).cast();
}

/// Users' files and names may hold any bytes.
nb::object to_str(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

nb::list to_list(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_str(text));
  return list;
}

std::vector<std::string> from_bytes(const std::vector<nb::bytes>& words) {
  std::vector<std::string> texts;
  texts.reserve(words.size());
  for (const nb::bytes& word : words) texts.emplace_back(word.c_str(), word.size());
  return texts;
}

void translate(const std::exception_ptr& thrown, void*) {
  const auto raise = [](const char* kind, const char* message) {
    const nb::object type = nb::module_::import_("radverify._errors").attr(kind);
    PyErr_SetObject(type.ptr(), to_str(message).ptr());
  };
  try {
    std::rethrow_exception(thrown);
  } catch (const InputError& error) {
    raise("InputError", error.what());
  } catch (const SolverError& error) {
    raise("SolverError", error.what());
  } catch (const Interrupted&) {
    raise("SolverError", "interrupted");
  }
}

nb::dict axis_dict(const Axis& axis) {
  nb::dict dict;
  dict["label"] = to_str(axis.label);
  dict["logarithmic"] = axis.logarithmic;
  dict["lower"] = axis.lower;
  dict["upper"] = axis.upper;
  return dict;
}

nb::list plots_of(const Outcome& outcome) {
  constexpr std::array strokes{"line", "markers", "line_and_markers", "reference", "guide"};
  nb::list plots;
  for (const Block& block : outcome.result.document.blocks) {
    const auto* plot = std::get_if<Plot>(&block);
    if (plot == nullptr) continue;
    nb::list series;
    for (const Series& each : plot->series) {
      series.append(nb::make_tuple(to_str(each.label), to_array(each.x), to_array(each.y),
                                   strokes.at(static_cast<std::size_t>(each.stroke))));
    }
    plots.append(nb::make_tuple(to_str(plot->title), axis_dict(plot->x), axis_dict(plot->y), series,
                                to_array(plot->map)));
  }
  return plots;
}

nb::list arrays_of(const std::vector<Sample>& samples) {
  nb::list arrays;
  for (const Field field : all_fields) arrays.append(to_array(values_of(samples, field)));
  return arrays;
}

void bind_request(nb::module_& module) {
  nb::class_<ArrayColumn>(module, "Column")
      .def("__init__", [](ArrayColumn* column, const std::string& title, const Doubles& values,
                          int bits, bool scalar, const std::string& fault) {
        new (column)
            ArrayColumn{title, {values.data(), values.data() + values.size()}, bits, scalar, fault};
      });
  nb::class_<Request>(module, "Request")
      .def(nb::init<>())
      .def("set_arguments",
           [](Request& request, const std::vector<nb::bytes>& words) {
             request.arguments = from_bytes(words);
           })
      .def("hold_subject",
           [](Request& request, const std::string& text) { request.subject_text = text; })
      .def("hold_points",
           [](Request& request, const Doubles& points) {
             request.points.assign(points.data(), points.data() + points.size());
           })
      .def("hold_table",  // takes the columns' values away
           [](Request& request, const std::string& name, const std::vector<ArrayColumn*>& columns) {
             auto table = std::make_shared<std::vector<ArrayColumn>>();
             for (ArrayColumn* column : columns) table->push_back(std::move(*column));
             request.tables[name] = std::move(table);
           });
}

void bind_job(nb::module_& module) {
  const nb::call_guard<nb::gil_scoped_release> unlocked;
  nb::class_<Job>(module, "Job")
      .def(nb::init<Request, bool>())
      .def("command", &Job::command, unlocked)
      .def("reference", &Job::reference, unlocked)
      .def("manufactured", &Job::manufactured, unlocked)
      .def("shape", &Job::shape, unlocked)
      .def("stop", &Job::stop)
      .def("take_messages", [](Job& job) { return to_str(job.take_messages()); });
  nb::class_<Outcome>(module, "Outcome")
      .def("json", [](const Outcome& o) { return to_str(o.result.json); })
      .def("printed", [](const Outcome& o) { return to_str(o.printed); })
      .def("text", [](const Outcome& o) { return to_str(to_text(o.result.document)); })
      .def("html", [](const Outcome& o) { return to_str(to_html_fragment(o.result.document)); })
      .def("plots", plots_of);
}

nb::dict describe(const ComputedReference& computed) {
  const Reference& reference = computed.reference;
  nb::dict dict;
  dict["name"] = to_str(reference.info.name);
  dict["description"] = to_str(reference.info.description);
  dict["detail"] = to_str(reference.detail);
  dict["equation"] = reference.info.equation == Equation::transport ? "transport" : "diffusion";
  dict["uncertainty"] = uncertainty_of(reference);
  dict["tolerance_met"] = reference.tolerance_met;
  dict["notes"] = to_list(reference.solution.diagnostics.notes);
  return dict;
}

nb::dict uncertainty_at(const ComputedReference& computed, std::size_t time) {
  nb::dict dict;
  for (const Field field : fields_of(computed.problem)) {
    const FieldUncertainty& each = uncertainty_of(computed.reference.uncertainty.at(time), field);
    dict[name_of(field).c_str()] = nb::make_tuple(each.relative_l1, each.relative_max);
  }
  return dict;
}

void bind_reference(nb::module_& module) {
  const auto profile_over = [](const ComputedReference& computed, std::size_t time,
                               const Doubles& x) -> const Profile& {
    require_in_domain(computed.problem, {x.data(), x.data() + x.size()});
    return computed.reference.solution.profiles.at(time);
  };
  nb::class_<ComputedReference>(module, "Reference")
      .def("describe", describe)
      .def("uncertainty", uncertainty_at)
      .def("times",
           [](const ComputedReference& computed) {
             std::vector<double> times;
             std::ranges::transform(computed.reference.solution.profiles, std::back_inserter(times),
                                    &Profile::time);
             return times;
           })
      .def("points", [](const ComputedReference& computed) { return computed.reference.points; })
      .def("sample",
           [=](const ComputedReference& computed, std::size_t time, const Doubles& x) {
             return arrays_of(profile_over(computed, time, x).sample(span_of(x)));
           })
      .def("averages", [=](const ComputedReference& computed, std::size_t time, const Doubles& x) {
        const Profile& profile = profile_over(computed, time, x);
        const std::span edges = span_of(x);
        if (edges.size() < 2 ||
            std::ranges::adjacent_find(edges, std::greater_equal<>()) != edges.end()) {
          throw InputError("cells need two edges or more, which increase");
        }
        return arrays_of(cell_averages(profile, edges));
      });
}

void bind_manufactured(nb::module_& module) {
  nb::class_<ExactFunction>(module, "Function")
      .def_ro("name", &ExactFunction::name)
      .def_prop_ro("arguments",
                   [](const ExactFunction& function) {
                     constexpr std::array names{"x",  "t", "T",
                                                "mu", "y", "z"};  // in the order of Variable
                     std::vector<std::string> found;
                     found.reserve(function.arguments.size());
                     for (const Variable each : function.arguments)
                       found.emplace_back(names.at(static_cast<std::size_t>(each)));
                     return found;
                   })
      .def("__call__", [](const ExactFunction& function, const std::vector<Doubles>& arguments) {
        Points points;
        for (std::size_t i = 0; i < function.arguments.size(); ++i) {
          if (arguments.at(i).size() != arguments[0].size())
            throw InputError(function.name + ": its arguments differ in length");
          points[function.arguments[i]] = span_of(arguments[i]);
        }
        return to_array(function.evaluate(points, arguments.at(0).size()));
      });
  nb::class_<ExactFunctions>(module, "Manufactured")
      .def_ro("model", &ExactFunctions::model)
      .def_ro("closed_form", &ExactFunctions::closed_form)
      .def_ro("unexercised", &ExactFunctions::unexercised)
      .def("functions", [](const ExactFunctions& all) { return all.functions; });
}

int main_program(const std::vector<nb::bytes>& words) {
  return run_program(from_bytes(words), std::cout, std::cerr);
}

void bind(nb::module_& module) {
  nb::set_leak_warnings(false);  // notebooks and tracebacks hold results until the very end
  nb::register_exception_translator(translate);
  module.def("version", version);
  module.def("main", main_program);
  bind_request(module);
  bind_job(module);
  bind_reference(module);
  bind_manufactured(module);
}

}  // namespace
}  // namespace radverify

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param): nanobind's signature
  radverify::bind(module);
}
