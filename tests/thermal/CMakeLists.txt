triwave_add_test(thermal steady_test.cpp)
add_dependencies(test-thermal thermal-steady)
