# Plugins that only these tests load, from a folder of their own.
triwave_add_plugin(config-fixtures fixtures.cpp)
triwave_light_optimisation(config-fixtures 0)
set_target_properties(config-fixtures PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/plugins)

triwave_add_test(config config.cpp document.cpp spectrum.cpp units.cpp)
target_link_libraries(test-config PRIVATE triwave_config)
target_compile_definitions(test-config PRIVATE TRIWAVE_FIXTURE_FOLDER="$<TARGET_FILE_DIR:config-fixtures>")
add_dependencies(test-config config-fixtures processes)

triwave_add_test(editing editing.cpp instrument.cpp)
target_link_libraries(test-editing PRIVATE triwave_api)
target_compile_definitions(test-editing PRIVATE TRIWAVE_FIXTURE_FOLDER="$<TARGET_FILE_DIR:config-fixtures>")
add_dependencies(test-editing config-fixtures plugins triwave-examples)

# Through the launcher.
if(TRIWAVE_PYTHON)
  foreach(name image input schema)
    add_test(NAME ${name} COMMAND ${TRIWAVE_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT TRIWAVE=$<TARGET_FILE:triwave>)
  endforeach()
endif()
