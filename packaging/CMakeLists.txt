# SPDX-License-Identifier: GPL-3.0-or-later
# What is installed besides the programs, and the Debian package.

# The manual page takes its options from the command's own help.
add_custom_command(OUTPUT chirphop.1
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/man-page.sh $<TARGET_FILE:chirphop> > chirphop.1
    DEPENDS chirphop man-page.sh)
add_custom_target(man-page ALL DEPENDS chirphop.1)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/chirphop.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.sh RENAME chirphop
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
install(FILES chirphop-gateway.service DESTINATION lib/systemd/system)
install(FILES gateway.conf logrotate.conf DESTINATION ${CMAKE_INSTALL_DATADIR}/chirphop)
install(DIRECTORY ../examples DESTINATION ${CMAKE_INSTALL_DATADIR}/chirphop)
install(DIRECTORY ../docs TYPE DOC PATTERN CMakeLists.txt EXCLUDE)
install(FILES ../README.md ../LICENSE copyright TYPE DOC)
# The page's map library is built into the command, and its licence asks for its notice.
install(FILES ${LEAFLET_DIR}/../../doc/libjs-leaflet/copyright RENAME copyright.leaflet TYPE DOC OPTIONAL)

include(CMakePackageConfigHelpers)
set(cmake_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-chirphop)
write_basic_package_version_file(gnuradio-chirphopConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT chirphop-targets NAMESPACE gnuradio:: DESTINATION ${cmake_dir})
install(FILES gnuradio-chirphopConfig.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-chirphopConfigVersion.cmake DESTINATION ${cmake_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-chirphop project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "LoRa and LR-FHSS modem for GNU Radio")
set(CPACK_PACKAGE_DESCRIPTION "Blocks, Python bindings, and the chirphop command and gateway.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuradio, python3-numpy, python3-matplotlib, python3-sgp4")
# Companion needs the last two, and Debian's gnuradio does not bring them.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gnuradio-dev, uhd-host, gir1.2-gtk-3.0, librsvg2-common")
include(CPack)
