triwave_add_builtin_plugin(backend-reference reference.cpp)
target_link_libraries(backend-reference PRIVATE ${FFTW_THREADS_LIBRARY} PkgConfig::fftw)
# Complex products without C99's recovery of infinities, which costs a call each.
target_compile_options(backend-reference PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
triwave_light_optimisation(backend-reference 2)
