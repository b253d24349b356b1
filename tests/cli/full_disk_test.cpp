// Each command that writes, over an older result, with less and less room for a file.
#include <sys/resource.h>
#include <unistd.h>

#include <map>

#include "cli/launcher.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Words = std::vector<std::string>;

struct TightDisk : Workspace {
    TightDisk() {
        write_file(path() / "beam.json", R"({"process": "shg",
          "crystal": {"material": "custom", "length": "10 mm", "d_eff": "10 pm/V", "delta_k": 0,
                      "optics": {"fundamental": {"index": 2}, "harmonic": {"index": 2}}},
          "waves": {"fundamental": {"wavelength": "1 um", "power": "2 W", "waist": "100 um"}},
          "grid": {"nx": 64, "ny": 64, "width": "0.8 mm", "height": "0.8 mm"},
          "solver": {"steps": 8}})");
    }

    [[nodiscard]] int status_within(rlim_t bytes, const Words& words) const {
        const auto prepare = [&] {
            const rlimit limit{bytes, bytes};
            setrlimit(RLIMIT_FSIZE, &limit);
        };
        return Launcher(path(), words, prepare).finish().status;
    }

    /// The command has no room for its largest file, and then for fewer and fewer others.
    void check_older_stays(Words words) const {
        words.insert(words.end(), {"beam.json", "-o", "out", "--force", "--threads", "1"});
        check_ended(triwave(words), 0);
        std::map<fs::path, std::string> older;
        rlim_t largest = 0;
        for (const auto& entry : fs::recursive_directory_iterator(path() / "out")) {
            if (entry.is_regular_file()) {
                older[entry] = read_file(entry);
                largest = std::max<rlim_t>(largest, entry.file_size());
            }
        }
        words.insert(words.end(), {"--set", "waves.fundamental.power=3W"});
        for (rlim_t bytes = largest / 2; bytes > 0; bytes /= 4) {
            CAPTURE(bytes);
            CHECK(status_within(bytes, words) == 1);
            for (const auto& file : older) {
                CHECK_MESSAGE((read_file(file.first) == file.second), file.first);
            }
        }
        check_ended(triwave(words), 0);
        CHECK((read_file(path() / "out/summary.json") != older[path() / "out/summary.json"]));
        CHECK_FALSE(contains(listing("out"), "triwave-"));
    }
};

}  // namespace

TEST_CASE_FIXTURE(TightDisk, "run") { check_older_stays({"run"}); }

TEST_CASE_FIXTURE(TightDisk, "sweep") {
    check_older_stays({"sweep", "--vary", "crystal.length=5mm,10mm"});
}

TEST_CASE_FIXTURE(TightDisk, "a sweep whose runs find no room for their fields") {
    check_older_stays({"sweep", "--fields", "--vary", "crystal.length=5mm,10mm"});
}

TEST_CASE_FIXTURE(TightDisk, "optimize") {
    check_older_stays({"optimize", "--vary", "crystal.length=5mm:10mm", "--scan", "4", "--maximize",
                       "efficiency"});
}

TEST_CASE_FIXTURE(TightDisk, "numbers that cannot be saved are printed") {
    const std::vector<std::pair<Words, const char*>> commands = {
        {{"run"}, "/efficiency"},
        {{"sweep", "--vary", "crystal.length=5mm,10mm"}, "/points/0/summary/efficiency"},
        {{"optimize", "--vary", "crystal.length=5mm:10mm", "--scan", "4", "--maximize",
          "efficiency"},
         "/best/value"}};
    for (auto [words, figure] : commands) {
        words.insert(words.end(), {"beam.json", "--threads", "1", "--json"});
        const Json::json_pointer place(figure);
        const double expected = triwave(words).json().at(place);
        // The limit would cut a file that took stdout too, so that is a pipe.
        const auto prepare = [] {
            int ends[2] = {};
            if (pipe(ends) == 0 && fork() != 0) {
                close(ends[1]);
                dup2(ends[0], STDIN_FILENO);
                execlp("cat", "cat", nullptr);
            }
            dup2(ends[1], STDOUT_FILENO);
            const rlimit limit{1000, 1000};
            setrlimit(RLIMIT_FSIZE, &limit);
        };
        const Json shown = Launcher(path(), words, prepare).finish().json();
        CHECK(shown.at("exit_status") == 1);
        CHECK(contains(shown.at("error").get<std::string>(), "cannot write"));
        CHECK(shown.at(place).get<double>() == expected);
    }
}

TEST_CASE_FIXTURE(TightDisk, "init") {
    const std::string older = read_file(path() / "beam.json");
    CHECK(status_within(100, {"init", "opg"}) == 1);
    CHECK(status_within(100, {"init", "opg", "-o", "beam.json", "--force"}) == 1);
    CHECK(listing() == "beam.json");
    CHECK(read_file(path() / "beam.json") == older);
}

}  // namespace triwave::test
