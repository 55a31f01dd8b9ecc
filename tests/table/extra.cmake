target_link_libraries(${name} PRIVATE hamls_front)
if(name STREQUAL table_allocation)
  target_link_options(${name} PRIVATE LINKER:--wrap=posix_memalign,--wrap=realloc)
endif()
