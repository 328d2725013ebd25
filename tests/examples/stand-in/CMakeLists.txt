cmake_minimum_required(VERSION 3.25)
project(stand-in LANGUAGES CXX)

find_package(vfsi 1 REQUIRED)
vfsi_add_plugin(stand-in stand_in.cpp)
