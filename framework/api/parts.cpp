// Lays out the parts of a config, and traces Gaussian beams through them.
#include <cmath>
#include <complex>
#include <map>
#include <nlohmann/json.hpp>
#include <span>

#include "api/instrument.hpp"

namespace triwave {
namespace {

using Kind = Part::Kind;

/// By the ABCD law of Kogelnik and Li, Appl. Opt. 5, 1550 (1966).
struct GaussianBeam {
    std::complex<double> q_m;  ///< As in vacuum: in a medium, a length counts over the index.
    double wavelength_m = 0;   ///< Times M^2.

    static GaussianBeam focused(double waist_m, double distance_to_focus_m, double wavelength_m) {
        return {{-distance_to_focus_m, pi * waist_m * waist_m / wavelength_m}, wavelength_m};
    }
    [[nodiscard]] double radius_m() const {
        return std::sqrt(-wavelength_m / pi / (1.0 / q_m).imag());
    }
};

using Beams = std::map<std::string, GaussianBeam>;

class Tracer {
public:
    std::vector<Part> parts;

    void add_stage(const std::string& name, Json config, Json description) {
        config_ = std::move(config);
        description_ = std::move(description);
        Beams beams = arriving();
        const Beams entering = sources();
        const bool cavity = !key_in(config_, "cavity").is_null();
        // A crystal whose length is being retyped stays in the drawing.
        const std::optional<double> given_m = number_in(config_, "crystal.length");
        const double length_m = given_m.value_or(0.01);
        const double before_m = cavity ? number("cavity.input.distance") : 0;
        const double lead_m =
            beams.empty() ? (cavity ? 0.25 * (before_m + length_m) : length_m / 2) : 0;
        for (auto [wave, beam] : entering) {
            beam.q_m -= before_m;
            beams[wave] = beam;
        }
        if (lead_m > 0) {
            // A cavity's own mode does not come from outside.
            Beams outside = beams;
            std::erase_if(outside, [&](const auto& beam) {
                return key_in(config_, "waves." + beam.first + ".waist").is_null() &&
                       key_in(config_, "waves." + beam.first + ".xi").is_null();
            });
            for (auto& beam : outside) {
                beam.second.q_m -= lead_m;
            }
            add({.length_m = lead_m}, outside);
        }
        if (cavity) {
            add_mirror("cavity.input");
            add({.key = "cavity.input.distance",
                 .label = with_prefix(before_m, "m"),
                 .length_m = before_m},
                beams);
        }
        add_generated(beams);
        const Json material = key_in(config_, "crystal.material");
        add({.kind = Kind::crystal,
             .key = "crystal.material",
             .label =
                 (material.is_string() ? crystal_label(material.get<std::string>()) : "Crystal") +
                 (given_m ? ", " + with_prefix(length_m, "m") : ""),
             .length_m = length_m},
            beams);
        if (cavity) {
            const double behind_m = number("cavity.output.distance");
            add({.key = "cavity.output.distance",
                 .label = with_prefix(behind_m, "m"),
                 .length_m = behind_m},
                beams);
            add_mirror("cavity.output");
            add_return();
        }
        leaving_[lower_case(name)] = beams;
        std::vector<std::string> measured = waves();
        std::erase_if(measured, [&](const std::string& wave) {
            return list_in(config_, "waves." + wave + ".after").empty();
        });
        for (std::size_t lane = 0; lane < measured.size(); ++lane) {
            Beams own = only(beams, {measured[lane]});
            const std::size_t first = parts.size();
            add_path("waves." + measured[lane] + ".after", own);
            put_in_lane(first, lane, measured.size(), own);
        }
        last_ = beams;
        ++stage_;
    }

    /// A short stretch behind the last crystal or mirror, so that the light is seen to leave.
    void finish() {
        if (const auto crystal =
                std::ranges::find(parts.rbegin(), parts.rend(), Kind::crystal, &Part::kind);
            parts.back().lanes == 1 && !parts.back().key.starts_with("waves.")) {
            --stage_;
            add({.length_m = crystal->length_m / 2}, last_);
        }
    }

private:
    [[nodiscard]] double number(const std::string& key) const {
        return number_in(config_, key).value_or(0);
    }

    [[nodiscard]] std::vector<std::string> waves() const {
        std::vector<std::string> names;
        for (const Json& section : {key_in(description_, "waves"), key_in(config_, "waves")}) {
            for (const auto& wave : section.items()) {
                if (section.is_object() && wave.key().find('.') == std::string::npos) {
                    add_once(names, wave.key());
                }
            }
        }
        return names;
    }

    [[nodiscard]] double optics(const std::string& wave, const char* name, double otherwise) const {
        return number_at(description_, "waves." + wave + "." + name, otherwise);
    }

    /// The index by which a wave diffracts in x. That of an extraordinary wave differs from its
    /// index by some per cent, which matters only where a mode must meet its mirrors.
    [[nodiscard]] double diffraction_index(const std::string& wave) const {
        const std::string mode = "cavity.modes." + wave;
        const double waist_m = number_at(description_, mode + ".waist_x_m", 0);
        return waist_m > 0 ? number_at(description_, mode + ".rayleigh_range_x_m", 0) *
                                 optics(wave, "wavelength_m", 0) / (pi * waist_m * waist_m)
                           : optics(wave, "index", 1);
    }

    static Beams only(Beams beams, const std::vector<std::string>& waves) {
        std::erase_if(beams,
                      [&](const auto& beam) { return std::ranges::count(waves, beam.first) == 0; });
        return beams;
    }

    /// Takes the beams through the part.
    void add(Part part, Beams& beams) {
        constexpr int steps = 32;
        part.stage = stage_;
        for (auto& [wave, beam] : beams) {
            const double index = part.kind == Kind::crystal ? diffraction_index(wave)
                                 : part.kind == Kind::plate ? 1.5
                                                            : 1;
            BeamSection section{wave, {beam.radius_m()}};
            for (int step = 0; step < steps; ++step) {
                beam.q_m += part.length_m / index / steps;
                section.radii_m.push_back(beam.radius_m());
            }
            beam.q_m = 1.0 / (1.0 / beam.q_m - part.power_per_m);
            part.beams.push_back(std::move(section));
        }
        if (part.kind != Kind::space || part.length_m != 0) {
            parts.push_back(std::move(part));
        }
    }

    /// Takes the parts from `first` on. A blank space ends the lane, so that it can be drawn as
    /// long as the others.
    void put_in_lane(std::size_t first, std::size_t lane, std::size_t lanes, const Beams& beams) {
        if (lanes == 1) {
            return;
        }
        Part& blank = parts.emplace_back(Part{.stage = stage_});
        for (const auto& [wave, beam] : beams) {
            blank.beams.push_back({wave, {beam.radius_m(), beam.radius_m()}});
        }
        for (Part& part : std::span(parts).subspan(first)) {
            part.lane = lane;
            part.lanes = lanes;
        }
    }

    void add_mirror(const std::string& key) {
        const double radius_m = number(key + ".radius");
        parts.push_back({Kind::mirror, stage_, key + ".radius",
                         radius_m == 0 ? "Flat" : "R " + with_prefix(radius_m, "m"), 0,
                         radius_m == 0 ? 0 : 2 / radius_m});
    }

    void add_return() {
        if (key_in(config_, "cavity.geometry") == "linear") {
            return;
        }
        const std::size_t elements = list_in(config_, "cavity.return").size();
        double length_m = 0;
        for (std::size_t i = 0; i < elements; ++i) {
            length_m += number("cavity.return." + std::to_string(i) + ".space");
        }
        parts.push_back({Kind::return_path, stage_,
                         elements > 0 ? "cavity.return.0" : "cavity.return",
                         "Return path, " + with_prefix(length_m, "m") +
                             (elements > 1 ? ", " + std::to_string(elements) + " elements" : "")});
    }

    void add_space(const std::string& key, Beams& beams) {
        add({.key = key, .label = with_prefix(number(key), "m"), .length_m = number(key)}, beams);
    }

    void add_lens(const std::string& key, double focal_length_m, Beams& beams) {
        if (focal_length_m != 0) {
            add({.kind = Kind::lens,
                 .key = key,
                 .label = "f " + with_prefix(focal_length_m, "m"),
                 .power_per_m = key.ends_with("_y") ? 0 : 1 / focal_length_m},
                beams);
        }
    }

    void add_path(const std::string& key, Beams& beams) {
        const Json path = list_in(config_, key);
        for (std::size_t i = 0; i < path.size(); ++i) {
            if (!path[i].is_object() || path[i].empty()) {
                continue;
            }
            const std::string at = key + "." + std::to_string(i) + ".";
            const std::string first = path[i].begin().key();
            if (path[i].contains("space")) {
                add_space(at + "space", beams);
            } else if (path[i].contains("mirror")) {
                add_lens(at + "mirror", number(at + "mirror") / 2, beams);
            } else if (first.starts_with("lens") && general_rules().find(at + first) != nullptr) {
                add_lens(at + first, number(at + first), beams);
            } else {
                const Json material = path[i].value("material", Json());
                add({.kind = Kind::plate,
                     .key = at + first,
                     .label =
                         material.is_string() ? material.get<std::string>() : name_label(first),
                     .length_m = number(at + "thickness")},
                    beams);
            }
        }
    }

    /// The light from earlier stages. Waves that meet the same optics share them in the drawing.
    Beams arriving() {
        std::vector<std::pair<Json, std::vector<std::string>>> routes;
        Beams beams;
        for (const std::string& wave : waves()) {
            Json from = key_in(config_, "waves." + wave + ".from");
            if (!from.is_object()) {
                continue;
            }
            const Json stage = from.value("stage", Json());
            const Json source = from.value("wave", Json(wave));
            if (stage.is_string() && source.is_string()) {
                const Beams& earlier = leaving_[lower_case(stage.get<std::string>())];
                if (const auto found = earlier.find(split(source.get<std::string>(), '/')[0]);
                    found != earlier.end()) {
                    beams[wave] = found->second;
                }
            }
            from.erase("wave");
            const auto route =
                std::ranges::find(routes, from, [](const auto& known) { return known.first; });
            (route == routes.end() ? routes.emplace_back(from, std::vector<std::string>()) : *route)
                .second.push_back(wave);
        }
        for (std::size_t lane = 0; lane < routes.size(); ++lane) {
            const std::vector<std::string>& sharers = routes[lane].second;
            const std::string at = "waves." + sharers[0] + ".from.";
            Beams own = only(beams, sharers);
            const std::size_t first = parts.size();
            add_space(at + "distance", own);
            add_lens(at + "focal_length", number(at + "focal_length"), own);
            add_space(at + "distance_after", own);
            add_path(at + "path", own);
            put_in_lane(first, lane, routes.size(), own);
            own.merge(beams);
            beams = std::move(own);
        }
        return beams;
    }

    /// The beams that the config gives, and the modes of its cavity, at the crystal's entrance.
    [[nodiscard]] Beams sources() const {
        Beams beams;
        const double length_m = number("crystal.length");
        for (const std::string& wave : waves()) {
            const std::string at = "waves." + wave + ".";
            const double wavelength_m = optics(wave, "wavelength_m", 0);
            const double index = diffraction_index(wave);
            const std::optional<double> xi = number_in(config_, at + "xi");
            const double given_m =
                xi ? std::sqrt(length_m * wavelength_m / (two_pi * index * *xi))
                   : number_in(config_, at + "waist_x").value_or(number(at + "waist"));
            const std::string mode = "cavity.modes." + wave;
            const double waist_m = number_at(description_, mode + ".waist_x_m", given_m);
            const double focus_m =
                number_at(description_, mode + ".focus_x_m",
                          number_in(config_, at + "focus_x")
                              .value_or(number_in(config_, at + "focus").value_or(length_m / 2)));
            if (waist_m > 0 && wavelength_m > 0) {
                beams[wave] =
                    GaussianBeam::focused(waist_m, focus_m / index,
                                          wavelength_m * number_in(config_, at + "m2").value_or(1));
            }
        }
        return beams;
    }

    /// A wave that is made in the crystal is drawn as the product of the two that make it, or with
    /// the confocal parameter of the only one.
    void add_generated(Beams& beams) const {
        if (beams.empty()) {
            return;
        }
        const Beams given = beams;
        double inverse_area = 0;
        for (const auto& beam : given) {
            inverse_area += std::pow(beam.second.radius_m(), -2);
        }
        for (const std::string& wave : waves()) {
            const double wavelength_m = optics(wave, "wavelength_m", 0);
            if (wavelength_m > 0 && !given.contains(wave)) {
                const GaussianBeam& first = given.begin()->second;
                // Where the beams are far from their foci, the product has their curvature.
                const bool collimated = first.q_m.imag() > number("crystal.length");
                const double area = (given.size() > 1 ? 1 : 0.5) / inverse_area;
                beams[wave] = collimated
                                  ? GaussianBeam{1.0 / std::complex((1.0 / first.q_m).real(),
                                                                    -wavelength_m / (pi * area)),
                                                 wavelength_m}
                                  : GaussianBeam{first.q_m, wavelength_m};
            }
        }
    }

    Json config_;
    Json description_;
    std::size_t stage_ = 0;
    std::map<std::string, Beams> leaving_;  ///< By the name of the stage.
    Beams last_;
};

}  // namespace

std::vector<Part> parts_of(const Json& config, const Json& description) {
    Tracer tracer;
    const std::vector<std::string> names = stage_names(config);
    for (std::size_t stage = 0; stage < names.size(); ++stage) {
        const Json::json_pointer own = names[stage].empty()
                                           ? Json::json_pointer()
                                           : Json::json_pointer("/stages") / names[stage];
        tracer.add_stage(names[stage], stage_config(config, stage),
                         description.is_object() && description.contains(own) ? description[own]
                                                                              : Json::object());
    }
    tracer.finish();
    return std::move(tracer.parts);
}

}  // namespace triwave
