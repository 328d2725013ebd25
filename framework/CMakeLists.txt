find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C HL)
find_package(spdlog REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(MUPARSER_LIBRARY muparser REQUIRED)
find_path(MUPARSER_INCLUDE_DIR muParser.h REQUIRED)

# What the kernel and vfsi-sweep both ask of the machine.
file(GLOB sources CONFIGURE_DEPENDS machine/*.cpp)
add_library(vfsi-machine STATIC ${sources})
set_target_properties(vfsi-machine PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(vfsi-machine PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(vfsi-machine PRIVATE Threads::Threads ${CMAKE_DL_LIBS})

file(GLOB sources CONFIGURE_DEPENDS input/*.cpp loader/*.cpp state/*.cpp schedule/*.cpp io/*.cpp run/*.cpp)
add_library(vfsi-kernel STATIC ${sources})
target_include_directories(vfsi-kernel PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(vfsi-kernel SYSTEM PRIVATE ${MUPARSER_INCLUDE_DIR})
target_compile_definitions(vfsi-kernel PRIVATE BOOST_DLL_USE_STD_FS PUBLIC VFSI_VERSION="${PROJECT_VERSION}")
target_link_libraries(vfsi-kernel PUBLIC vfsi::sdk vfsi-machine fmt::fmt Boost::headers
                      PRIVATE EXPAT::EXPAT hdf5::hdf5 hdf5::hdf5_hl spdlog::spdlog Threads::Threads ZLIB::ZLIB
                              ${MUPARSER_LIBRARY} ${CMAKE_DL_LIBS})
vfsi_tune(vfsi-kernel)

# OpenMP is used in one file. GCC's runtime reads its settings as it is loaded, so only when it is linked
# statically can that file shorten its idle spinning first.
find_package(OpenMP COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  set_source_files_properties(schedule/thread_team.cpp PROPERTIES COMPILE_FLAGS ${OpenMP_CXX_FLAGS})
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    target_link_libraries(vfsi-kernel PRIVATE -l:libgomp.a)
  else()
    target_link_libraries(vfsi-kernel PRIVATE ${OpenMP_CXX_LIBRARIES})
  endif()
else()
  message(WARNING "OpenMP was not found, so vfsi-host will use one thread")
endif()

file(GLOB sources CONFIGURE_DEPENDS host/*.cpp)
add_executable(vfsi-host ${sources})
target_link_libraries(vfsi-host PRIVATE vfsi-kernel Boost::program_options)
set_target_properties(vfsi-host PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The templates of --new-plugin, as rows of a table.
file(GLOB templates CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/sdk/templates ${PROJECT_SOURCE_DIR}/sdk/templates/*/*.*)
foreach(template IN LISTS templates)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/sdk/templates/${template})
  file(READ ${PROJECT_SOURCE_DIR}/sdk/templates/${template} text)
  string(REPLACE "/" "\", \"" kind_and_file ${template})
  string(APPEND rows "{\"${kind_and_file}\", R\"template(${text})template\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/templates.inc CONTENT "@rows@" @ONLY)
target_include_directories(vfsi-host SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/sweep/CMakeLists.txt)
  add_subdirectory(sweep)
endif()
