add_library(triwave_sdk INTERFACE)
add_library(triwave::sdk ALIAS triwave_sdk)
target_include_directories(triwave_sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(triwave_sdk INTERFACE cxx_std_20)

# One static library for each job of the host.
function(triwave_add_host_library name)
  add_library(triwave_${name} STATIC ${ARGN})
  target_include_directories(triwave_${name} PUBLIC ${PROJECT_SOURCE_DIR}/framework)
  target_link_libraries(triwave_${name} PUBLIC triwave::sdk fmt::fmt nlohmann_json::nlohmann_json)
  triwave_light_optimisation(triwave_${name} 1)
  triwave_unite(triwave_${name})
endfunction()

# A part of the host that is loaded only when it is needed, so that its libraries slow no other start.
function(triwave_add_host_module target file_name)
  add_library(${target} MODULE ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/framework)
  target_link_libraries(${target} PRIVATE triwave::sdk)
  triwave_light_optimisation(${target} 1)
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${file_name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/triwave)
  set_property(GLOBAL APPEND PROPERTY triwave_host_modules ${target})
endfunction()

# For the files of such a library that loop over every point of a slice.
function(triwave_optimise_fully level)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O${level}>)
endfunction()

# The plugins that read crystal files and write CSV link this one too.
triwave_add_host_library(text config/encoding.cpp core/csv.cpp core/text.cpp)
target_link_libraries(triwave_text PRIVATE Boost::headers)

triwave_add_host_library(core core/allotment.cpp core/figures.cpp core/files.cpp core/json.cpp core/platform.cpp
  loading/library.cpp loading/registry.cpp)
target_compile_definitions(triwave_core PRIVATE BOOST_DLL_USE_STD_FS)
target_link_libraries(triwave_core PUBLIC triwave_text PRIVATE Boost::headers OpenMP::OpenMP_CXX ${CMAKE_DL_LIBS})
if(WIN32)  # Every program that holds the host gets the manifest.
  target_sources(triwave_core INTERFACE
    $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:${CMAKE_CURRENT_SOURCE_DIR}/core/windows.rc>)
endif()

# The layers, from the lowest up. Each includes only those before it.
foreach(layer IN ITEMS optics config crystals editing stored numerics light elements engine cavity accuracy
    setup drivers report simulation results studies api)
  add_subdirectory(${layer})
endforeach()
add_subdirectory(cli)
