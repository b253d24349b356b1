# The package is put together in python/triwave of the build folder.
set(package ${PROJECT_BINARY_DIR}/python/triwave)

Python_add_library(python_core MODULE WITH_SOABI core.cpp)
target_link_libraries(python_core PRIVATE triwave_api pybind11::headers)
target_compile_definitions(python_core PRIVATE TRIWAVE_VERSION="${PROJECT_VERSION}")
set_target_properties(python_core PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
triwave_light_optimisation(python_core 1)
add_dependencies(python_core plugins triwave)
triwave_copy_files(python_core package ${package}
  "${CMAKE_CURRENT_SOURCE_DIR}/triwave/*.py;${CMAKE_CURRENT_SOURCE_DIR}/triwave/*.pyi;${CMAKE_CURRENT_SOURCE_DIR}/triwave/py.typed")

# In a wheel, the package's folder is also the prefix of the component `core`.
if(SKBUILD)
  set_target_properties(python_core PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS python_core DESTINATION . COMPONENT core)
endif()
