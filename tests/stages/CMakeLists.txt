vfsi_add_tests(stages hwy::hwy)
set(poisson ${PROJECT_SOURCE_DIR}/plugins/stages/poisson)
target_sources(vfsi-test-stages PRIVATE ${poisson}/dissection.cpp ${poisson}/multifrontal.cpp)
target_include_directories(vfsi-test-stages PRIVATE ${poisson})
