find_package(Eigen3 3.4 REQUIRED NO_MODULE GLOBAL)

add_library(vfsi-sdk INTERFACE)
add_library(vfsi::sdk ALIAS vfsi-sdk)
target_include_directories(vfsi-sdk INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(vfsi-sdk INTERFACE Eigen3::Eigen)
target_compile_features(vfsi-sdk INTERFACE cxx_std_20)
# None of these changes a result. They let loops with square roots and conditions be vectorised.
target_compile_options(vfsi-sdk INTERFACE -fopenmp-simd -fno-math-errno -fno-trapping-math
                       $<$<CXX_COMPILER_ID:Clang>:-Wno-pass-failed>)

include(cmake/vfsiAddPlugin.cmake)
include(cmake/vfsiEmbedFile.cmake)
