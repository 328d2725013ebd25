vfsi_add_tests(outputs)
set(report ${PROJECT_SOURCE_DIR}/plugins/outputs/report)
target_sources(vfsi-test-outputs PRIVATE ${report}/digest.cpp)
target_include_directories(vfsi-test-outputs PRIVATE ${report})
