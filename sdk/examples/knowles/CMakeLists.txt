cmake_minimum_required(VERSION 3.25)
project(knowles LANGUAGES CXX)

find_package(vfsi 1 REQUIRED)
vfsi_add_plugin(knowles knowles.cpp)
