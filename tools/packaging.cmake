# Installing and CPack. The SDK and the plugins have their own install rules. Folders are named literally, since
# vfsi-host finds lib/vfsi from where it lies.
install(TARGETS vfsi-host vfsi-sweep DESTINATION bin)
install(TARGETS vfsi-library DESTINATION lib)
install(DIRECTORY pipelines DESTINATION share/vfsi)
install(DIRECTORY docs/ DESTINATION share/doc/vfsi)

file(GLOB_RECURSE manuals framework/*.1)
install(FILES ${manuals} DESTINATION share/man/man1)
file(GLOB_RECURSE completions framework/*.bash)
foreach(completion ${completions})
  cmake_path(GET completion STEM command)
  install(FILES ${completion} DESTINATION share/bash-completion/completions RENAME ${command})
endforeach()

set(schema ${PROJECT_BINARY_DIR}/pipeline.xsd)
install(CODE "execute_process(COMMAND \"${CMAKE_COMMAND}\" -E env --unset=VFSI_PLUGIN_PATH \"$<TARGET_FILE:vfsi-host>\"
                              --schema OUTPUT_FILE \"${schema}\" COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${schema} DESTINATION share/vfsi)

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_PACKAGE_FILE_NAME vfsi-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_CONTACT "The VFSI project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The solver, its plugins and ready cases, and the SDK for writing more plugins.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4)")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, openmpi-bin")
# A package of a build that is tuned to this machine would crash on others.
if(NOT VFSI_NATIVE)
  include(CPack)
endif()
