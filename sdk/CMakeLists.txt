# Asked for a version, Eigen 3.4 and Eigen 5 would each refuse the other's number.
find_package(Eigen3 REQUIRED NO_MODULE GLOBAL)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen ${Eigen3_VERSION} is too old; install 3.4 or later")
endif()

# None of these changes a result. They let loops with square roots and conditions be vectorised.
set(vector_options -fopenmp-simd -fno-math-errno -fno-trapping-math)

add_library(vfsi-sdk INTERFACE)
add_library(vfsi::sdk ALIAS vfsi-sdk)
set_target_properties(vfsi-sdk PROPERTIES EXPORT_NAME sdk)
target_include_directories(vfsi-sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(vfsi-sdk INTERFACE Eigen3::Eigen)
target_compile_features(vfsi-sdk INTERFACE cxx_std_20)
target_compile_options(vfsi-sdk INTERFACE ${vector_options} $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)

include(cmake/vfsiAddPlugin.cmake)
include(cmake/vfsiEmbedFile.cmake)
if(NOT vfsi_IS_TOP_LEVEL)
  return()
endif()

# The build folder is laid out like an installation, so either serves as a plugin project's CMAKE_PREFIX_PATH.
set(package lib/cmake/vfsi)
set(modules cmake/vfsiConfig.cmake cmake/vfsiAddPlugin.cmake cmake/vfsiEmbedFile.cmake)
set(version_file ${PROJECT_BINARY_DIR}/${package}/vfsiConfigVersion.cmake)
include(CMakePackageConfigHelpers)
write_basic_package_version_file(${version_file} COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
foreach(module ${modules})
  configure_file(${module} ${PROJECT_BINARY_DIR}/${package} COPYONLY)
endforeach()
export(TARGETS vfsi-sdk NAMESPACE vfsi:: FILE ${PROJECT_BINARY_DIR}/${package}/vfsiTargets.cmake)

list(JOIN vector_options " " vector_flags)
configure_file(cmake/vfsi.pc.in vfsi.pc @ONLY)

install(TARGETS vfsi-sdk EXPORT vfsiTargets INCLUDES DESTINATION include)
install(EXPORT vfsiTargets NAMESPACE vfsi:: DESTINATION ${package})
install(FILES ${modules} ${version_file} DESTINATION ${package})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/vfsi.pc DESTINATION lib/pkgconfig)
install(DIRECTORY include/vfsi DESTINATION include)
install(DIRECTORY examples DESTINATION share/vfsi PATTERN build EXCLUDE)
