# triwave_add_plugin(<name> <source>...) builds <name>.so against the plugin SDK.
function(triwave_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE triwave::sdk)
  set_target_properties(${name} PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${TRIWAVE_PLUGIN_FOLDER})
endfunction()
