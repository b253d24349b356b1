triwave_add_gui_library(plotting
  canvas.cpp chart.cpp chart_view.cpp colours.cpp headlines.cpp result_charts.cpp sampling.cpp scale.cpp
  study_charts.cpp)
target_include_directories(gui_plotting SYSTEM PRIVATE ${QCUSTOMPLOT_INCLUDE_DIR})
target_compile_definitions(gui_plotting PRIVATE QCUSTOMPLOT_USE_LIBRARY)
target_link_libraries(gui_plotting PRIVATE ${QCUSTOMPLOT_LIBRARY} Qt6::PrintSupport)
