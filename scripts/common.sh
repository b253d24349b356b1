# shellcheck shell=bash
# What the scripts share: installing packages, configuring and building. Source it.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
preset=release

# All that the build needs, as Debian and Ubuntu name it.
build_packages=(
    cmake g++ gcc ninja-build pkg-config
    doctest-dev libboost-dev libboost-program-options-dev libeigen3-dev libfftw3-dev libfmt-dev
    libhdf5-dev libhwy-dev libmuparser-dev libnlopt-dev nlohmann-json3-dev
    libpng-dev libtiff-dev libyaml-cpp-dev pybind11-dev python3-dev zlib1g-dev
)

gui_packages=(fonts-dejavu-core libqcustomplot-dev qt6-base-dev qt6-qpa-plugins)
# What is optional for the program, and what only the tests use.
# shellcheck disable=SC2034
test_packages=(
    "${gui_packages[@]}" libopenmpi-dev openmpi-bin
    clang libc++-dev libc++abi-dev binutils dpkg-dev file
    python3-h5netcdf python3-h5py python3-jsonschema python3-matplotlib python3-pil python3-pint
    python3-pytest python3-scipy python3-tifffile python3-xarray
)

# install_missing PACKAGE...
install_missing() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Going on as if these were installed: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        if [[ $(dpkg-query -W -f '${db:Status-Abbrev}' "$package" 2>/dev/null) != *[ih]i* ]]; then
            missing+=("$package")
        fi
    done
    if ((${#missing[@]} == 0)); then
        return
    fi

    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=120)
    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "Packages are missing, and there is no sudo. As root, run:" >&2
            echo "  apt-get update && apt-get install ${missing[*]}" >&2
            return 1
        fi
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${missing[*]}" >&2
    local install=("${apt[@]}" install -y --no-install-recommends "${missing[@]}")
    # The lists of packages are fetched only if they are absent, or prove out of date.
    if ! apt-get install --simulate "${missing[@]}" >/dev/null 2>&1 || ! "${install[@]}" >&2; then
        # One unreachable source fails the update, though the others may have all that we need.
        "${apt[@]}" update >&2 || true
        "${install[@]}" >&2
    fi
}

# One job for each core, but no more than the memory holds at 1 GB a compiler.
job_count() {
    local jobs megabytes limit file
    jobs=$(nproc)
    megabytes=$(awk '/^MemAvailable:/ { print int($2 / 1024) }' /proc/meminfo 2>/dev/null || true)
    megabytes=${megabytes:-2048}
    for file in /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes; do
        limit=$(cat "$file" 2>/dev/null || true)
        if [[ $limit =~ ^[0-9]+$ ]] && ((limit / 1048576 < megabytes)); then
            megabytes=$((limit / 1048576))
        fi
    done
    jobs=$((megabytes / 1024 < jobs ? megabytes / 1024 : jobs))
    echo $((jobs > 1 ? jobs : 1))
}

# Keeps Wine quiet, in UTF-8, and away from the user's own Windows programs and menus.
start_wine() {
    export WINEPREFIX=$root/build-mingw/wine WINEDEBUG=-all LC_ALL=C.UTF-8
    export WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe=
    mkdir -p "$WINEPREFIX"
    # Else each program would wait for Wine to start and to stop. It fails if Wine is running.
    wineserver --persistent=30 >/dev/null 2>&1 || true
    wineboot >/dev/null 2>&1
}

# configure [CMAKE_OPTION...]
configure() {
    install_missing "${build_packages[@]}"
    (cd "$root" && cmake --preset "$preset" --log-level=WARNING "$@" >&2)
}

# build [TARGET...]
build() {
    (cd "$root" && cmake --build --preset "$preset" \
        --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(job_count)}" --target "${@:-all}" >&2)
}
