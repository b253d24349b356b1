add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(python PROPERTIES COST 50 ENVIRONMENT
  "PYTHONPATH=${PROJECT_BINARY_DIR}/python;MPLBACKEND=Agg;TRIWAVE_FIXTURES=$<TARGET_FILE_DIR:fixture-figures>")
