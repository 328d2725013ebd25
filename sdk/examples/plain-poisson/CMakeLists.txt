cmake_minimum_required(VERSION 3.25)
project(plain-poisson LANGUAGES CXX)

find_package(vfsi 1 REQUIRED)
vfsi_add_plugin(plain-poisson plain_poisson.cpp)
