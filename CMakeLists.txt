cmake_minimum_required(VERSION 3.25)
project(vfsi VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Rigid and soft bodies in 2D viscous flow, by a remeshed vortex method")

option(VFSI_SDK_ONLY "Provide only the SDK, as a plugin project that fetches this one wants" OFF)
option(VFSI_NATIVE "Tune for this machine's processor" ON)
option(VFSI_WERROR "Treat compiler warnings as errors" OFF)
option(VFSI_TESTS "Build the tests" OFF)

add_subdirectory(sdk)
if(VFSI_SDK_ONLY OR NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${VFSI_WERROR}>:-Werror>)

add_subdirectory(framework)
add_subdirectory(plugins)

if(VFSI_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
