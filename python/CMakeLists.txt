# The package loads libhamls.so from its own folder.

# Links in <build>/python/hamls make it importable from the build tree.
set(staged ${CMAKE_CURRENT_BINARY_DIR}/hamls)
file(REMOVE_RECURSE ${staged})
file(MAKE_DIRECTORY ${staged})
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} hamls/*.py hamls/py.typed)
foreach(module IN LISTS modules)
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${module} ${CMAKE_CURRENT_BINARY_DIR}/${module} SYMBOLIC)
endforeach()
get_target_property(library_dir hamls_shared BINARY_DIR)
file(CREATE_LINK ${library_dir}/libhamls.so ${staged}/libhamls.so SYMBOLIC)

if(NOT SKBUILD)
  return()
endif()

# A wheel can't hold links, so its library has no version in its name.
set_property(TARGET hamls_shared PROPERTY VERSION)
set_property(TARGET hamls_shared PROPERTY SOVERSION)
install(TARGETS hamls_shared LIBRARY DESTINATION hamls COMPONENT python)

# The command finds its companions beside it, also after auditwheel has moved them all.
foreach(program hamls hamls-convert hamls-plot)
  if(TARGET ${program})
    install(TARGETS ${program} RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
  endif()
endforeach()
if(TARGET man)
  install(FILES ${PROJECT_BINARY_DIR}/hamls.1 DESTINATION ${SKBUILD_DATA_DIR}/share/man/man1
          COMPONENT python)
endif()
