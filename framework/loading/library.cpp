#include "loading/library.hpp"

#include <fmt/core.h>

#include <boost/dll/shared_library.hpp>
#include <deque>
#include <mutex>

#include "loading/call.hpp"

namespace triwave {

std::filesystem::path library_suffix() { return boost::dll::shared_library::suffix(); }

plugin::Manifest load_manifest(const std::filesystem::path& library) {
    static std::mutex mutex;
    // Never destroyed: unloading would pull the code from under OpenMP's idle threads.
    static auto& loaded = *new std::deque<boost::dll::shared_library>;
    const std::scoped_lock lock(mutex);
    const boost::dll::shared_library& opened =
        loaded.emplace_back(library, boost::dll::load_mode::rtld_now);
    if (!opened.has(plugin::entry_name)) {
        throw RunError(
            fmt::format("it is not a triwave plugin: it exports no {}", plugin::entry_name));
    }
    const plugin::Manifest* manifest = nullptr;
    call("its entry failed", [&](plugin::Error& error) {
        manifest = opened.get<plugin::Entry>(plugin::entry_name)();
        return manifest == nullptr ? error.set(plugin::Status::failed, "it returned nothing")
                                   : plugin::Status::ok;
    });
    if (manifest->abi != plugin::abi_version) {
        throw RunError(fmt::format("it was built for plugin ABI {}, and this triwave has ABI {}",
                                   manifest->abi, plugin::abi_version));
    }
    return plugin::current(*manifest);
}

}  // namespace triwave
