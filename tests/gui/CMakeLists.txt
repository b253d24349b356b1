add_library(test_driver STATIC driver.cpp)
target_include_directories(test_driver PUBLIC ..)
target_compile_definitions(test_driver PUBLIC TRIWAVE_SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")
target_link_libraries(test_driver PUBLIC gui_shell Qt6::Test)
triwave_light_optimisation(test_driver 0)
add_dependencies(test_driver triwave plugins)

# triwave_add_gui_test(<name>) builds bin/test-gui-<name> from <name>_test.cpp.
function(triwave_add_gui_test name)
  add_executable(test-gui-${name} ${name}_test.cpp)
  set_target_properties(test-gui-${name} PROPERTIES AUTOMOC ON)
  target_link_libraries(test-gui-${name} PRIVATE test_driver)
  triwave_light_optimisation(test-gui-${name} 0)
  add_test(NAME gui-${name} COMMAND test-gui-${name})
endfunction()

triwave_add_gui_test(simulation)
target_compile_definitions(test-gui-simulation PRIVATE PROBE_FOLDER="$<TARGET_FILE_DIR:probe-output>")
add_dependencies(test-gui-simulation probe-output)
triwave_add_gui_test(plotting)

triwave_add_gui_test(library)
target_compile_definitions(test-gui-library PRIVATE SAMPLE_PLUGIN_FOLDER="$<TARGET_FILE_DIR:material-sample>")
add_dependencies(test-gui-library material-sample)

triwave_add_gui_test(matching)

triwave_add_gui_test(sweeps)
set_tests_properties(gui-sweeps PROPERTIES COST 50)

triwave_add_gui_test(instruments)
set_tests_properties(gui-instruments PROPERTIES COST 60)
