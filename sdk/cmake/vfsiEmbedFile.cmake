# vfsi_embed_file(TARGET NAME FILE) lets TARGET include "embedded/NAME.hpp", which has the bytes of FILE as the
# std::string_view embedded::NAME. The header is written when CMake runs, and again when FILE changes.
function(vfsi_embed_file target name file)
  cmake_path(ABSOLUTE_PATH file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${file}")
  file(READ "${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${bytes}")
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}-files")
  file(CONFIGURE OUTPUT "${folder}/embedded/${name}.hpp" @ONLY CONTENT [[
#pragma once
#include <string_view>
namespace embedded {
inline constexpr char @name@_bytes[] = {@bytes@ 0};
inline constexpr std::string_view @name@{@name@_bytes, sizeof(@name@_bytes) - 1};
}
]])
  target_include_directories(${target} SYSTEM PRIVATE "${folder}")
endfunction()
