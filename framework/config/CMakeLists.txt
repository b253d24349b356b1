triwave_add_host_library(config assignment.cpp brahms.cpp brahms_keys.cpp cavity.cpp config.cpp document.cpp
  examples.cpp file.cpp grating.cpp path.cpp plugin_rules.cpp rule_lookup.cpp rules.cpp setup.cpp spectrum.cpp spectrum_columns.cpp
  spelling.cpp table.cpp units.cpp values.cpp waves.cpp)
target_link_libraries(triwave_config PUBLIC triwave_core PRIVATE Boost::headers)
