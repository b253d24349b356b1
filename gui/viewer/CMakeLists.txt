triwave_add_gui_library(viewer cavity_view.cpp figure_table.cpp headline_bar.cpp pin_button.cpp
  results_page.cpp shown_result.cpp)
target_link_libraries(gui_viewer PUBLIC gui_common)
