// Expected values are the SI definitions of the prefixes and units, written as literals.
#include "config/units.hpp"

#include <random>

#include "core/constants.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

struct Spelling {
    std::string text;
    std::string unit;
    double value;
};

TEST_CASE("a quantity with a decimal prefix is the nearest double") {
    const Spelling spellings[] = {
        {"1064 nm", "m", 1064e-9},
        {"1.064um", "m", 1064e-9},
        {"1.064 \u00b5m", "m", 1064e-9},
        {"1.064\u00a0\u03bcm", "m", 1064e-9},
        {" +1.064E+3\u202fnm ", "m", 1064e-9},
        {"1.064 microns", "m", 1064e-9},
        {".5 mm", "m", 5e-4},
        {"5 mW", "W", 5e-3},
        {"5 MW", "W", 5e6},
        {"5EW", "W", 5e18},
        {"60 nJ", "J", 60e-9},
        {"3 nJ/ps", "W", 3e3},
        {"80 MHz", "1/s", 80e6},
        {"\u2212800 fs^2", "s^2", -800e-30},
        {"200 fs\u00b2/mm", "s^2/m", 200e-27},
        {"70 fs\u00b3 / mm", "s^3/m", 70e-42},
        {"20 MW/cm2", "W/m^2", 20e10},
        {"20 MW cm**-2", "W/m^2", 20e10},
        {"5 cm/GW", "m/W", 5e-11},
        {"15.9 pm/V", "m/V", 15.9e-12},
        {"0.3 1/cm", "1/m", 30},
        {"0.3/cm", "1/m", 30},
        {"0.3 cm^-1", "1/m", 30},
        {"0.3 cm^(-1)", "1/m", 30},
        {"0.3 cm-1", "1/m", 30},
        {"0.3 cm\u207b\u00b9", "1/m", 30},
        {"0.3 rad/cm", "1/m", 30},
        {"2000 W/(m^2 K)", "W/(m^2 K)", 2000},
        {"0.2 W/cm^2/K", "W/(m^2 K)", 2000},
        {"8.4 W/m\u00b7K", "W/(m K)", 8.4},
        {"2 (mm/s)^2", "m^2/s^2", 2e-6},
        {"4.2e-5 1/\u00b0C", "1/K", 4.2e-5},
        {"300 K", "K", 300},
        {"57 mrad", "rad", 0.057},
        {"0", "m", 0},
        {"2.84", "", 2.84},
    };
    for (const Spelling& spelling : spellings) {
        CAPTURE(spelling.text);
        CHECK(parse_quantity(spelling.text, spelling.unit) == spelling.value);
    }
}

TEST_CASE("degrees of temperature and of angle") {
    for (const char* text : {"55 C", "55\u00b0C", "55 \u00b0 C", "55 degC", "55 \u2103"}) {
        CHECK(relative_error(parse_quantity(text, "K"), 328.15) < 1e-15);
    }
    CHECK(parse_quantity("0 C", "K") == 273.15);
    for (const char* text : {"90 deg", "90\u00b0", "90 degrees"}) {
        CHECK(parse_quantity(text, "rad") == pi / 2);
    }
    CHECK(relative_error(in_unit(298.15, "C"), 25) < 1e-14);
    CHECK(relative_error(in_unit(pi, "deg"), 180) < 1e-15);
    CHECK(relative_error(in_unit(2e-25, "fs^2/mm"), 200) < 1e-15);
}

TEST_CASE("a bad quantity is refused with the reason and a right spelling") {
    const std::string refusals[][3] = {
        {"1064", "m", R"(has no unit. Write it like "1064 nm")"},
        {"1.064e-6", "m", R"("1.064e-06 m")"},
        {"55", "K", R"("55 C")"},
        {"1,064 nm", "m", "ambiguous"},
        {"1 064 nm", "m", "cannot be read"},
        {"1.0.64 nm", "m", "cannot be read"},
        {"5 1 mm", "m", "cannot be read"},
        {"5 mm 3", "m", "cannot be read"},
        {"5 W", "m", "does not convert to m"},
        {"0 W", "m", "does not convert to m"},
        {"5 deg", "K", "does not convert to K"},
        {"5 C", "rad", "does not convert to rad"},
        {"5 rad/s", "Hz", "does not convert to Hz"},
        {"5 mrad", "", "pure number"},
        {"8 W/(mK)", "W/(m K)", "\"8 W/(m K)\""},
        {"5 mw", "W", R"(unknown unit "mw")"},
        {"5 mC", "K", "unknown unit"},
        {"5 W/(m K", "W/(m K)", "ends too soon"},
        {"5 m/", "m", "ends too soon"},
        {"5 m^", "m", "ends too soon"},
        {"5 m^99999999999", "m", "cannot be read"},
        {"5 ((m^12)^12)^12", "m", "too high a power"},
        {"", "m", "finite number"},
        {"nm", "m", "finite number"},
        {"nan m", "m", "finite number"},
        {"-inf m", "m", "finite number"},
        {"1e999 m", "m", "too large"},
        {"1e308 km", "m", "too large"},
        {"1e-99999999999 m", "m", "too small"},
        {"1 " + std::string(5000, '('), "m", "too long"},
    };
    for (const auto& refusal : refusals) {
        const std::string message = message_of([&] { parse_quantity(refusal[0], refusal[1]); });
        CAPTURE(refusal[0]);
        CAPTURE(message);
        CHECK(contains(message, refusal[2]));
    }
}

TEST_CASE("exact_quantity reads back to the same double") {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (const char* unit : {"m", "K", "rad", "1/m", "s^3/m", "W/(m^2 K)", "kg", "1", ""}) {
        for (int i = 0; i < 200; ++i) {
            const double value = uniform(random) * std::pow(10.0, 60 * uniform(random));
            REQUIRE(parse_quantity(exact_quantity(value, unit), unit) == value);
        }
    }
}

}  // namespace
}  // namespace triwave::test
