// The host's side of a call into a plugin: ownership, and statuses turned into exceptions.
#pragma once

#include <memory>
#include <string>

#include "core/errors.hpp"
#include "triwave/plugin/authoring.hpp"

namespace triwave {

struct DestroyComponent {
    void operator()(plugin::Component* component) const { component->destroy(); }
};

template <class Interface>
using Owned = std::unique_ptr<Interface, DestroyComponent>;

/// Runs `body(error)`. Unless it returns Status::ok, throws its reason, after `subject`.
template <class Body>
void call(std::string_view subject, Body&& body) {
    plugin::Error error;
    // A plugin must not throw, but one that does should not take the host with it.
    const plugin::Status status = plugin::guard(error, [&] { return body(error); });
    if (status == plugin::Status::ok) {
        return;
    }
    if (status == plugin::Status::cancelled) {
        throw Interrupted();
    }
    error.message[plugin::Error::capacity - 1] = '\0';
    const std::string message =
        std::string(subject) + (subject.empty() ? "" : ": ") + error.message;
    if (status == plugin::Status::bad_input) {
        throw InputError(message);
    }
    throw RunError(message);
}

}  // namespace triwave
