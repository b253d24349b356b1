triwave_add_test(loading registry.cpp)
set(fixture_folder ${CMAKE_CURRENT_BINARY_DIR}/fixtures)
target_compile_definitions(test-loading PRIVATE TRIWAVE_FIXTURE_FOLDER="${fixture_folder}")

# Fixtures are built away from the real plugins. Each test copies those that it wants.
function(triwave_add_fixture name source)
  triwave_add_plugin(fixture-${name} ${source})
  set_target_properties(fixture-${name} PROPERTIES OUTPUT_NAME ${name} LIBRARY_OUTPUT_DIRECTORY ${fixture_folder})
  triwave_light_optimisation(fixture-${name} 0)
  add_dependencies(test-loading fixture-${name})
endfunction()

triwave_add_fixture(assorted assorted.cpp)
foreach(fault IN ITEMS no_entry other_abi null_entry throwing_entry missing_symbol)
  triwave_add_fixture(${fault} broken.cpp)
  string(TOUPPER ${fault} macro)
  target_compile_definitions(fixture-${fault} PRIVATE ${macro})
endforeach()

# The example in the manual, as it stands there.
set(page ${PROJECT_SOURCE_DIR}/docs/plugins.md)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
file(READ ${page} text)
string(REGEX MATCH "```cpp\n([^`]*)```" text "${text}")
set(example "${CMAKE_MATCH_1}")
file(CONFIGURE OUTPUT figures.cpp CONTENT "@example@" @ONLY)
triwave_add_fixture(figures ${CMAKE_CURRENT_BINARY_DIR}/figures.cpp)
