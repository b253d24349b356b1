// The steady field that a source builds up in a cavity with no mixing: the sum over all round
// trips.
//
// An iteration that passes its residual through this needs about as many round trips whatever the
// finesse. It need not be exact, so it knows only the modes that fit on the grid.
#pragma once

#include "cavity/round_trip.hpp"
#include "numerics/eigenproblems.hpp"

namespace triwave {

class Response {
public:
    Response(const RoundTrip& trip, std::size_t field);

    /// `weakening` multiplies what a round trip leaves. With `spare_lowest`, the lowest mode is
    /// passed on as it is.
    void apply(Samples& source, double weakening, bool spare_lowest) const;

    /// Takes in a thermal lens, an aperture or a walk-off, by sending each mode round. It is for cw
    /// light in a stable cavity. If `locked`, the phase is that of the true mode nearest to the
    /// light, which is returned.
    Samples measure(RoundTrip& trip, std::size_t field, const Samples& light, bool locked);

private:
    BeamMap to_modes_;
    BeamMap from_modes_;
    std::array<Samples, 2> turns_;  ///< The phase of each mode along x and y in a round trip.
    Samples spectrum_;
    bool stable_ = false;
    SquareMatrix measured_trip_;  ///< Among the modes. If there is one, it takes the place of the
                                  ///< phases above.
    Samples measured_mode_;
    mutable LinearMap measured_response_;
    mutable double measured_weakening_ = 0;  ///< For which that was made.
    unsigned threads_;
};

}  // namespace triwave
