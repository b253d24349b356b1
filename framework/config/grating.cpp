// crystal.grating, as sections that fill the crystal.
#include <fmt/format.h>

#include <cmath>

#include "config/section.hpp"
#include "core/text.hpp"

namespace triwave {
namespace {

std::vector<SectionConfig> read_sections(const Section& keys, const CrystalConfig& crystal) {
    if (keys["period_start"].given != keys["period_end"].given) {
        refuse_key(keys.key(keys["period_end"].given ? "period_start" : "period_end"),
                   "is missing. A chirp is given by both periods, or else by chirp alone.");
    }
    const auto count = static_cast<std::size_t>(keys.number("sections"));
    if (count == 0) {
        return {{crystal.length_m, keys.optional("period_start"), keys.optional("period_end"),
                 crystal.duty_cycle}};
    }
    std::vector<SectionConfig> sections;
    double length_m = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const Section row = keys.under("sections").under(std::to_string(i));
        sections.push_back({row.number("length"), row.optional("period"),
                            row.optional("period_end"),
                            row.optional("duty_cycle").value_or(crystal.duty_cycle)});
        length_m += sections.back().length_m;
    }
    if (std::abs(length_m / crystal.length_m - 1) > 1e-6) {
        refuse_key(keys.key("sections"),
                   fmt::format("their lengths add up to {:.7g} mm, and crystal.length is {:.7g} "
                               "mm. Make them equal.",
                               length_m * 1e3, crystal.length_m * 1e3));
    }
    return sections;
}

}  // namespace

void read_grating(const Section& keys, CrystalConfig& crystal) {
    GratingConfig& grating = crystal.grating;
    grating.chirp_per_m2 = keys.optional("chirp").value_or(0);
    grating.apodization = keys.number("apodization");
    if (grating.chirp_per_m2 == 0 && grating.apodization == 0 && keys.number("sections") == 0 &&
        !keys["period_start"].given && !keys["period_end"].given) {
        return;
    }
    grating.sections = read_sections(keys, crystal);
    double periods = 0;
    double poled_m = 0;
    bool needs_period = false;
    for (const SectionConfig& section : grating.sections) {
        if (section.period_m) {
            const double end_m = section.period_end_m.value_or(*section.period_m);
            periods += section.length_m * (1 / *section.period_m + 1 / end_m) / 2;
            poled_m += section.length_m;
        } else if (section.duty_cycle > 0 && section.duty_cycle < 1) {
            needs_period = true;
        }
    }
    grating.sets_period = !needs_period && poled_m > 0;
    const bool given = crystal.poling_period_m.value || crystal.poling_period_m.automatic;
    if (given == grating.sets_period) {
        refuse_key("crystal.poling_period",
                   given ? "has no effect, since crystal.grating gives every period. Remove it."
                         : "is missing, and crystal.grating needs it. Give a period, or \"auto\".");
    }
    if (grating.sets_period) {
        crystal.poling_period_m = {poled_m / periods};
    }
}

}  // namespace triwave
