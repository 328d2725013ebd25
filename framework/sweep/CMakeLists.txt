find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)

# It reads pipeline files as the kernel does, but loads no plugin, and no OpenMP runtime that would bind its children.
add_executable(vfsi-sweep cases.cpp csv.cpp main.cpp queue.cpp runner.cpp slurm_queue.cpp store.cpp summary.cpp
                          table.cpp vocabulary.cpp
                          ../input/document.cpp ../input/elements.cpp ../input/encoding.cpp ../input/problems.cpp
                          ../input/words.cpp)
target_link_libraries(vfsi-sweep PRIVATE vfsi-machine vfsi::sdk Boost::program_options EXPAT::EXPAT Iconv::Iconv fmt::fmt)
target_compile_definitions(vfsi-sweep PRIVATE VFSI_VERSION="${PROJECT_VERSION}")
set_target_properties(vfsi-sweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
vfsi_embed_file(vfsi-sweep overlay_html overlay.html)
vfsi_embed_file(vfsi-sweep dygraphs_js ${VFSI_DYGRAPHS_JS})
vfsi_embed_file(vfsi-sweep dygraphs_css ${VFSI_DYGRAPHS_CSS})

if(MPI_CXX_FOUND)
  target_sources(vfsi-sweep PRIVATE mpi_queue.cpp)
  target_compile_definitions(vfsi-sweep PRIVATE VFSI_WITH_MPI)
  target_link_libraries(vfsi-sweep PRIVATE MPI::MPI_CXX)
endif()
