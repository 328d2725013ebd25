cmake_minimum_required(VERSION 3.25)
project(friction LANGUAGES C)

find_package(vfsi 1 REQUIRED)
vfsi_add_plugin(friction friction.c)
target_link_libraries(friction PRIVATE m)
