set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)  # The host is also linked into the Python module.
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The build tree has the layout of an installed one, so programs find plugins and data alike in both.
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/triwave/plugins)
set(TRIWAVE_DATA_FOLDER ${PROJECT_BINARY_DIR}/share/triwave)

add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow>")
if(TRIWAVE_WERROR)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Werror>)
endif()

if(TRIWAVE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -O1)
  add_link_options(-fsanitize=address,undefined)
endif()

# For code off the hot path: it builds much sooner than at -O3.
function(triwave_light_optimisation target level)
  if(TRIWAVE_SANITIZE AND level GREATER 0)  # The checks would take minutes to optimise.
    math(EXPR level "${level} - 1")
  endif()
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
endfunction()

# Compiles a target's sources as one, so that Qt, JSON and doctest are read and instantiated once.
# Names in anonymous namespaces must then differ among its files.
function(triwave_unite target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${TRIWAVE_UNITY} UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Copies the files that match a pattern into a folder when `target` is built.
function(triwave_copy_files target name_of_set folder pattern)
  file(GLOB sources CONFIGURE_DEPENDS ${pattern})
  set(copies)
  foreach(source IN LISTS sources)
    cmake_path(GET source FILENAME name)
    set(copy ${folder}/${name})
    add_custom_command(OUTPUT ${copy} DEPENDS ${source} COMMAND ${CMAKE_COMMAND} -E copy ${source} ${copy})
    list(APPEND copies ${copy})
  endforeach()
  add_custom_target(${target}-${name_of_set} DEPENDS ${copies})
  add_dependencies(${target} ${target}-${name_of_set})
endfunction()

# The same into share/triwave/<folder>.
function(triwave_add_data target folder pattern)
  triwave_copy_files(${target} ${folder} ${TRIWAVE_DATA_FOLDER}/${folder} "${pattern}")
endfunction()
