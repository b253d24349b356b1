triwave_add_test(physics accuracy.cpp beams.cpp cascade.cpp chaining.cpp gratings.cpp heat.cpp kerr.cpp
  laboratory.cpp limits.cpp tuning.cpp figures.cpp real_light.cpp
  noise.cpp paths.cpp plane_waves.cpp profiles.cpp pulses.cpp resolution.cpp runs.cpp stages.cpp
  wide_bands.cpp economy.cpp stretched.cpp cw_cavities.cpp pulsed_cavities.cpp)
target_link_libraries(test-physics PRIVATE triwave_results)
set_tests_properties(physics PROPERTIES COST 100)  # The longest suites start first.
add_dependencies(test-physics plugins)
