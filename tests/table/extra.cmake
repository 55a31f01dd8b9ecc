target_link_libraries(${name} PRIVATE hamls_front)
