#include "loading/library.hpp"

#include <fmt/format.h>

#include <fstream>
#include <mutex>

#include "core/platform.hpp"
#include "loading/call.hpp"
#include "triwave/plugin/authoring.hpp"

#ifdef __ELF__
#include <link.h>
#endif

namespace triwave {
namespace {

/// The system maps a library without looking at its length, and a touch of a page that is missing
/// kills the process. So compare the length with what the headers promise.
void refuse_if_cut_short([[maybe_unused]] const std::filesystem::path& library) {
#ifdef __ELF__
    std::ifstream file(library, std::ios::binary);
    const auto read = [&file](auto& record) {
        return static_cast<bool>(file.read(reinterpret_cast<char*>(&record), sizeof(record)));
    };
    ElfW(Ehdr) header{};
    if (!read(header) || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
        header.e_phentsize != sizeof(ElfW(Phdr))) {
        return;  // Not a library for this machine, as the system will say.
    }
    std::uint64_t promised = header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize;
    file.seekg(static_cast<std::streamoff>(header.e_phoff));
    ElfW(Phdr) segment{};
    for (unsigned i = 0; i < header.e_phnum && read(segment); ++i) {
        if (segment.p_type == PT_LOAD) {  // After strip, the others may point past the end.
            promised = std::max<std::uint64_t>(promised, segment.p_offset + segment.p_filesz);
        }
    }
    if (const std::uint64_t length = std::filesystem::file_size(library); length < promised) {
        throw RunError(fmt::format("it is cut short, at {} of {} bytes: copy or build it again",
                                   length, promised));
    }
#endif
}

}  // namespace

// CMake gives a module the suffix .so on macOS too, where Boost would say .dylib.
std::filesystem::path library_suffix() {
#ifdef _WIN32
    return ".dll";
#else
    return ".so";
#endif
}

void* load_function(const std::filesystem::path& library, const char* name) {
    if (std::error_code unreadable; !std::filesystem::is_regular_file(library, unreadable)) {
        throw RunError("it is not a file, or is a link that leads nowhere");
    }
    refuse_if_cut_short(library);
    void* function = platform::load_symbol(library, name);
    if (function == nullptr) {
        throw RunError(fmt::format("it is not a triwave plugin: it exports no {}", name));
    }
    return function;
}

void* load_from_host_module(const char* module, const char* name) {
    std::filesystem::path library =
        platform::program_folder().parent_path() / "lib/triwave" / module;
    library += library_suffix();
    try {
        return load_function(library, name);
    } catch (const std::runtime_error& fault) {
        throw RunError(fmt::format("{}: {}", plugin::to_utf8(library), fault.what()));
    }
}

plugin::Manifest load_manifest(const std::filesystem::path& library) {
    auto* entry = reinterpret_cast<plugin::Entry*>(load_function(library, plugin::entry_name));
    const plugin::Manifest* manifest = nullptr;
    call("its entry failed", [&](plugin::Error& error) {
        manifest = entry();
        return manifest == nullptr ? error.set(plugin::Status::failed, "it returned nothing")
                                   : plugin::Status::ok;
    });
    if (manifest->abi != plugin::abi_version) {
        throw RunError(fmt::format("it was built for plugin ABI {}, and this triwave has ABI {}",
                                   manifest->abi, plugin::abi_version));
    }
    return plugin::current(*manifest);
}

std::string cause_of_death_on_loading(const std::filesystem::path& library) {
    return platform::embedded() ? platform::output_of(platform::program_folder() / "triwave",
                                                      {try_library_flag, library.string()})
                                : platform::cause_of_death([&] { load_manifest(library); });
}

void refuse_if_fatal(const std::filesystem::path& library) {
    const std::string reason = cause_of_death_on_loading(library);
    if (!reason.empty()) {
        throw RunError("it failed while it was loaded: " + reason);
    }
}

void hold_hdf5(std::int32_t held) {
    static std::recursive_mutex mutex;
    if (held != 0) {
        mutex.lock();
    } else {
        mutex.unlock();
    }
}

}  // namespace triwave
