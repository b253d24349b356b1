// The cases of a result's folder that a whole run cannot be steered into.
#include "results/result_folder.hpp"

#include <future>
#include <nlohmann/json.hpp>
#include <set>

#include "results/swap.hpp"
#include "support/support.hpp"

namespace triwave::test {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<fs::path>;

/// Commits a result in which each file holds `content`, and returns its summary.
Json commit(const fs::path& place, const Names& names, const std::string& content) {
    ResultFolder folder({place, false, true});
    for (const fs::path& name : names) {
        const fs::path file = folder.add_staging_folder() / name;
        fs::create_directories(file.parent_path());
        write_file(file, content);
    }
    Json summary = {{"content", content}};
    folder.commit(summary);
    return summary;
}

}  // namespace

TEST_CASE_FIXTURE(ScratchFolder, "runs that start together get different numbers") {
    fs::create_directory(path() / "0041");
    std::vector<std::future<fs::path>> runs(16);
    for (auto& run : runs) {
        run = std::async(std::launch::async, [this] {
            Json summary;
            return ResultFolder({path()}).commit(summary);
        });
    }
    std::set<fs::path> folders;
    for (auto& run : runs) {
        folders.insert(run.get().filename());
    }
    REQUIRE(folders.size() == 16);
    CHECK(*folders.begin() == "0042");
    CHECK(*folders.rbegin() == "0057");
}

TEST_CASE_FIXTURE(ScratchFolder, "stale files leave with their subfolders, and others stay") {
    commit(path(), {"a.csv", "deep/er/b.csv", "shared/c.csv"}, "old");
    write_file(path() / "shared/mine.txt", "mine");
    commit(path(), {"a.csv"}, "new");
    CHECK(files_under(path()) == Names{"a.csv", "shared/mine.txt", "summary.json"});
    CHECK(read_file(path() / "a.csv") == "new");
    CHECK_FALSE(fs::exists(path() / "deep"));
}

TEST_CASE_FIXTURE(ScratchFolder, "a name that is taken gives way to another, with a warning") {
    write_file(path() / "a.csv", "mine");
    const Json summary = commit(path(), {"a.csv", "a.csv", "summary.json"}, "new");
    CHECK(summary["files"] == Json{"a-2.csv", "a-3.csv", "summary-2.json"});
    CHECK(summary["warnings"].size() == 3);
    CHECK(read_file(path() / "a.csv") == "mine");
}

TEST_CASE_FIXTURE(ScratchFolder, "an edited or damaged summary cannot remove other files") {
    const fs::path out = path() / "out";
    fs::create_directories(out / "folder");
    fs::create_directory_symlink(path(), out / "link");
    write_file(path() / "outside", "mine");
    write_file(out / "folder/inside", "mine");
    const Json names = {"../outside", (path() / "outside").string(), "link/outside", "folder", 7};
    for (const std::string& text : {Json{{"files", names}}.dump(), std::string("{\"fil")}) {
        write_file(out / "summary.json", text);
        commit(out, {}, "new");
        CHECK(read_file(path() / "outside") == "mine");
        CHECK(read_file(out / "folder/inside") == "mine");
        CHECK(contains(read_file(out / "summary.json"), "new"));
    }
}

TEST_CASE("after a kill at any rename of a swap, the next run puts the older result back") {
    const std::vector<std::pair<std::string, std::string>> renames = {
        {"summary.json", ".triwave-partial/old/summary.json"},
        {"both", ".triwave-partial/old/both"},
        {"stale", ".triwave-partial/old/stale"},
        {".triwave-partial/new/both", "both"},
        {".triwave-partial/new/fresh", "fresh"},
    };
    for (std::size_t done = 0; done <= renames.size(); ++done) {
        INFO(done);
        const ScratchFolder out;
        commit(out.path(), {"both", "stale"}, "old");
        commit(out / ".triwave-partial/new", {"both", "fresh"}, "new");
        for (std::size_t i = 0; i < done; ++i) {
            move_file(out / renames[i].first, out / renames[i].second);
        }
        CHECK(contains(message_of([&] {
                           ResultFolder({out.path(), false, false});
                       }),
                       "already holds a result"));
        CHECK(files_under(out.path()) == Names{"both", "stale", "summary.json"});
        CHECK(read_file(out / "both") == "old");
        CHECK(contains(read_file(out / "summary.json"), "old"));
    }
}

TEST_CASE_FIXTURE(ScratchFolder, "a swap that fails half way is undone") {
    commit(path(), {"a"}, "old");
    write_file(path() / "blocked", "a file, where the new result wants a folder");
    CHECK_THROWS_AS(commit(path(), {"a", "blocked/b"}, "new"), RunError);
    CHECK(files_under(path()) == Names{"a", "blocked", "summary.json"});
    CHECK(read_file(path() / "a") == "old");
}

}  // namespace triwave::test
