triwave_add_gui_library(editor config_form.cpp description_text.cpp field_row.cpp setup_drawing.cpp
  simulation_page.cpp stage_bar.cpp)
target_link_libraries(gui_editor PUBLIC gui_viewer)
