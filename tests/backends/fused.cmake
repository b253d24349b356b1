triwave_add_test(fused fused.cpp)
add_dependencies(test-fused backend-openmp backend-reference)
