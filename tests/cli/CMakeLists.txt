triwave_add_test(result-folder result_folder_test.cpp)
target_link_libraries(test-result-folder PRIVATE triwave_results)
