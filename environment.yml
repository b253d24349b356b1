# All that the build and the tests need, from conda-forge. scripts/conda-test uses it.
# conda-forge has no QCustomPlot, so the window is not built here.
name: triwave
channels: [conda-forge]
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - doctest
  - eigen
  - fftw
  - fmt
  - hdf5
  - libboost-devel
  - libhwy
  - libpng
  - libtiff
  - muparser
  - nlohmann_json
  - nlopt
  - yaml-cpp
  - zlib
  # The Python package, and the tests that are written in Python
  - python
  - pybind11
  - h5netcdf
  - h5py
  - jsonschema
  - matplotlib-base
  - pillow
  - pint
  - pytest
  - scipy
  - tifffile
  - xarray
