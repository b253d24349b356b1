triwave_add_test(physics accuracy.cpp beams.cpp heat.cpp noise.cpp plane_waves.cpp resolution.cpp runs.cpp)
target_link_libraries(test-physics PRIVATE triwave_simulation)
add_dependencies(test-physics plugins)
