// The stand-ins must refuse what the real libraries forbid, or passing on them shows nothing.
#include "stand_in.hpp"

#include <complex>
#include <numbers>

#include "backend-cuda/device.hpp"
#include "support/support.hpp"

using namespace triwave::cuda;
using Number = std::complex<double>;

TEST_CASE("transforms are packed, batched and unnormalised, with exp(-i k x) forwards") {
    select_device(0);
    const Stream stream;
    const Transform transform({3, 1, 4}, 2, false, stream);
    const Buffer<char> work(transform.work_bytes());
    transform.use_work_area(work.data());
    const Buffer<Number> data(24);
    stream.zero(data.data(), 24);
    data.data()[12 + 1 * 4 + 3] = 1;  // Row 1, column 3 of the second array.
    transform.forward(data.data());
    for (int p = 0; p < 12; ++p) {
        const int row = p / 4;
        const double cycles = row * 1.0 / 3 + p % 4 * 3.0 / 4;
        CHECK(data.data()[p] == Number(0));
        CHECK(std::abs(data.data()[12 + p] - std::polar(1.0, -2 * std::numbers::pi * cycles)) <
              1e-14);
    }
    transform.inverse(data.data());
    CHECK(std::abs(data.data()[19] - 12.0) < 1e-14);
}

TEST_CASE("cuFFT's stand-in refuses bad layouts, host data and a missing work area") {
    select_device(0);
    cufftHandle plan = 0;
    REQUIRE(cufftCreate(&plan) == CUFFT_SUCCESS);
    REQUIRE(cufftSetAutoAllocation(plan, 0) == CUFFT_SUCCESS);
    long long n[] = {8, 0, 2, 2};
    std::size_t bytes = 0;
    const auto make = [&](int rank, long long batch) {
        return cufftMakePlanMany64(plan, rank, n, nullptr, 1, 8, nullptr, 1, 8, CUFFT_C2C, batch,
                                   &bytes);
    };
    CHECK(make(0, 1) == CUFFT_INVALID_VALUE);
    CHECK(make(4, 1) == CUFFT_INVALID_VALUE);
    CHECK(make(2, 1) == CUFFT_INVALID_SIZE);
    CHECK(make(1, 0) == CUFFT_INVALID_SIZE);
    REQUIRE(make(1, 1) == CUFFT_SUCCESS);
    CHECK(make(1, 1) == CUFFT_INVALID_PLAN);
    CHECK(cufftSetAutoAllocation(plan, 1) == CUFFT_INVALID_PLAN);

    const Buffer<cufftComplex> data(8);
    const Buffer<char> work(bytes);
    cufftComplex on_host[8] = {};
    const auto run = [&](cufftComplex* values) {
        return cufftExecC2C(plan, values, values, CUFFT_FORWARD);
    };
    CHECK(run(data.data()) == CUFFT_NO_WORKSPACE);
    REQUIRE(cufftSetWorkArea(plan, work.data() + 1) == CUFFT_SUCCESS);
    CHECK(run(data.data()) == CUFFT_NO_WORKSPACE);
    REQUIRE(cufftSetWorkArea(plan, work.data()) == CUFFT_SUCCESS);
    CHECK(run(data.data()) == CUFFT_SUCCESS);
    CHECK(run(data.data() + 1) == CUFFT_INVALID_VALUE);
    CHECK(run(on_host) == CUFFT_INVALID_VALUE);
    CHECK(cufftExecZ2Z(plan, nullptr, nullptr, CUFFT_FORWARD) == CUFFT_INVALID_PLAN);
    REQUIRE(cufftDestroy(plan) == CUFFT_SUCCESS);
    CHECK(run(data.data()) == CUFFT_INVALID_PLAN);
}

TEST_CASE("a copy checks its direction, length and device, and arrives only when waited for") {
    select_device(0);
    const Stream stream;
    const Buffer<double> there(2);
    const Buffer<double, Place::pinned_host> here(2);
    const double values[3] = {1, 2, 3};
    CHECK(std::isnan(there.data()[0]));
    CHECK_THROWS(stream.copy(there.data(), values, 3, cudaMemcpyHostToDevice));
    CHECK_THROWS(stream.copy(there.data(), values, 2, cudaMemcpyDeviceToDevice));
    CHECK_THROWS(stream.copy(there.data(), values, 2, cudaMemcpyDeviceToHost));
    select_device(1);
    CHECK_THROWS(stream.zero(there.data(), 2));
    select_device(0);

    stream.copy(there.data(), values, 2, cudaMemcpyHostToDevice);
    const Event event;
    stream.copy(here.data(), there.data(), 1, cudaMemcpyDeviceToHost);
    event.record(stream);
    stream.copy(here.data() + 1, there.data() + 1, 1, cudaMemcpyDeviceToHost);
    CHECK(std::isnan(here.data()[0]));
    event.wait();
    CHECK(here.data()[0] == 1);
    CHECK(std::isnan(here.data()[1]));
    stream.finish();
    CHECK(here.data()[1] == 2);
}
