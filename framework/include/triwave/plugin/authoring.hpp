// Helpers for writing a plugin. They are compiled into it, and are no part of the ABI.
#pragma once

#include <exception>
#include <filesystem>
#include <new>
#include <stdexcept>

#include "triwave/plugin/entry.hpp"

namespace triwave::plugin {

/// Throw this inside guard() for a fault that the user can mend.
struct BadInput : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// Runs `body`, and turns what it throws into a status. `body` returns a Status or nothing.
template <class Body>
Status guard(Error& error, Body&& body) noexcept {
    try {
        if constexpr (std::is_void_v<decltype(body())>) {
            body();
            return Status::ok;
        } else {
            return body();
        }
    } catch (const BadInput& fault) {
        return error.set(Status::bad_input, fault.what());
    } catch (const std::bad_alloc&) {
        return error.set(Status::failed, "out of memory");
    } catch (const std::exception& fault) {
        return error.set(Status::failed, fault.what());
    } catch (...) {
        return error.set(Status::failed, "an exception of unknown type");
    }
}

/// Derive from Implements<Output>, and so on, to get destroy() for an object made by `new`.
template <class Interface>
class Implements : public Interface {
public:
    virtual ~Implements() = default;
    void destroy() final { delete this; }
};

/// The descriptor of class T, whose constructor takes the Context, or nothing, and may throw.
template <class T>
Descriptor describe(Text name, Text summary, Records<Option> options = {}) {
    const auto create = [](const Context& context, Component** created, Error& error) {
        return guard(error, [&] {
            if constexpr (std::is_constructible_v<T, const Context&>) {
                *created = new T(current(context));
            } else {
                *created = new T();
            }
        });
    };
    return {T::kind, name, summary, options, create, nullptr};
}

/// Paths cross the boundary as UTF-8 on every system.
inline std::filesystem::path to_path(Text utf8) {
    return std::u8string(utf8.data, utf8.data + utf8.count);
}

inline std::string to_utf8(const std::filesystem::path& path) {
    const std::u8string text = path.u8string();
    return {text.begin(), text.end()};
}

}  // namespace triwave::plugin

#ifdef _WIN32
#define TRIWAVE_EXPORT extern "C" __declspec(dllexport)
#else
#define TRIWAVE_EXPORT extern "C" __attribute__((visibility("default")))
#endif

/// Defines the library's entry from a list of descriptors. Use it once, outside any namespace.
#define TRIWAVE_PLUGINS(...)                                                 \
    TRIWAVE_EXPORT const triwave::plugin::Manifest* triwave_plugin_entry() { \
        static const triwave::plugin::Descriptor plugins[] = {__VA_ARGS__};  \
        static const triwave::plugin::Manifest manifest{.plugins = plugins}; \
        return &manifest;                                                    \
    }
