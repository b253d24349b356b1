// The module triwave._core: the host's api, with documents as JSON text and arrays as buffers.
// It includes nothing of NumPy, and so suits every version of that.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <nlohmann/json.hpp>

#include "api/config.hpp"
#include "api/crystals.hpp"
#include "api/match.hpp"
#include "api/study.hpp"
#include "api/system.hpp"
#include "triwave/plugin/authoring.hpp"

namespace py = pybind11;

namespace triwave::python {
namespace {

using Words = std::vector<std::string>;
using plugin::to_path;

std::string text_of(const Json& json) { return dumped(json); }
Json document_of(const std::string& text) { return parse_json(text, "the config"); }

std::vector<std::filesystem::path> paths_of(const Words& names) {
    std::vector<std::filesystem::path> paths(names.size());
    std::ranges::transform(names, paths.begin(),
                           [](const std::string& name) { return to_path(name); });
    return paths;
}

/// Does work without the GIL. Now and then it takes that back, for signals and to call
/// `show(activity, fraction)`. What Python raises there stops the work, and is raised again.
template <class Work>
auto watched(const py::object& show, const Work& work) {
    constexpr double interval_s = 0.05;
    const auto raised = std::make_shared<std::exception_ptr>();
    // A held run keeps this function, but never calls it again. So it must own no Python object.
    const std::function<bool(const Progress&)> progress =
        [raised, show = py::handle(show),
         since = std::make_shared<Stopwatch>()](const Progress& now) {
            if (!*raised && since->seconds() > interval_s) {
                *since = {};
                const py::gil_scoped_acquire gil;
                try {
                    if (PyErr_CheckSignals() != 0) {
                        throw py::error_already_set();
                    }
                    show(std::string(now.activity), now.fraction);
                } catch (const py::error_already_set&) {
                    *raised = std::current_exception();
                }
            }
            return !*raised;
        };
    try {
        const py::gil_scoped_release released;
        auto done = work(progress);
        if (!*raised) {
            return done;
        }
    } catch (...) {
        if (!*raised) {
            throw;
        }
    }
    std::rethrow_exception(*raised);
}

std::span<double> numbers_in(const py::buffer& buffer) {
    const py::buffer_info info = buffer.request(true);
    if (info.ndim != 1 || info.format != "d" || info.strides[0] != sizeof(double)) {
        throw py::type_error("the buffer must be one row of doubles");
    }
    return {static_cast<double*>(info.ptr), static_cast<std::size_t>(info.size)};
}

void read_stored(const StoredResult& result, const std::string& path, std::span<double> values) {
    const StoredArray* array = result.find(path);
    std::vector<double> real;
    std::vector<std::complex<double>> complex;
    std::span<const double> found;
    if (array != nullptr && array->complex) {
        complex = result.complex_values(path, Indices(array->shape.size()), array->shape);
        found = {reinterpret_cast<const double*>(complex.data()), 2 * complex.size()};
    } else {
        found = real = result.values(path);
    }
    std::ranges::copy(found.first(std::min(found.size(), values.size())), values.begin());
}

/// Raises the exceptions of triwave._errors.
void translate(std::exception_ptr
                   thrown) {  // NOLINT(performance-unnecessary-value-param): pybind11's signature.
    const auto raise = [](const char* name, const Remark& remark) {
        const py::object type = py::module_::import("triwave._errors").attr(name);
        const auto decoded = [](const std::string& text) {
            return py::bytes(text).attr("decode")("utf-8", "replace");
        };
        PyErr_SetObject(type.ptr(), type(decoded(remark.text), decoded(remark.key)).ptr());
    };
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const InputError& fault) {
        raise("InputError", remark_of(fault));
    } catch (const RunError& fault) {
        raise("RunError", remark_of(fault));
    } catch (const std::filesystem::filesystem_error& fault) {
        raise("RunError", remark_of(fault));
    }
}

void bind_configs(py::module_& module) {
    module.def("read_config",
               [](const std::string& file) { return text_of(read_json_file(to_path(file))); });
    module.def("edited", [](const std::string& config,
                            const std::vector<std::pair<std::string, std::string>>& changes,
                            const std::string& folder) {
        Json document = document_of(config);
        if (is_brahms_config(document)) {
            throw InputError(
                "this is a config of BRAHMS. Convert it first with `triwave import-brahms`");
        }
        document = respelled(std::move(document));
        anchor_paths(document, to_path(folder));
        for (const auto& [key, value] : changes) {
            set_key(document, key, document_of(value));
        }
        anchor_paths(document, {});
        return text_of(document);
    });
    module.def("examples", [] {
        std::map<std::string, std::string> files;
        for (const auto& [name, file] : installed_examples()) {
            files[name] = plugin::to_utf8(file);
        }
        return files;
    });
    module.def("example_named",
               [](const std::string& name) { return example_named(name, installed_examples()); });
    module.def("quantity", [](const std::string& text, const std::string& unit) {
        return parse_quantity(text, unit);
    });
    module.def("with_prefix", &with_prefix);
    module.def("unit_of", &unit_of);
}

void bind_runs(py::module_& module) {
    using released = py::call_guard<py::gil_scoped_release>;
    py::class_<StoredArray>(module, "Array")
        .def_readonly("path", &StoredArray::path)
        .def_readonly("units", &StoredArray::units)
        .def_readonly("label", &StoredArray::label)
        .def_readonly("axes", &StoredArray::axes)
        .def_readonly("shape", &StoredArray::shape)
        .def_readonly("complex", &StoredArray::complex);
    py::class_<HeldRun>(module, "HeldRun")
        .def(py::init([](Registry& registry, const std::string& config, unsigned threads,
                         bool verify, const py::object& show) {
                 return watched(show, [&](const auto& progress) {
                     return std::make_unique<HeldRun>(
                         parse_setup(document_of(config), registry), registry,
                         RunOptions{.threads = threads, .progress = progress, .verify = verify});
                 });
             }),
             py::keep_alive<1, 2>())
        .def("summary", [](const HeldRun& run) { return text_of(json_of(run.summary())); })
        .def("config", [](const HeldRun& run) { return text_of(run.config()); })
        .def("arrays", &HeldRun::arrays, released())
        .def("read",
             [](const HeldRun& run, const std::string& path, const py::buffer& into) {
                 const std::span<double> values = numbers_in(into);
                 const py::gil_scoped_release unlocked;
                 run.read(path, values);
             })
        .def(
            "save",
            [](const HeldRun& run, const std::string& folder, bool overwrite, const Words& inputs) {
                return text_of(run.save({to_path(folder), false, overwrite}, paths_of(inputs)));
            },
            released());
    py::class_<StoredResult>(module, "StoredResult")
        .def(py::init([](const std::string& place) {
            return std::make_unique<StoredResult>(to_path(place));
        }))
        .def("file", [](const StoredResult& result) { return plugin::to_utf8(result.file()); })
        .def("summary", [](const StoredResult& result) { return text_of(result.summary()); })
        .def("config", [](const StoredResult& result) { return text_of(result.config()); })
        .def("arrays", &StoredResult::arrays)
        // With the GIL, since h5py may share an HDF5 that is not safe for threads.
        .def("read", [](const StoredResult& result, const std::string& path,
                        const py::buffer& into) { read_stored(result, path, numbers_in(into)); });
    module.def(
        "copy_result",
        [](const std::string& from, const Words& files, const std::string& summary,
           const std::string& to, bool overwrite) {
            ResultFolder folder({to_path(to), false, overwrite});
            const std::filesystem::path staging = folder.add_staging_folder();
            for (const std::filesystem::path& file : paths_of(files)) {
                std::filesystem::create_directories((staging / file).parent_path());
                std::filesystem::copy_file(to_path(from) / file, staging / file);
            }
            Json json = Json::parse(summary);
            folder.commit(json);
        },
        released());
    module.def(
        "check",
        [](Registry& registry, const std::string& config, unsigned threads) {
            return text_of(json_of(
                describe_run(parse_setup(document_of(config), registry), registry, threads)));
        },
        released());
}

void bind_studies(py::module_& module) {
    module.def("sweep", [](Registry& registry, const std::string& config, const Words& vary,
                           bool retune, std::size_t shots, const std::string& folder,
                           bool overwrite, unsigned threads, const py::object& show) {
        return watched(show, [&](const auto& progress) {
            const Json document = document_of(config);
            const Study study(document, parse_variations(vary, rules_for(document, registry).root),
                              retune, registry);
            return text_of(sweep(study, {.shots = shots, .threads = threads, .progress = progress},
                                 {to_path(folder), false, overwrite}));
        });
    });
    module.def("optimize", [](Registry& registry, const std::string& config, const Words& vary,
                              bool retune, const std::string& figure, bool maximize,
                              const std::string& folder, bool overwrite, unsigned threads,
                              const py::object& show) {
        return watched(show, [&](const auto& progress) {
            const Json document = document_of(config);
            const Study study(document, parse_bounds(vary, rules_for(document, registry).root),
                              retune, registry);
            return text_of(*optimize(study,
                                     {.figure = figure,
                                      .maximize = maximize,
                                      .threads = threads,
                                      .progress = progress},
                                     {to_path(folder), false, overwrite})
                                .json);
        });
    });
}

void bind_crystals(py::module_& module) {
    module.def(
        "match",
        [](Registry& registry, const std::map<std::string, std::string>& flags) {
            return text_of(json_of(reply_to({flags}, registry)));
        },
        py::call_guard<py::gil_scoped_release>());
    module.def("catalogue",
               [](Registry& registry) { return text_of(crystal_catalogue(registry)); });
    py::class_<Material>(module, "Material")
        .def(py::init([](Registry& registry, const std::string& name, bool is_definition) {
            return is_definition ? define_material(registry, name) : find_material(registry, name);
        }))
        .def("datasheet",
             [](const Material& material, std::optional<double> wavelength_m,
                std::optional<double> kelvin) {
                 return text_of(crystal_datasheet(material, wavelength_m, kelvin));
             })
        .def("axes",
             [](const Material& material) {
                 Words names;
                 for (const PrincipalAxis& axis : principal_axes(material)) {
                     names.push_back(axis.name);
                 }
                 return names;
             })
        .def("optics",
             [](const Material& material, const std::vector<double>& wavelengths_m, double kelvin) {
                 std::vector<double> values;  // [axis][wavelength][figure]
                 for (const PrincipalAxis& axis : principal_axes(material)) {
                     for (const double wavelength_m : wavelengths_m) {
                         const AxisOptics one = axis_optics(material, axis, wavelength_m, kelvin);
                         values.insert(values.end(), {one.index, one.group_index, one.gvd_s2_per_m,
                                                      one.tod_s3_per_m, one.dn_dT_per_K});
                     }
                 }
                 return values;
             });
}

void bind(py::module_& module) {
    py::register_local_exception_translator(translate);
    module.attr("version") = TRIWAVE_VERSION;
    module.def("embed", [](const std::string& folder) { platform::embed(to_path(folder)); });
    module.def("default_threads", &platform::default_threads);
    py::class_<Registry>(module, "Registry")
        .def(py::init(
            [](const Words& folders) { return std::make_unique<Registry>(paths_of(folders)); }))
        .def("faults", &Registry::faults)
        .def("folders", [](const Registry& registry) {
            Words names;
            for (const std::filesystem::path& folder : registry.folders()) {
                names.push_back(plugin::to_utf8(folder));
            }
            return names;
        });
    bind_configs(module);
    bind_runs(module);
    bind_studies(module);
    bind_crystals(module);
}

}  // namespace
}  // namespace triwave::python

PYBIND11_MODULE(_core, module) { triwave::python::bind(module); }
