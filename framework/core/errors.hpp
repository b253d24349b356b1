// The ways in which a command ends early. Each has its exit status.
#pragma once

#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace triwave {

/// The user can mend it by changing what they gave. Exit status 2.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;

    /// `key` is the dotted key or the flag at fault. The message is "KEY: REASON".
    InputError(std::string_view key, std::string_view reason)
        : std::runtime_error(std::string(key).append(key.empty() ? "" : ": ").append(reason)),
          key_size_(key.size()) {}

    /// Empty if no one key is at fault.
    [[nodiscard]] std::string key() const { return {what(), key_size_}; }
    /// The message without its key.
    [[nodiscard]] std::string reason() const {
        return what() + (key_size_ > 0 ? key_size_ + 2 : 0);
    }

private:
    std::size_t key_size_ = 0;  // Not a string, since copying an exception must not throw.
};

/// Runs `body`. An InputError from it that names no key gets this one.
template <class Body>
decltype(auto) blaming(std::string_view key, Body&& body) {
    try {
        return body();
    } catch (const InputError& fault) {
        if (!fault.key().empty()) {
            throw;
        }
        throw InputError(key, fault.what());
    }
}

/// What `body` returns, or nothing if it throws a `Fault`.
template <class Fault = InputError, class Body>
auto unless_refused(Body&& body) -> std::optional<decltype(body())> {
    try {
        return std::make_optional(body());
    } catch (const Fault&) {
        return std::nullopt;
    }
}

/// It failed while running. Exit status 1.
struct RunError : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// A file could not be written, so further work would be lost too.
struct WriteError : RunError {
    using RunError::RunError;
};

/// The same, with what had been computed by then, so that the user can still be shown it.
template <class Numbers>
struct Unsaved : WriteError {
    Unsaved(const WriteError& fault, Numbers computed)
        : WriteError(fault), numbers(std::make_shared<const Numbers>(std::move(computed))) {}

    std::shared_ptr<const Numbers> numbers;
};

/// The user asked to stop. Exit status 130.
struct Interrupted : std::runtime_error {
    explicit Interrupted(const std::string& message = "interrupted")
        : std::runtime_error(message) {}
};

}  // namespace triwave
