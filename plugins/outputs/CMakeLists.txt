find_package(Freetype REQUIRED)
find_package(GIF 5.1 REQUIRED)
find_package(PNG REQUIRED)
find_file(VFSI_FONT DejaVuSans.ttf REQUIRED DOC "The font of the pictures' labels"
          PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF truetype fonts)

add_builtin(frames)

add_builtin(images Freetype::Freetype GIF::GIF PNG::PNG)
vfsi_embed_file(vfsi-output-images label_font ${VFSI_FONT})

add_builtin(report)
vfsi_embed_file(vfsi-output-report dygraphs_script ${VFSI_DYGRAPHS_JS})
vfsi_embed_file(vfsi-output-report dygraphs_style ${VFSI_DYGRAPHS_CSS})
vfsi_embed_file(vfsi-output-report report_page report/report.html)
vfsi_embed_file(vfsi-output-report report_script report/report.js)

add_builtin(series)
