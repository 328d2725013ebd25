vfsi_add_tests(invariance)
set_target_properties(vfsi-test-invariance PROPERTIES ENABLE_EXPORTS ON)
target_compile_definitions(vfsi-test-invariance PRIVATE VFSI_PIPELINES="${PROJECT_SOURCE_DIR}/pipelines")
