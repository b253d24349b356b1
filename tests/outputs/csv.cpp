#include <locale>

#include "core/constants.hpp"
#include "core/text.hpp"
#include "outputs/made_up.hpp"

using namespace triwave;
using namespace triwave::test;

TEST_CASE("csv writes a table for each axis that has curves") {
    const ScratchFolder folder;
    MadeUpResult().write("csv", folder.path());
    CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 3);
    CHECK(read_file(folder / "power.csv") ==
          "t (s),fundamental/power_out (W),harmonic/power_out (W)\n"
          "-4e-12,0.5,0.5\n-2e-12,1.5,1.5\n0,2.5,2.5\n2e-12,3.5,3.5\n");
    CHECK(read_file(folder / "along_z.csv") ==
          "z (m),harmonic/energy (J),harmonic/radius_x (m)\n"
          "0,0.5,0.5\n0.005,1.5,1.5\n0.01,2.5,2.5\n");

    const std::vector<std::string> lines = split(read_file(folder / "spectrum.csv"), '\n');
    CHECK(lines.at(0) ==
          "frequency_offset (Hz),fundamental/wavelength (m),fundamental/spectrum_in (J/Hz),"
          "fundamental/spectrum_out (J/Hz),harmonic/wavelength (m),harmonic/spectrum_out (J/Hz)");
    CHECK(split(lines.at(1), ',').at(1) == "nan");  // Below zero frequency.
    CHECK(relative_error(std::stod(split(lines.at(2), ',').at(1)), 1064e-9) < 1e-15);
    CHECK(relative_error(speed_of_light / std::stod(split(lines.at(3), ',').at(4)),
                         speed_of_light / 532e-9 + 1e13) < 1e-15);
}

TEST_CASE("csv keeps every digit and every name, in any locale") {
    struct DecimalComma : std::numpunct<char> {
        char do_decimal_point() const override { return ','; }
    };
    MadeUpResult made;
    made.add_axis("sweep/waist", "m", {0.1 + 0.2});
    made.add("=a,\"b\"", "1", {"sweep/waist"});
    const ScratchFolder folder;
    const std::locale before = std::locale::global(std::locale(std::locale(), new DecimalComma));
    made.write("csv", folder.path());
    std::locale::global(before);
    CHECK(read_file(folder / "along_sweep_waist.csv") ==
          "sweep/waist (m),\"'=a,\"\"b\"\"\"\n0.30000000000000004,0.5\n");
}

TEST_CASE("an output tells why it cannot write") {
    for (const char* type : {"csv", "hdf5"}) {
        CAPTURE(std::string(type));
        const ScratchFolder folder;
        MadeUpResult made;
        CHECK(contains(message_of<RunError>([&] { made.write(type, folder / "missing"); }),
                       "No such file or directory"));
        const std::string full = message_of<RunError>([&] {
            const FileSizeLimit limit(20);
            made.write(type, folder.path());
        });
        CHECK(contains(full, "File too large"));

        const plugin::Text wrong_axis[] = {"z"};
        made.arrays[3].axes = wrong_axis;
        CHECK(contains(message_of<RunError>([&] { made.write(type, folder.path()); }),
                       "power_out\" does not fit the coordinates \"z\""));
        made.arrays[3].values.count = 1;
        CHECK(contains(message_of<RunError>([&] { made.write(type, folder.path()); }),
                       "does not fill its shape"));
    }
}
