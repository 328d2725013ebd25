find_package(Freetype REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(PNG REQUIRED)
find_file(VFSI_FONT DejaVuSans.ttf REQUIRED DOC "The font of the pictures' labels"
          PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF truetype)

# embed(TARGET SYMBOL FILE) puts the file into the library as `const char SYMBOL[]`, of `SYMBOL_size` bytes and a
# closing zero, so that nothing has to be found at run time.
function(embed target symbol path)
  configure_file(embedded.cpp.in ${symbol}.cpp @ONLY)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/${symbol}.cpp PROPERTIES OBJECT_DEPENDS ${path})
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${symbol}.cpp)
endfunction()

add_builtin(frames)
add_builtin(images Freetype::Freetype GIF::GIF PNG::PNG)
embed(vfsi-output-images label_font ${VFSI_FONT})
add_builtin(series)
