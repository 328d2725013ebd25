# vfsi_add_plugin(NAME SOURCE...) builds the target NAME as a library that vfsi-host can load.
# It is tuned for this machine's processor unless VFSI_NATIVE is OFF.
function(vfsi_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE vfsi::sdk)
  set_target_properties(${name} PROPERTIES C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden
                                           VISIBILITY_INLINES_HIDDEN ON)
  vfsi_tune(${name})
  # GCC 12 takes the undefined vectors in its own AVX-512 intrinsics for a mistake, wherever Eigen inlines them.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${name} PRIVATE -Wno-maybe-uninitialized)
  endif()
endfunction()

function(vfsi_tune target)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    target_compile_options(${target} PRIVATE -O3 -DNDEBUG)
  endif()
  if(VFSI_NATIVE OR NOT DEFINED VFSI_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
  endif()
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_compile_options(${target} PRIVATE -mprefer-vector-width=512)
  endif()
endfunction()
