# What `cmake --install` puts where, in the components core, gui and cuda.
#
# The folders are fixed, not those of GNUInstallDirs: the programs find plugins and data from their
# own place, and that is what lets the tree be moved.
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# triwave_install(<component> <folder> <target>...)
function(triwave_install component folder)
  # Libraries outside the system's folders, such as a cluster's HDF5, are found where they were linked.
  set_target_properties(${ARGN} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${ARGN} DESTINATION ${folder} COMPONENT ${component})
endfunction()

# Installs the source files that match the patterns into share/triwave/<folder>.
function(triwave_install_data folder)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  install(FILES ${files} DESTINATION share/triwave/${folder} COMPONENT core)
endfunction()

function(triwave_install_copyright component package)
  install(FILES cmake/package/copyright LICENSE DESTINATION share/doc/${package} COMPONENT ${component})
endfunction()

get_target_property(core_plugins plugins MANUALLY_ADDED_DEPENDENCIES)
list(REMOVE_ITEM core_plugins output-plot)
triwave_install(core bin triwave)
triwave_install(core lib/triwave/plugins ${core_plugins})
get_property(host_modules GLOBAL PROPERTY triwave_host_modules)
triwave_install(core lib/triwave ${host_modules})
triwave_install_copyright(core triwave)

# The manual lies beside the examples as it does in the source, so that its links hold.
install(FILES README.md LICENSE DESTINATION share/triwave COMPONENT core)
triwave_install_data(crystals plugins/materials/crystals/*.json)
triwave_install_data(docs docs/*.md docs/*.json)
triwave_install_data(docs/pictures docs/pictures/*)
triwave_install_data(examples examples/*.json examples/*.md examples/*.txt)
triwave_install_data(examples/python examples/python/*.py)
triwave_install_data(examples/brahms examples/brahms/*.json)
foreach(folder IN ITEMS examples/plugins/crystal examples/plugins/output)
  triwave_install_data(${folder} ${folder}/CMakeLists.txt ${folder}/*.cpp)
endforeach()

# The SDK. A plugin loads in every later release, so any later one answers a request for a version.
set(package_folder lib/cmake/triwave)
set_target_properties(triwave_sdk PROPERTIES EXPORT_NAME sdk)
install(TARGETS triwave_sdk EXPORT triwave-targets COMPONENT core INCLUDES DESTINATION include)
install(DIRECTORY framework/include/triwave DESTINATION include COMPONENT core FILES_MATCHING PATTERN *.hpp)
install(EXPORT triwave-targets NAMESPACE triwave:: DESTINATION ${package_folder} COMPONENT core)
write_basic_package_version_file(package/triwave-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES cmake/package/triwave-config.cmake cmake/Plugin.cmake
  ${PROJECT_BINARY_DIR}/package/triwave-config-version.cmake DESTINATION ${package_folder} COMPONENT core)

# The man page is the launcher's own help, so the launcher must be able to run here.
if(UNIX AND NOT CMAKE_CROSSCOMPILING)
  set(page ${PROJECT_BINARY_DIR}/share/man/man1/triwave.1)
  add_custom_command(OUTPUT ${page} DEPENDS triwave cmake/man/from-help.cmake cmake/man/triwave.1.in
    COMMAND ${CMAKE_COMMAND} -DTRIWAVE=$<TARGET_FILE:triwave> -DVERSION=${PROJECT_VERSION} -DPAGE=${page}
      -P ${PROJECT_SOURCE_DIR}/cmake/man/from-help.cmake
    VERBATIM)
  add_custom_target(man ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION share/man/man1 COMPONENT core)
endif()

if(TRIWAVE_GUI_FOUND)
  triwave_install(gui bin triwave-gui)
  triwave_install(gui lib/triwave plot-page)
  triwave_install(gui lib/triwave/plugins output-plot)
  triwave_install_copyright(gui triwave-gui)
  if(UNIX)
    configure_file(cmake/man/triwave-gui.1.in share/man/man1/triwave-gui.1 @ONLY)
    install(FILES ${PROJECT_BINARY_DIR}/share/man/man1/triwave-gui.1 DESTINATION share/man/man1 COMPONENT gui)
    install(FILES gui/shell/triwave.desktop DESTINATION share/applications COMPONENT gui)
    install(FILES gui/shell/triwave.png DESTINATION share/icons/hicolor/128x128/apps COMPONENT gui)
    install(FILES gui/shell/triwave.svg DESTINATION share/icons/hicolor/scalable/apps COMPONENT gui)
  endif()
endif()

if(TRIWAVE_CUDA_FOUND)
  triwave_install(cuda lib/triwave/plugins backend-cuda)
  triwave_install_copyright(cuda triwave-cuda)
endif()
