# It shares the host's decoding, so a file that is put in by hand reads like one that is added.
set(host ${PROJECT_SOURCE_DIR}/framework)
add_library(crystal_format STATIC crystal.cpp curve.cpp document.cpp formula.cpp smoothing.cpp
  symmetry.cpp table.cpp 
  ${host}/crystals/spelling.cpp)
target_include_directories(crystal_format PUBLIC ${PROJECT_SOURCE_DIR}/plugins PRIVATE ${host})
target_link_libraries(crystal_format PUBLIC triwave::sdk nlohmann_json::nlohmann_json
  PRIVATE triwave_text Boost::headers Eigen3::Eigen fmt::fmt PkgConfig::muparser)
set_target_properties(crystal_format PROPERTIES POSITION_INDEPENDENT_CODE ON)
triwave_light_optimisation(crystal_format 1)
triwave_unite(crystal_format)

triwave_add_builtin_plugin(material-crystals library.cpp)
target_link_libraries(material-crystals PRIVATE crystal_format)
triwave_light_optimisation(material-crystals 1)
triwave_add_data(material-crystals crystals ${CMAKE_CURRENT_SOURCE_DIR}/crystals/*.json)
file(GLOB shipped CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/crystals crystals/*.json)
list(JOIN shipped / shipped)
set_property(SOURCE library.cpp APPEND PROPERTY COMPILE_DEFINITIONS TRIWAVE_SHIPPED_CRYSTALS="${shipped}")
