cmake_minimum_required(VERSION 3.25)
project(vfsi VERSION 1.2.0 LANGUAGES C CXX
        DESCRIPTION "Rigid and soft bodies in 2D viscous flow, by a remeshed vortex method")

option(VFSI_NATIVE "Tune for this machine's processor; if OFF, the build runs on any of its architecture" ON)

add_subdirectory(sdk)
if(NOT PROJECT_IS_TOP_LEVEL)
  return() # A plugin project that fetches this one wants the SDK alone.
endif()

option(VFSI_WERROR "Treat compiler warnings as errors" OFF)
option(VFSI_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(VFSI_PYTHON "Build the Python package" OFF)
option(VFSI_TESTS "Build the tests" OFF)
option(VFSI_BENCHMARKS "Build the benchmarks, if the tests are built" OFF)

# A user's build reads each header as few times as it can. One with the tests compiles file by file, for ccache and lint.
if(NOT DEFINED CMAKE_UNITY_BUILD AND NOT VFSI_TESTS)
  set(CMAKE_UNITY_BUILD ON)
  set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
endif()

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_options(-Wall -Wextra -Wpedantic $<$<BOOL:${VFSI_WERROR}>:-Werror>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # It sees an overlap in "literal" + std::string where there is none.
endif()
if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-subobject-linkage>) # It takes each source for a header.
endif()
if(VFSI_SANITIZE)
  add_compile_options(-O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  # Instrumented loops take many minutes to compile if they are flattened, so that attribute becomes a harmless one.
  add_compile_definitions(flatten=hot)
  add_link_options(-fsanitize=address,undefined)
  add_library(vfsi-sanitizer-options INTERFACE)
  target_sources(vfsi-sanitizer-options INTERFACE
      $<$<STREQUAL:$<TARGET_PROPERTY:TYPE>,EXECUTABLE>:${PROJECT_SOURCE_DIR}/tests/support/sanitizer_options.cpp>)
  link_libraries(vfsi-sanitizer-options)
endif()

# The charts of the pages that runs and sweeps write.
set(dygraphs_folders share/javascript/dygraphs share/dygraphs dist lib/R/library/dygraphs/htmlwidgets/lib/dygraphs)
find_file(VFSI_DYGRAPHS_JS NAMES dygraph-combined.js dygraph.min.js PATH_SUFFIXES ${dygraphs_folders} REQUIRED)
cmake_path(GET VFSI_DYGRAPHS_JS PARENT_PATH dygraphs_folder)
find_file(VFSI_DYGRAPHS_CSS NAMES dygraph.css dygraph.min.css HINTS ${dygraphs_folder} PATH_SUFFIXES ${dygraphs_folders}
          REQUIRED)

add_subdirectory(framework)
add_subdirectory(plugins)

# All that a user runs, without the tests.
add_custom_target(vfsi)
add_dependencies(vfsi vfsi-host vfsi-sweep vfsi-plugins)
if(VFSI_PYTHON)
  add_dependencies(vfsi vfsi-python)
endif()

include(tools/packaging.cmake)

if(VFSI_TESTS)
  enable_testing()
  add_subdirectory(tests)

  # The tests build these outside, as a stranger would. This target only tells linters and editors their flags.
  file(GLOB samples sdk/templates/*/*.cpp sdk/examples/*/*.cpp sdk/examples/*/*.c)
  add_library(vfsi-samples OBJECT EXCLUDE_FROM_ALL ${samples})
  target_link_libraries(vfsi-samples PRIVATE vfsi::sdk)
endif()
