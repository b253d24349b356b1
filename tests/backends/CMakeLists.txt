include(fused.cmake OPTIONAL)
