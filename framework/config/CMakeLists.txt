triwave_add_host_library(config assignment.cpp brahms.cpp brahms_keys.cpp cavity.cpp config.cpp document.cpp
  examples.cpp file.cpp grating.cpp image.cpp npy.cpp path.cpp plugin_rules.cpp rule_lookup.cpp rules.cpp setup.cpp spectrum.cpp spectrum_columns.cpp
  spelling.cpp table.cpp units.cpp values.cpp waves.cpp)
target_link_libraries(triwave_config PUBLIC triwave_core PRIVATE Boost::headers)

if(PNG_FOUND AND TIFF_FOUND)
  triwave_add_host_module(image_decoder image-decoder image_decoder.cpp)
  target_link_libraries(image_decoder PRIVATE PNG::PNG TIFF::TIFF)
  add_dependencies(triwave_config image_decoder)
else()
  message(STATUS "No libpng or libtiff: camera images are read only as CSV")
endif()
