triwave_add_host_library(setup aiming.cpp bands.cpp earlier_light.cpp foresight.cpp
  illumination.cpp kerr.cpp mirrors.cpp model_choice.cpp resolve.cpp sources.cpp
  thermo_optics.cpp waveguide.cpp wavelengths.cpp)
target_link_libraries(triwave_setup PUBLIC triwave_accuracy PRIVATE triwave_crystals triwave_stored)
triwave_optimise_fully(3 sources.cpp)
