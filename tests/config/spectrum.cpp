// Expected values: the definitions omega = 2 pi c / lambda and S(omega) = S(lambda) lambda^2 /
// (2 pi c), and the identity that one table, however it is saved, is one spectrum.
#include "config/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <random>

#include "config/table.hpp"
#include "core/constants.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

constexpr double nm[] = {999.5, 1000.5, 1001.5, 1002.5, 1003.5};
constexpr double counts[] = {0.5, 400.25, 1000, 300.75, 1.5};

std::string rows(const std::string& pattern, char decimal_mark = '.') {
    std::string text;
    for (std::size_t i = 0; i < std::size(nm); ++i) {
        text += fmt::format(fmt::runtime(pattern), nm[i], counts[i], i,
                            10 * std::log10(counts[i]) - 60, nm[i] / 1000);
    }
    std::ranges::replace(text, '.', decimal_mark);
    return text;
}

void check_is_the_sample(const MeasuredSpectrum& spectrum) {
    REQUIRE(spectrum.density.size() == 5);
    for (std::size_t i = 0; i < 5; ++i) {
        CHECK(relative_error(spectrum.frequency_rad_per_s[4 - i],
                             two_pi * speed_of_light / (nm[i] * 1e-9)) < 1e-14);
        CHECK(relative_error(spectrum.density[4 - i],
                             counts[i] / counts[2] * std::pow(nm[i] / nm[2], 2)) < 1e-12);
    }
    CHECK(spectrum.phase_rad.empty());
    CHECK(spectrum.warnings.empty());
}

double gaussian(double x, double centre, double fwhm) {
    return std::exp(-4 * std::log(2.0) * std::pow((x - centre) / fwhm, 2));
}

TEST_CASE("a spectrum is the same however it was saved") {
    const std::string files[] = {
        rows("{} {}\n"),
        "% title\n" + rows("  {:.4e} \t {}  # remark\n\n"),
        rows("{}, {},\n"),
        "Wavelength (nm)\tCounts\tRemarks\n" + rows("{}\t{}\tchecked\n"),
        rows("{} {}\n", ','),
        "sep=;\nTitle;;\n;;\n" + rows(";{};{};;\n", ','),
        rows("\"{}\",\"{}\"\n", ','),
        "1003.5,1.5\n1002.5,300.75\n# a pause\n1001.5,1e3\n1000.5,400.25\n999.5,+.5",
        "999,5;0,5\n1.000,5;400,25\n1.001,5;1.000\n1.002,5;300,75\n1.003,5;1,5\n",
        "999.5\t0.5\n1,000.5\t400.25\n1,001.5\t1,000\n1\u202f002.5\t300.75\n1,003.5\t1.5\n",
        "Rate: 1000 Hz\nAttenuator 10 dB\n1 5\nNumber of Pixels in Spectrum: 5\n"
        ">>>>>Begin Spectral Data<<<<<\n" +
            rows("{}\t{}\n") + ">>>>>End Spectral Data<<<<<\n",
        "#Date;20240102\n#XAxisUnit;um\n#YAxisUnit;dBm\n#Length;5\n[Data]\n" + rows("{4};{3}\n") +
            "[EndOfFile]\n",
        "Integration time [ms]: 1,05\nWave ;Sample ;Dark\n[nm] ;[counts] ;[counts]\n" +
            rows("{};{};{}\n", ','),
        "80CSV\n40\n\"CTRWL\",1001.5\n\"REFL\",-10.0\n\"LSCL\",10.0\n\n[TRACE DATA]\n" +
            rows("{0}, {3}\n") + "\"RESLN\",0.1\n",
        "# Wavelength (\u00b5m) Level (dBm)\n" + rows("{4} {3}\n"),
        "wavelength in microns and level in dB\n" + rows("{4} {3}\n"),
        "Intensity (W/nm),Wavelength (nm)\n" + rows("{1},{0}\n"),
        "Pixel,Wavelength,Counts\n" + rows("{2},{0},{1}\n"),
    };
    for (const std::string& file : files) {
        CAPTURE(file);
        check_is_the_sample(parse_spectrum(file, {}));
    }
    check_is_the_sample(parse_spectrum(rows("{4} {2} {3}\n"),
                                       {.unit = "um", .scale = "dB", .intensity_column = 3}));
    CHECK(parse_table("1;\u22122,5\n").columns[1] == std::vector{-2.5});
}

TEST_CASE("a density over frequency gets no Jacobian") {
    // 1 eV is 241.798924 THz (CODATA 2018).
    for (const auto& [unit, hertz] : {std::pair{"THz", 1e12},
                                      {"Hz", 1e12},
                                      {"cm-1", 100 * speed_of_light},
                                      {"1/cm", 100 * speed_of_light},
                                      {"eV", 241.798924e12}}) {
        CAPTURE(unit);
        const auto spectrum =
            parse_spectrum(fmt::format("x [{0}],y\n1{1},0\n2{1},4\n3{1},2\n4{1},-1\n", unit,
                                       std::string(unit) == "Hz" ? "e12" : ""),
                           {});
        CHECK(spectrum.density == std::vector{0.0, 1.0, 0.5, 0.0});
        CHECK(relative_error(spectrum.mean_frequency(), two_pi * hertz * 7 / 3) < 1e-8);
    }
}

TEST_CASE("a phase is unwrapped, unless it is already") {
    const auto wrapped =
        parse_spectrum("f (THz),S,Phase (deg)\n1,0,0\n2,1,120\n3,1,-120\n4,0,0\n", {});
    REQUIRE(wrapped.phase_rad.size() == 4);
    CHECK(relative_error(wrapped.phase_rad[3], two_pi) < 1e-14);
    const std::string steep = "801 0 0\n802 1 4\n803 1 16\n804 0 36\n";
    CHECK(parse_spectrum(steep, {}).phase_rad == std::vector{36.0, 16.0, 4.0, 0.0});
    CHECK(parse_spectrum(steep, {.phase_column = 0}).phase_rad.empty());
}

TEST_CASE("dark wings are trimmed, and a side lobe is kept") {
    std::mt19937 random(1);
    std::string text;
    for (int i = 0; i < 3000; ++i) {
        const double x = 300 + 0.3 * i;
        const double noise = static_cast<double>(random() % 41) - 20 + (i == 700 ? 900 : 0);
        text += fmt::format("{} {}\n", x,
                            500 + noise + 1e4 * gaussian(x, 800, 10) + 200 * gaussian(x, 850, 4));
    }
    const auto spectrum = parse_spectrum(text, {.background = 500});
    const double longest = angular_frequency(spectrum.frequency_rad_per_s.front());
    const double shortest = angular_frequency(spectrum.frequency_rad_per_s.back());
    // The lobes fall to the noise of 20 counts at 785 and 853.6 nm.
    CHECK((shortest > 770e-9 && shortest < 786e-9));
    CHECK((longest > 853e-9 && longest < 865e-9));
    CHECK(contains(spectrum.notes.back(), "kept"));
    CHECK(spectrum.warnings.empty());
    const auto found = parse_spectrum(text, {});
    CHECK(contains(found.notes.at(1), "detector's"));
    CHECK(relative_error(found.mean_frequency(), spectrum.mean_frequency()) < 1e-4);
    CHECK(contains(parse_spectrum(text, {.background = 0}).warnings.at(0).text, "background"));

    const auto cut = parse_spectrum(text, {.background = 500, .max_wavelength_m = 804e-9});
    CHECK(relative_error(cut.frequency_rad_per_s.front(), angular_frequency(804e-9)) < 1e-12);
    CHECK(contains(cut.warnings.at(0).text, "not dark"));
    // A Gaussian has 17.3 % beyond 0.4 of its FWHM, and the side lobe adds 0.8 %.
    CHECK(contains(cut.notes.back(), "18 % of the light"));
}

TEST_CASE("the weak lobes of a clean spectrum are all kept") {
    std::string text;
    for (int i = 0; i < 400; ++i) {
        const double u = (i - 199.5) * 0.2;
        text += fmt::format("{} {}\n", 600 + i, std::pow(std::sin(u) / u, 2));
    }
    CHECK(parse_spectrum(text, {}).density.size() == 400);
}

TEST_CASE("a noisy lobe at one end is light, and is kept") {
    std::mt19937 random(2);
    std::string text;
    for (int i = 0; i < 400; ++i) {
        const double x = 1200 + 2 * i;
        text += fmt::format("{} {}\n", x,
                            1e-6 * static_cast<double>(random() % 800) +
                                0.03 * gaussian(x, 1190, 260) + gaussian(x, 1560, 15));
    }
    CHECK(relative_error(parse_spectrum(text, {}).frequency_rad_per_s.back(),
                         angular_frequency(1200e-9)) < 1e-12);
}

TEST_CASE("the header says which columns are the light and the phase, and a retrieval shows it") {
    std::string calibrated =
        "Wave [nm];Sample [counts];Dark [counts];Phase [deg];Irradiance [uW/cm2/nm]\n";
    std::string retrieved;
    for (int i = 0; i < 81; ++i) {
        const double x = 760 + i;
        const double light = gaussian(x, 800, 12);
        const double phase = 0.002 * (x - 800) * (x - 800);
        calibrated += fmt::format("{:.1f};{:.6f};{:.1f};{:.6f};{:.6e}\n", x, gaussian(x, 795, 12),
                                  0.5, phase / degree, light);
        retrieved +=
            fmt::format("{:.1f} {:.6e} {:.6f} {:.6e} {:.6e}\n", x, light, phase,
                        std::sqrt(light) * std::cos(phase), std::sqrt(light) * std::sin(phase));
    }
    for (const std::string& text : {calibrated, retrieved}) {
        const auto spectrum = parse_spectrum(text, {});
        CHECK(std::abs(angular_frequency(spectrum.mean_frequency()) - 800e-9) < 0.1e-9);
        const double far_nm = 1e9 * angular_frequency(spectrum.frequency_rad_per_s.at(0)) - 800;
        CHECK(std::abs(spectrum.phase_rad.at(0) - 0.002 * far_nm * far_nm) < 1e-5);
    }
    CHECK(std::abs(angular_frequency(
                       parse_spectrum(calibrated, {.intensity_column = 2}).mean_frequency()) -
                   795e-9) < 0.1e-9);
}

TEST_CASE("a broken or ambiguous spectrum is refused") {
    const std::string good = rows("{} {}\n");
    const std::pair<std::string, std::string> faults[] = {
        {"998.5 1\noops\n" + good, "line 2"},
        {"997.5 1\n998.5 NaN\n" + good, "line 2"},
        {"998.5 NaN\n" + good, "line 1"},
        {"99B.5 1\n" + good, "line 1"},
        {"997.5 1\n#N/A 1\n" + good, "line 2"},
        {good + "1004.5", "line 6"},
        {good + "1004.5,1", "line 6"},
        {good + "1004.5 1 2", "line 6"},
        {good + "1004.5 1e999", "line 6"},
        {good + "1004,5 1", "line 6"},
        {good + "1003.5 1", "line 6"},
        {good + good, "line 6"},
        {"0 1\n" + good, "line 1"},
        {"801;0\n802;1,500\n803;900\n804;0\n", "line 2"},
        {"801 0\n802 0\n803 0\n804 0\n", "no light"},
        {"801 0\n802 1\n803 0\n", "at least 4"},
        {rows("{1} {0}\n"), "line 4"},
        {rows("{4} {1}\n"), "Set unit"},
        {"Frequency,Level\n" + rows("{},{}\n"), "Set unit"},
        {rows("{0} {3}\n"), "Set scale"},
        {"", "no rows"},
        {"Delay (fs),Signal\n" + rows("{},{}\n"), "trace in time"},
        {"-2 0\n-1 1\n0 2\n1 1\n2 0\n", "trace in time"},
    };
    for (const auto& fault : faults) {
        CAPTURE(fault.first);
        const std::string message = message_of([&] { parse_spectrum(fault.first, {}); });
        CAPTURE(message);
        CHECK(contains(message, fault.second));
    }
    CHECK(contains(message_of([&] { parse_spectrum(good, {.intensity_column = 3}); }),
                   "has 2 columns"));
}

TEST_CASE("a spectrum's file may be UTF-16, and its errors start with the key") {
    const ScratchFolder folder;
    std::string bytes = "\xff\xfe";
    for (const char letter : rows("{}\t{}\r\n", ',')) {
        bytes += {letter, '\0'};
    }
    write_file(folder / "a.txt", bytes);
    check_is_the_sample(read_spectrum({.file = folder / "a.txt"}, "key"));
    write_file(folder / "padded.csv", "Model" + std::string(9, '\0') + "\n" + rows("{},{}\n"));
    check_is_the_sample(read_spectrum({.file = folder / "padded.csv"}, "key"));
    write_file(folder / "sheet.xlsx", std::string("PK\3\4\24\0\6\0", 8));
    CHECK(contains(message_of([&] { read_spectrum({.file = folder / "sheet.xlsx"}, "key"); }),
                   "spreadsheet"));
    CHECK(
        message_of([&] { read_spectrum({.file = folder / "b.txt"}, "key"); }).starts_with("key: "));
    CHECK(
        read_spectrum({.file = source_folder() / "examples/spectrum.txt"}, "key").warnings.empty());
}

}  // namespace
}  // namespace triwave::test
