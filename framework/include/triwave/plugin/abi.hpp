// The vocabulary of the plugin boundary.
//
// Only fixed-width numbers, plain structs and views cross it, so that a plugin from another
// compiler or standard library loads. No exception may leave a call. Whoever allocates, frees.
// A view passed to a call is valid until the call returns, unless its comment says otherwise.
//
// How it grows without breaking a plugin:
//  - a struct gains members only at its end, with a default that means "as before";
//  - a class never gains virtual functions: new abilities come through Component::extension().
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <iterator>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>

namespace triwave::plugin {

inline constexpr std::uint32_t abi_version = 1;

/// The value of a number that nobody knows. Test for it with std::isnan.
inline constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

/// Has the layout of std::complex<double>.
struct Complex {
    double re = 0;
    double im = 0;
};

/// A view of an array whose element type never changes.
template <class T>
struct Span {
    T* data = nullptr;
    std::uint64_t count = 0;

    constexpr Span() = default;
    constexpr Span(T* first, std::uint64_t length) : data(first), count(length) {}
    template <class Container,
              class = decltype(static_cast<T*>(std::data(std::declval<Container&>())))>
    constexpr Span(Container& values) : data(std::data(values)), count(std::size(values)) {}

    [[nodiscard]] constexpr T* begin() const { return data; }
    [[nodiscard]] constexpr T* end() const { return data + count; }
    [[nodiscard]] constexpr bool empty() const { return count == 0; }
    constexpr T& operator[](std::uint64_t i) const { return data[i]; }
};

/// A view of UTF-8 text, not terminated.
struct Text {
    const char* data = "";
    std::uint64_t count = 0;

    constexpr Text() = default;
    constexpr Text(std::string_view text) : data(text.data()), count(text.size()) {}
    constexpr Text(const char* text) : Text(std::string_view(text)) {}
    Text(const std::string& text) : Text(std::string_view(text)) {}

    [[nodiscard]] constexpr std::string_view view() const { return {data, count}; }
    [[nodiscard]] std::string str() const { return std::string(view()); }
    [[nodiscard]] constexpr bool empty() const { return count == 0; }
};

/// Copies a struct of `bytes` bytes from another release: members that it lacks keep their default.
template <class T>
T copy_known(const void* source, std::uint64_t bytes) {
    static_assert(std::is_trivially_copyable_v<T>);
    T value{};
    std::memcpy(static_cast<void*>(&value), source, std::min<std::uint64_t>(bytes, sizeof(T)));
    return value;
}

/// The safe way to read a struct that starts with `size` and came from across the boundary.
template <class T>
T current(const T& foreign) {
    return copy_known<T>(&foreign, foreign.size);
}

/// A view of an array of structs that may grow. Elements are returned by value.
template <class T>
struct Records {
    const void* first = nullptr;
    std::uint64_t count = 0;
    std::uint64_t stride = sizeof(T);

    struct Iterator {
        const Records* records;
        std::uint64_t index;
        T operator*() const { return (*records)[index]; }
        void operator++() { ++index; }
        bool operator!=(const Iterator& other) const { return index != other.index; }
    };

    constexpr Records() = default;
    constexpr Records(const T* values, std::uint64_t length) : first(values), count(length) {}
    template <class Container,
              class = decltype(static_cast<const T*>(std::data(std::declval<const Container&>())))>
    constexpr Records(const Container& values) : Records(std::data(values), std::size(values)) {}

    T operator[](std::uint64_t i) const {
        return copy_known<T>(static_cast<const char*>(first) + i * stride, stride);
    }
    [[nodiscard]] Iterator begin() const { return {this, 0}; }
    [[nodiscard]] Iterator end() const { return {this, count}; }
    [[nodiscard]] constexpr bool empty() const { return count == 0; }
};

enum class Status : std::int32_t {
    ok = 0,
    bad_input = 1,  ///< The user can mend it by changing what they gave.
    failed = 2,
    cancelled = 3,
};

/// Owned by the caller. A call that does not return Status::ok leaves its reason here.
struct Error {
    static constexpr std::uint64_t capacity = 2048;
    char message[capacity] = {};  ///< UTF-8, terminated by a zero.

    Status set(Status status, std::string_view reason) {
        message[reason.copy(message, capacity - 1)] = '\0';
        return status;
    }
};

/// The root of every object that a plugin creates.
class Component {
public:
    Component(const Component&) = delete;
    Component& operator=(const Component&) = delete;

    /// Frees the object. The host calls it exactly once, after freeing all that the object made.
    virtual void destroy() = 0;

    /// The further interface named `id`, owned by this object, or null.
    virtual void* extension(Text /*id*/) { return nullptr; }

protected:
    Component() = default;
    ~Component() = default;  // Not virtual: compilers disagree on where that goes in the table.
};

}  // namespace triwave::plugin
