# add_builtin(FOLDER [LIBRARY...]) builds all sources in FOLDER into one plugin, just as a stranger's is built.
function(add_builtin folder)
  cmake_path(GET folder FILENAME name)
  cmake_path(GET CMAKE_CURRENT_SOURCE_DIR FILENAME kinds)
  string(REGEX REPLACE "s$" "" kind ${kinds})
  set(target vfsi-${kind}-${name})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  vfsi_add_plugin(${target} ${sources})
  target_link_libraries(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/vfsi)
  add_dependencies(vfsi-plugins ${target})
endfunction()

add_custom_target(vfsi-plugins)

add_subdirectory(materials)
add_subdirectory(motions)
add_subdirectory(shapes)
add_subdirectory(stages)
