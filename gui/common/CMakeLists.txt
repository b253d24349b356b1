triwave_add_gui_library(common document.cpp quantity_line.cpp remark_label.cpp widgets.cpp workbench.cpp worker.cpp)
target_link_libraries(gui_common PUBLIC gui_plotting)
