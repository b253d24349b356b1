// triwave-bench [SECTION...]: runs the named sections, or all.
#include <cstdio>
#include <map>

#include "bench.hpp"

namespace triwave::bench {
namespace {

struct Listed {
    const char* summary;
    void (*run)();
};

std::map<std::string, Listed>& sections() {
    static std::map<std::string, Listed> all;
    return all;
}

void print_usage(std::FILE* stream) {
    std::fprintf(stream,
                 "Usage: triwave-bench [SECTION...]\nWith no section, it runs them all.\n\n");
    for (const auto& [name, section] : sections()) {
        std::fprintf(stream, "  %-12s %s\n", name.c_str(), section.summary);
    }
}

int run(std::vector<std::string> names) {
    for (const std::string& name : names) {
        if (name == "--help" || name == "-h") {
            print_usage(stdout);
            return 0;
        }
        if (!sections().contains(name)) {
            std::fprintf(stderr, "error: there is no section \"%s\"\n", name.c_str());
            print_usage(stderr);
            return 2;
        }
    }
    if (names.empty()) {
        for (const auto& entry : sections()) {
            names.push_back(entry.first);
        }
    }
    for (const std::string& name : names) {
        std::printf("== %s: %s\n", name.c_str(), sections().at(name).summary);
        sections().at(name).run();
        std::printf("\n");
    }
    return 0;
}

}  // namespace

Section::Section(const char* name, const char* summary, void (*run)()) {
    sections()[name] = {summary, run};
}

std::string Size::name() const {
    return std::to_string(nx) + " x " + std::to_string(ny) + " x " + std::to_string(nt);
}

Registry& registry() {
    static Registry plugins;
    return plugins;
}

std::filesystem::path bench_file(const std::string& name) {
    return std::filesystem::path(TRIWAVE_BENCH_FOLDER) / name;
}

}  // namespace triwave::bench

int main(int argc, char** argv) {
    try {
        std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
        return triwave::bench::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::fprintf(stderr, "error: %s\n", error.what());
        return 1;
    }
}
