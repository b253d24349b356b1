// Pins the layout of plugin ABI 1 on 64-bit systems. Plugins that others have built rely on every
// number here: add lines for what is new, and never change one.
#include <array>
#include <cstddef>
#include <regex>
#include <set>

#include "support/support.hpp"
#include "triwave/plugin/backend.hpp"
#include "triwave/plugin/material.hpp"
#include "triwave/plugin/noise.hpp"
#include "triwave/plugin/output.hpp"
#include "triwave/plugin/process.hpp"
#include "triwave/plugin/thermal.hpp"

using namespace triwave::plugin;
using std::int32_t;
using std::uint32_t;
using std::uint64_t;

namespace {

/// A struct can grow if it has a `size`, or crosses the boundary only inside Records.
enum class Growth : std::uint8_t { fixed, grows };

struct Member {
    std::string name;
    bool has_its_type;
    std::size_t offset;
    std::size_t pinned_offset;
    std::size_t bytes;
};

std::set<std::string> pinned_types;

template <class T>
void pin_struct(const std::string& name, Growth growth, std::size_t bytes,
                const std::vector<Member>& members) {
    CAPTURE(name);
    pinned_types.insert(name.substr(0, name.find('<')));
    // These also decide whether it is passed in registers.
    static_assert(std::is_standard_layout_v<T> && std::is_trivially_copyable_v<T>);
    CHECK((growth == Growth::grows ? sizeof(T) >= bytes : sizeof(T) == bytes));
    CHECK(alignof(T) <= 8);
    [[maybe_unused]] std::ptrdiff_t used = 0;
    for (const Member& member : members) {
        CAPTURE(member.name);
        CHECK(member.has_its_type);
        CHECK(member.offset == member.pinned_offset);
        used += static_cast<std::ptrdiff_t>(member.bytes);
    }
#if __has_builtin(__builtin_clear_padding)
    // A new member must start past the old size: in the padding, an old plugin leaves rubbish.
    alignas(T) std::array<unsigned char, sizeof(T)> image{};
    image.fill(1);
    __builtin_clear_padding(reinterpret_cast<T*>(image.data()));
    CHECK(std::count(image.begin(), image.begin() + std::min(bytes, sizeof(T)), 1) == used);
#endif
}

/// The place of a virtual function in its table, by the Itanium C++ ABI, section 2.3.
template <class Function>
std::size_t slot_of(Function function) {
    std::size_t offset = 0;
    std::memcpy(&offset, &function, sizeof offset);
    return offset / sizeof(void*);
}

template <class Interface>
struct Extended : Interface {
    virtual void first_after_the_interface() = 0;
};

/// `slots` are those of the functions that the class adds, in their pinned order.
template <class Interface>
void pin_class(const std::string& name, std::size_t inherited,
               const std::vector<std::size_t>& slots) {
    CAPTURE(name);
    pinned_types.insert(name);
    CHECK(sizeof(Interface) == sizeof(void*));
    for (std::size_t i = 0; i < slots.size(); ++i) {
        CHECK(slots[i] == inherited + i);
    }
    CHECK(slot_of(&Extended<Interface>::first_after_the_interface) == inherited + slots.size());
}

template <class Enum, class Underlying = uint32_t>
void pin_enum(const std::string& name, const std::vector<std::pair<Enum, Underlying>>& values) {
    CAPTURE(name);
    pinned_types.insert(name);
    CHECK(std::is_same_v<std::underlying_type_t<Enum>, Underlying>);
    for (const auto& value : values) {
        CHECK(static_cast<Underlying>(value.first) == value.second);
    }
}

// NOLINTBEGIN(bugprone-macro-parentheses, bugprone-sizeof-expression): the arguments are types.
#define MEMBER(name, type, offset)                                                                \
    Member {                                                                                      \
#name, std::is_same_v < decltype(T::name), type>, offsetof(T, name), offset, sizeof(type) \
    }
#define PIN(type, growth, bytes, ...)                               \
    {                                                               \
        using T = type;                                             \
        pin_struct<T>(#type, Growth::growth, bytes, {__VA_ARGS__}); \
    }
// It does not compile if the function has another signature.
#define SLOT(name, ...) slot_of<std::type_identity_t<__VA_ARGS__> T::*>(&T::name)
#define PIN_CLASS(type, inherited, ...)                \
    {                                                  \
        using T = type;                                \
        pin_class<T>(#type, inherited, {__VA_ARGS__}); \
    }

using Hold = void (*)(std::int32_t);
using Words = uint32_t[4];
using Create = Status (*)(const Context&, Component**, Error&);
using Available = Status (*)(Error&);

// clang-format off
void pin_vocabulary() {
    PIN(Span<double>, fixed, 16, MEMBER(data, double*, 0), MEMBER(count, uint64_t, 8));
    PIN(Text, fixed, 16, MEMBER(data, const char*, 0), MEMBER(count, uint64_t, 8));
    PIN(Records<Option>, fixed, 24,
        MEMBER(first, const void*, 0), MEMBER(count, uint64_t, 8), MEMBER(stride, uint64_t, 16));
    PIN(Error, fixed, 2048, MEMBER(message, char[2048], 0));
    PIN(Complex, fixed, 16, MEMBER(re, double, 0), MEMBER(im, double, 8));
    PIN(Option, grows, 72, MEMBER(key, Text, 0), MEMBER(type, OptionType, 16),
        MEMBER(help, Text, 24), MEMBER(unit, Text, 40), MEMBER(choices, Text, 56));
    PIN(Setting, grows, 48, MEMBER(key, Text, 0), MEMBER(numbers, Span<const double>, 16),
        MEMBER(text, Text, 32));
    PIN(Context, grows, 72, MEMBER(size, uint64_t, 0), MEMBER(settings, Records<Setting>, 8),
        MEMBER(shared_data_folder, Text, 32), MEMBER(user_data_folder, Text, 48), MEMBER(hold_hdf5, Hold, 64));
    PIN(Descriptor, grows, 80, MEMBER(kind, Kind, 0), MEMBER(name, Text, 8),
        MEMBER(summary, Text, 24), MEMBER(options, Records<Option>, 40), MEMBER(create, Create, 64),
        MEMBER(available, Available, 72));
    PIN(Manifest, grows, 32, MEMBER(abi, uint32_t, 0), MEMBER(size, uint32_t, 4),
        MEMBER(plugins, Records<Descriptor>, 8));
    PIN(Axis, fixed, 16, MEMBER(points, uint64_t, 0), MEMBER(size, double, 8));
    PIN(Grid, fixed, 48, MEMBER(x, Axis, 0), MEMBER(y, Axis, 16), MEMBER(t, Axis, 32));
}

void pin_materials_and_processes() {
    PIN(Range, fixed, 16, MEMBER(low, double, 0), MEMBER(high, double, 8));
    PIN(Datum, grows, 40, MEMBER(wavelength_m, double, 0), MEMBER(value, double, 8),
        MEMBER(axes, uint32_t, 16), MEMBER(doubtful, uint32_t, 20), MEMBER(source, Text, 24));
    PIN(Citation, grows, 56, MEMBER(subject, Text, 0), MEMBER(reference, Text, 16),
        MEMBER(read_in, Text, 32), MEMBER(cross_checked, uint32_t, 48));
    PIN(MaterialInfo, grows, 656, MEMBER(size, uint64_t, 0), MEMBER(id, Text, 8),
        MEMBER(name, Text, 24), MEMBER(aliases, Span<const Text>, 40),
        MEMBER(description, Text, 56), MEMBER(file, Text, 72), MEMBER(fault, Text, 88),
        MEMBER(traits, uint32_t, 104), MEMBER(optical_class, OpticalClass, 108),
        MEMBER(axes, uint32_t, 112), MEMBER(point_group, Text, 120),
        MEMBER(wavelength_m, Range[3], 136), MEMBER(temperature_K, Range[3], 184),
        MEMBER(reference_temperature_K, double, 232), MEMBER(transparency_m, Range, 240),
        MEMBER(true_dn_dT, Text, 256), MEMBER(d_m_per_V, double[3][6], 272),
        MEMBER(d_wavelength_m, double, 416), MEMBER(absorption_per_m, Records<Datum>, 424),
        MEMBER(two_photon_m_per_W, Records<Datum>, 448), MEMBER(n2_m2_per_W, Records<Datum>, 472),
        MEMBER(conductivity_W_per_m_K, double[3], 496), MEMBER(expansion_per_K, double[3], 520),
        MEMBER(density_kg_per_m3, double, 544), MEMBER(specific_heat_J_per_kg_K, double, 552),
        MEMBER(grating_theta_rad, double, 560), MEMBER(grating_phi_rad, double, 568),
        MEMBER(grating_alpha_per_K, double, 576), MEMBER(grating_beta_per_K2, double, 584),
        MEMBER(grating_reference_K, double, 592), MEMBER(citations, Records<Citation>, 600),
        MEMBER(notes, Span<const Text>, 624), MEMBER(definition_json, Text, 640));
    PIN(ProcessWave, grows, 40, MEMBER(name, Text, 0), MEMBER(role, uint32_t, 16),
        MEMBER(help, Text, 24));
    PIN(Triad, grows, 16, MEMBER(a, uint32_t, 0), MEMBER(b, uint32_t, 4), MEMBER(c, uint32_t, 8),
        MEMBER(may_merge, uint32_t, 12));
    PIN(ProcessLayout, grows, 64, MEMBER(size, uint64_t, 0), MEMBER(waves, Records<ProcessWave>, 8),
        MEMBER(triads, Records<Triad>, 32), MEMBER(frame, uint32_t, 56));
}

void pin_backends() {
    PIN(Field, grows, 176, MEMBER(scale_V_per_m, double, 0), MEMBER(wavenumber_per_m, double, 8),
        MEMBER(tan_walk_off_x, double, 16), MEMBER(tan_walk_off_y, double, 24),
        MEMBER(dispersion_per_m, Span<const double>, 32), MEMBER(absorption_per_m, double, 48),
        MEMBER(two_photon_m_per_V2, double, 56), MEMBER(thermal_first_per_m_K, double, 64),
        MEMBER(thermal_second_per_m_K2, double, 72), MEMBER(kerr_m_per_V2, Span<const double>, 80),
        MEMBER(wavenumbers_per_m, Span<const double>, 96), MEMBER(extra_phase_x_per_m, Span<const double>, 112), MEMBER(extra_phase_y_per_m, Span<const double>, 128), MEMBER(mixing_input, Span<const double>, 144), MEMBER(mixing_output, Span<const double>, 160));
    PIN(Coupling, grows, 40, MEMBER(a, uint32_t, 0), MEMBER(b, uint32_t, 4), MEMBER(c, uint32_t, 8),
        MEMBER(kappa_a_per_V, double, 16), MEMBER(kappa_b_per_V, double, 24),
        MEMBER(kappa_c_per_V, double, 32));
    PIN(Problem, grows, 128, MEMBER(size, uint64_t, 0), MEMBER(grid, Grid, 8),
        MEMBER(fields, Records<Field>, 56), MEMBER(couplings, Records<Coupling>, 80),
        MEMBER(precision, Precision, 104), MEMBER(threads, uint32_t, 108),
        MEMBER(features, uint64_t, 112), MEMBER(mirrors, uint64_t, 120));
    PIN(Profile, grows, 128, MEMBER(transverse, Span<const double>, 0),
        MEMBER(temporal, Span<const double>, 16),
        MEMBER(transverse_squared, Span<const double>, 32),
        MEMBER(spectrum_x, Span<const double>, 48), MEMBER(spectrum_y, Span<const double>, 64),
        MEMBER(spectrum_t, Span<const double>, 80), MEMBER(absorbed, double, 96),
        MEMBER(peak, double, 104), MEMBER(flow_x, double, 112), MEMBER(flow_y, double, 120));
    PIN(Stage, grows, 48, MEMBER(linear_m, double, 0), MEMBER(mixing_m, double, 8),
        MEMBER(z_m, double, 16), MEMBER(g, Span<const Complex>, 24), MEMBER(probe, uint32_t, 40));
    PIN(TemperatureMap, grows, 40, MEMBER(size, uint64_t, 0), MEMBER(z_m, Span<const double>, 8),
        MEMBER(rise_K, Span<const double>, 24));
    PIN(Cost, grows, 48, MEMBER(size, uint64_t, 0), MEMBER(host_bytes, double, 8),
        MEMBER(device_bytes, double, 16), MEMBER(device_free_bytes, double, 24),
        MEMBER(seconds_per_stage, double, 32), MEMBER(precision, Precision, 40));
}

void pin_heat_and_outputs() {
    PIN(HeatProblem, grows, 152, MEMBER(size, uint64_t, 0), MEMBER(extent_m, double[3], 8),
        MEMBER(conductivity_W_per_m_K, double[3], 32), MEMBER(faces, Face[6], 56),
        MEMBER(ambient_rise_K, double, 80), MEMBER(convection_W_per_m2_K, double, 88),
        MEMBER(x, Axis, 96), MEMBER(y, Axis, 112), MEMBER(z_m, Span<const double>, 128),
        MEMBER(threads, uint64_t, 144));
    PIN(HeatSolution, grows, 152, MEMBER(size, uint64_t, 0), MEMBER(rise_K, Span<const double>, 8),
        MEMBER(source_W, double, 24), MEMBER(leaving_W, double[6], 32),
        MEMBER(max_rise_K, double, 80), MEMBER(block_x_m, Span<const double>, 88),
        MEMBER(block_y_m, Span<const double>, 104), MEMBER(block_z_m, Span<const double>, 120),
        MEMBER(block_rise_K, Span<const double>, 136));
    PIN(Array, grows, 96, MEMBER(path, Text, 0), MEMBER(units, Text, 16), MEMBER(label, Text, 32),
        MEMBER(axes, Span<const Text>, 48), MEMBER(shape, Span<const uint64_t>, 64),
        MEMBER(values, Span<const double>, 80));
    PIN(Figure, grows, 24, MEMBER(path, Text, 0), MEMBER(value, double, 16));
    PIN(ResultWave, grows, 32, MEMBER(name, Text, 0), MEMBER(wavelength_m, double, 16),
        MEMBER(index, double, 24));
    PIN(Result, grows, 224, MEMBER(size, uint64_t, 0), MEMBER(program_version, Text, 8),
        MEMBER(config_json, Text, 24), MEMBER(summary_json, Text, 40),
        MEMBER(figures, Records<Figure>, 56), MEMBER(arrays, Records<Array>, 80),
        MEMBER(waves, Records<ResultWave>, 104), MEMBER(grid, Grid, 128),
        MEMBER(precision, Precision, 176), MEMBER(z_m, double, 184),
        MEMBER(fields, FieldSource*, 192), MEMBER(stage, Text, 200), MEMBER(later_stages, uint64_t, 216));
    PIN(OutputNeeds, grows, 56, MEMBER(size, uint64_t, 0),
        MEMBER(fields_at_m, Span<const double>, 8), MEMBER(cuts, uint64_t, 24),
        MEMBER(sweeps, uint64_t, 32), MEMBER(coarse_cuts, uint64_t, 40), MEMBER(stages, uint64_t, 48));
}

void pin_classes() {
    PIN_CLASS(Component, 0,
        SLOT(destroy, void()),
        SLOT(extension, void*(Text)));
    PIN_CLASS(Material, 2,
        SLOT(info, const MaterialInfo*()),
        SLOT(indices, Status(uint32_t, Span<const double>, double, Span<double>, Error&)));
    PIN_CLASS(MaterialLibrary, 2,
        SLOT(list, Status(Records<MaterialInfo>*, Error&)),
        SLOT(find, Status(Text, Material**, Error&)),
        SLOT(define, Status(Text, Material**, Error&)));
    PIN_CLASS(Process, 2,
        SLOT(layout, const ProcessLayout*()));
    PIN_CLASS(Observer, 0,
        SLOT(progress, int32_t(uint64_t)),
        SLOT(probed, void(uint64_t, Records<Profile>)),
        SLOT(diverged, void(uint64_t)));
    PIN_CLASS(Propagator, 2,
        SLOT(clear, Status(Error&)),
        SLOT(write, Status(uint32_t, uint64_t, Span<const Complex>, Error&)),
        SLOT(read, Status(uint32_t, uint64_t, Span<Complex>, Error&)),
        SLOT(set_temperature, Status(const TemperatureMap&, Error&)),
        SLOT(advance, Status(Records<Stage>, Observer&, Error&)),
        SLOT(measure, Status(uint32_t, Observer&, Error&)));
    PIN_CLASS(Backend, 2,
        SLOT(features, uint64_t()),
        SLOT(estimate, Status(const Problem&, Cost&, Error&)),
        SLOT(create, Status(const Problem&, Propagator**, Error&)));
    PIN_CLASS(ThermalModel, 2,
        SLOT(prepare, Status(const HeatProblem&, Error&)),
        SLOT(solve, Status(Span<const double>, const HeatSolution**, Error&)),
        SLOT(survey, Status(const HeatSolution**, Error&)));
    PIN_CLASS(FieldSource, 0,
        SLOT(read, Status(uint32_t, uint64_t, Span<Complex>, Error&)));
    PIN_CLASS(Output, 2,
        SLOT(needs, const OutputNeeds*()),
        SLOT(snapshot, Status(Text, const Result&, Error&)),
        SLOT(write, Status(Text, const Result&, Error&)));
}
// clang-format on
// NOLINTEND(bugprone-macro-parentheses, bugprone-sizeof-expression)

void pin_extensions() {
    PIN(RandomBits, fixed, 16, MEMBER(word, Words, 0));
    PIN(WhiteNoise, fixed, 24, MEMBER(seed, uint64_t, 0), MEMBER(field, uint32_t, 8),
        MEMBER(stage, uint32_t, 12), MEMBER(variance, double, 16));
    PIN_CLASS(NoiseMaker, 0,
              SLOT(add_noise, Status(const WhiteNoise&, Span<const double>, Error&)));
    CHECK(std::string(NoiseMaker::id) == "triwave.noise.1");
}

void pin_enums() {
    pin_enum<Status, int32_t>(
        "Status",
        {{Status::ok, 0}, {Status::bad_input, 1}, {Status::failed, 2}, {Status::cancelled, 3}});
    pin_enum<Kind>("Kind", {{Kind::material, 1},
                            {Kind::process, 2},
                            {Kind::backend, 3},
                            {Kind::thermal, 4},
                            {Kind::output, 5}});
    pin_enum<OptionType>("OptionType", {{OptionType::flag, 1},
                                        {OptionType::integer, 2},
                                        {OptionType::number, 3},
                                        {OptionType::numbers, 4},
                                        {OptionType::text, 5}});
    pin_enum<Precision>("Precision", {{Precision::float32, 1}, {Precision::float64, 2}});
    pin_enum<OpticalClass>("OpticalClass", {{OpticalClass::blank, 1},
                                            {OpticalClass::isotropic, 2},
                                            {OpticalClass::uniaxial, 3},
                                            {OpticalClass::biaxial, 4}});
    pin_enum<Face>("Face", {{Face::oven, 1}, {Face::air, 2}, {Face::insulated, 3}});
}

}  // namespace

TEST_CASE("every type of the SDK is pinned, and is as it was in ABI 1") {
    pin_vocabulary();
    pin_materials_and_processes();
    pin_backends();
    pin_heat_and_outputs();
    pin_classes();
    pin_extensions();
    pin_enums();

    std::set<std::string> declared;
    const std::regex declaration("\n(?:struct|class|enum class) (\\w+)");
    for (const auto& header : std::filesystem::directory_iterator(
             triwave::test::source_folder() / "framework/include/triwave/plugin")) {
        if (header.path().filename() == "authoring.hpp") {
            continue;  // No part of the ABI.
        }
        const std::string text = triwave::test::read_file(header.path());
        for (std::sregex_iterator found(text.begin(), text.end(), declaration), end; found != end;
             ++found) {
            CAPTURE(found->str(1));
            CHECK(pinned_types.contains(found->str(1)));
            declared.insert(found->str(1));
        }
    }
    CHECK(declared.size() == pinned_types.size());
}

TEST_CASE("the entry, the flags and the limits are as they were in ABI 1") {
    CHECK(abi_version == 1);
    CHECK(std::string(entry_name) == "triwave_plugin_entry");
    CHECK(std::is_same_v<Entry, const Manifest*()>);
    CHECK(max_fields == 8);
    CHECK(max_couplings == 8);
    CHECK(MaterialLibrary::kind == Kind::material);
    CHECK(Process::kind == Kind::process);
    CHECK(Backend::kind == Kind::backend);
    CHECK(ThermalModel::kind == Kind::thermal);
    CHECK(Output::kind == Kind::output);
    CHECK(trait::preferred == 1);
    CHECK(trait::temperature_term == 2);
    CHECK(trait::tuning_fit == 4);
    CHECK(trait::users_own == 8);
    CHECK(trait::passive == 16);
    CHECK(role::driving == 1);
    CHECK(role::undepleted == 2);
    CHECK(role::vacuum == 4);
    CHECK(feature::temperature == 1);
    CHECK(feature::kerr == 2);
    CHECK(feature::wide_angle == 4);
    CHECK(feature::phase_tables == 8);
    CHECK(feature::wide_band == 16);
    CHECK(mirror::x == 1);
    CHECK(mirror::y == 2);
    CHECK(probe::intensity == 1);
    CHECK(probe::squared == 2);
    CHECK(probe::spectra == 4);
    CHECK(probe::quality == 8);
}
