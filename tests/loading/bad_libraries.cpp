// Bad libraries as a user meets them: in a plugin folder of the real launcher.
#include "loading/fixtures.hpp"

using namespace triwave;
using namespace triwave::test;
namespace fs = std::filesystem;

namespace {

class Bench : public Workspace {
public:
    Bench() {
        fs::create_directory(path() / "plugins");
        check_ended(triwave({"init", "shg-cw"}), 0);
    }

    /// Returns the library's path.
    [[nodiscard]] std::string drop(const std::string& stem, const std::string& content) const {
        const fs::path file = path() / "plugins" / (stem + library_suffix().string());
        write_file(file, content);
        return fs::canonical(file).string();
    }

    [[nodiscard]] Finished with_plugins(std::vector<std::string> arguments) const {
        arguments.insert(arguments.end(), {"--plugin-dir", "plugins"});
        return triwave(arguments);
    }
};

}  // namespace

TEST_CASE("a run goes on past a bad library, and warns with its path and the reason") {
    const std::string whole = fixture("figures");
    const std::pair<std::string, std::string> cases[] = {
        {"not a library", "cannot be loaded"},
        {whole.substr(0, whole.size() / 2), "cut short"},
        {fixture("no_entry"), "not a triwave plugin"},
        {fixture("other_abi"), "built for plugin ABI 999"},
        {fixture("missing_library"), "libabsent"},
        {fixture("missing_symbol"), "defined_nowhere"},
        {fixture("throwing_entry"), "no licence"},
        {fixture("throwing_global"), "no dongle"},
        {fixture("aborting_entry"), "failed while it was loaded"},
        {fixture("no_plugins"), "holds no plugin"},
        {whole, "is taken by"}};
    for (const auto& bad : cases) {
        const std::string& reason = bad.second;
        CAPTURE(reason);
        const Bench bench;
        const std::string sound = bench.drop("a-sound", whole);
        const std::string path = bench.drop("bad", bad.first);
        check_ended(bench.with_plugins({"run", "shg-cw.json", "-o", "out", "--set",
                                        R"(outputs=[{"type": "figures"}])"}),
                    0, {path, reason});
        CHECK(contains(read_file(bench / "out/figures.txt"), "efficiency"));

        const Json listed = bench.with_plugins({"plugins", "--json"}).json();
        std::map<std::string, std::string> reasons;
        for (const Json& entry : listed.at("plugins")) {
            reasons[entry.at("path").get<std::string>()] = entry.at("reason").get<std::string>();
        }
        CHECK(contains(reasons.at(path), reason));
        CHECK(reasons.at(sound).empty());
    }
}

TEST_CASE("the threads of a sweep can load libraries after one threw while it was loaded") {
    const Bench bench;
    const std::string path = bench.drop("bad", fixture("throwing_global"));
    check_ended(bench.with_plugins({"sweep", "shg-cw.json", "--threads", "2", "--vary",
                                    "waves.fundamental.power=1W:2W:4"}),
                0, {path, "no dongle"});
}

TEST_CASE("an output that throws is named with its path, and the others are written") {
    const Bench bench;
    const std::string path = bench.drop("unruly", fixture("unruly"));
    check_ended(bench.with_plugins({"run", "shg-cw.json", "-o", "out", "--set",
                                    R"(outputs=[{"type": "spilling"}, {"type": "hdf5"}])"}),
                1, {path, "out of ink"});
    CHECK(fs::file_size(bench / "out/result.h5") > 0);
}

TEST_CASE("material plugins that throw or clash are named, and the other crystals stay") {
    const Bench bench;
    const std::string path = bench.drop("a-unruly", fixture("unruly"));
    CHECK(fs::exists(bench.drop("b-later", fixture("crystal"))));

    const Finished listed = bench.with_plugins({"crystal", "list"});
    check_ended(listed, 0);
    for (const char* part :
         {path.c_str(), "no database", "the index is torn", "\"bbo\" is taken", "LBO", "LiIO3"}) {
        CAPTURE(part);
        CHECK(contains(listed.out + listed.err, part));
    }
    check_ended(bench.with_plugins({"crystal", "show", "LiIO3"}), 0, {path, "the drawer is stuck"});
    check_ended(bench.with_plugins({"crystal", "show", "LiOI3"}), 2,
                {"Did you mean \"LiIO3\"?", path, "the drawer is stuck"});
}
