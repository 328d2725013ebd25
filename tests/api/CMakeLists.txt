add_executable(vfsi-test-api api_test.cpp)
target_link_libraries(vfsi-test-api PRIVATE vfsi-library GTest::gtest_main)
gtest_discover_tests(vfsi-test-api DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES LABELS api)
