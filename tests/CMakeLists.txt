find_package(doctest REQUIRED)
# The distribution's own Python comes first, since its h5py, xarray and jsonschema are for that one.
find_program(TRIWAVE_PYTHON python3 HINTS /usr/bin)
if(NOT TRIWAVE_PYTHON)
  message(STATUS "No Python 3: the tests of the manual, the schema, the SDK and the packages are left out")
endif()

# Plugins that every test finds, and the launcher does not.
set(stand_in_folder ${PROJECT_BINARY_DIR}/stand-ins)
file(MAKE_DIRECTORY ${stand_in_folder})

add_library(test_support STATIC support/backends.cpp support/main.cpp)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PRIVATE TRIWAVE_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
  TRIWAVE_STAND_IN_FOLDER="${stand_in_folder}")
target_link_libraries(test_support PUBLIC doctest::doctest triwave_core)
triwave_light_optimisation(test_support 0)

# triwave_add_test(<name> <source>...) builds bin/test-<name>, beside the launcher, so that it finds
# the plugins by the same route.
function(triwave_add_test name)
  add_executable(test-${name} ${ARGN})
  target_link_libraries(test-${name} PRIVATE test_support)
  triwave_light_optimisation(test-${name} 0)
  # From Clang 22 on, doctest names a test by its line, so two files cannot be compiled as one.
  if(NOT (CMAKE_CXX_COMPILER_ID MATCHES "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 22))
    triwave_unite(test-${name})
  endif()
  add_test(NAME ${name} COMMAND test-${name})
endfunction()

if(TRIWAVE_PYTHON)
  add_test(NAME layers COMMAND ${TRIWAVE_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/layers_test.py)
endif()

add_subdirectory(backends)
add_subdirectory(cli)
add_subdirectory(config)
add_subdirectory(formats)
add_subdirectory(fuzz)
if(TRIWAVE_GUI_FOUND)
  add_subdirectory(gui)
endif()
add_subdirectory(loading)
add_subdirectory(manual)
add_subdirectory(optics)
add_subdirectory(outputs)
add_subdirectory(physics)
if(TRIWAVE_PYBIND_FOUND)
  add_subdirectory(python)
endif()
add_subdirectory(sdk)
add_subdirectory(thermal)
if(TRIWAVE_CUDA_FOUND)
  add_subdirectory(cuda)  # After the suites that it runs again.
endif()
