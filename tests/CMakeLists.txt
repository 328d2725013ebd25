# Each folder here is an area. Its test_*.py together are the test AREA.py, and its CMakeLists.txt, if it has one,
# may call vfsi_add_tests(). Every test has its area as a label.
find_package(GTest REQUIRED)
include(GoogleTest)

add_library(vfsi-harness STATIC support/harness.cpp)
target_include_directories(vfsi-harness PUBLIC support)
target_compile_definitions(vfsi-harness PRIVATE VFSI_PLUGIN_DIR="${PROJECT_BINARY_DIR}/lib/vfsi")
target_link_libraries(vfsi-harness PUBLIC vfsi::sdk PRIVATE vfsi-kernel)

add_library(vfsi-cluster-disk MODULE support/cluster_disk.c)
target_compile_options(vfsi-cluster-disk PRIVATE -fno-sanitize=all) # it is loaded before the sanitizers are

# vfsi_add_tests(AREA [LIBRARY...]) builds the folder's *_test.cpp into vfsi-test-AREA.
function(vfsi_add_tests area)
  file(GLOB sources CONFIGURE_DEPENDS *_test.cpp)
  add_executable(vfsi-test-${area} ${sources})
  target_link_libraries(vfsi-test-${area} PRIVATE vfsi-harness GTest::gtest_main ${ARGN})
  # What they check is in the kernel and the plugins, so they are compiled the quick way. The SDK's loops are in its headers.
  if(NOT area STREQUAL "sdk")
    target_compile_options(vfsi-test-${area} PRIVATE -O1)
  endif()
  gtest_discover_tests(vfsi-test-${area} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS ${area})
endfunction()

set(pytest_environment
    PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support:${PROJECT_SOURCE_DIR}/tools:${PROJECT_BINARY_DIR}/python
    PYTHONDONTWRITEBYTECODE=1
    VFSI_HOST=${PROJECT_BINARY_DIR}/bin/vfsi-host VFSI_BUILD_DIR=${PROJECT_BINARY_DIR}
    VFSI_SOURCE_DIR=${PROJECT_SOURCE_DIR})

file(GLOB areas CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM areas packaging)  # it builds and installs a tree of its own, so CI runs it apart
foreach(area IN LISTS areas)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${area}/CMakeLists.txt)
    add_subdirectory(${area})
  endif()
  file(GLOB scripts CONFIGURE_DEPENDS ${area}/test_*.py)
  if(scripts)
    add_test(NAME ${area}.py COMMAND /usr/bin/python3 -m pytest -q -p no:cacheprovider ${scripts})
    set_tests_properties(${area}.py PROPERTIES LABELS ${area} ENVIRONMENT "${pytest_environment}")
  endif()
endforeach()
