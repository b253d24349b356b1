// A sound library whose plugins misbehave, each in its own way.
#include "triwave/plugin/authoring.hpp"
#include "triwave/plugin/output.hpp"

namespace {

using namespace triwave::plugin;

/// Refuses to be made, and quotes its setting.
class Fussy final : public Implements<Output> {
public:
    explicit Fussy(const Context& context) { throw BadInput("not " + context.text("ink", "")); }
    Status write(Text /*folder*/, const Result& /*result*/, Error& /*error*/) override {
        return Status::ok;
    }
};

Status throw_across(const Context& /*context*/, Component** /*created*/, Error& /*error*/) {
    throw 7;
}

Status create_nothing(const Context& /*context*/, Component** /*created*/, Error& /*error*/) {
    return Status::ok;
}

Status lack_device(Error& error) { return error.set(Status::failed, "no device was found"); }

}  // namespace

TRIWAVE_PLUGINS(
    describe<Fussy>("fussy", ""), {.name = "throwing", .create = throw_across},
    {.name = "barren", .create = create_nothing}, {.name = "unfinished"},
    {.kind = Kind::backend, .name = "absent", .create = create_nothing, .available = lack_device})
