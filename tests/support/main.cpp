#define DOCTEST_CONFIG_IMPLEMENT
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <random>
#include <sstream>

#include "support/support.hpp"

namespace triwave::test {

Registry& registry() {
    static Registry plugins({TRIWAVE_STAND_IN_FOLDER});
    return plugins;
}

std::string only_backend() {
    const char* name = std::getenv("TRIWAVE_TEST_BACKEND");
    return name == nullptr ? "" : name;
}

std::filesystem::path source_folder() { return TRIWAVE_SOURCE_FOLDER; }

ScratchFolder::ScratchFolder() {
    std::random_device random;
    do {
        path_ =
            std::filesystem::temp_directory_path() / ("triwave-test-" + std::to_string(random()));
    } while (!std::filesystem::create_directory(path_));
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::string read_file(const std::filesystem::path& file) {
    std::ostringstream content;
    content << std::ifstream(file, std::ios::binary).rdbuf();
    return content.str();
}

void write_file(const std::filesystem::path& file, const std::string& content) {
    std::ofstream(file, std::ios::binary) << content;
}

}  // namespace triwave::test

int main(int argc, char** argv) {
    // Keep the tests away from the user's own crystals and plugins.
    const triwave::test::ScratchFolder home;
    setenv("TRIWAVE_DATA_HOME", home.path().c_str(), 1);
    unsetenv("TRIWAVE_PLUGIN_PATH");
    if (const std::string only = triwave::test::only_backend(); !only.empty()) {
        for (const auto* record : triwave::test::registry().all(triwave::plugin::Kind::backend)) {
            if (record->name == only && !record->obstacle().empty()) {
                std::cout << "Skipped: " << record->obstacle() << '\n';
                return 77;  // CTest's SKIP_RETURN_CODE.
            }
        }
    }
    return doctest::Context(argc, argv).run();
}
