# find_package(vfsi) gives the target vfsi::sdk, and the functions vfsi_add_plugin() and vfsi_embed_file().
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)

include("${CMAKE_CURRENT_LIST_DIR}/vfsiTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/vfsiAddPlugin.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/vfsiEmbedFile.cmake")
