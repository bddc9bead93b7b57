# cmake --install, find_package(radverify) and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/radverify)
get_property(modules GLOBAL PROPERTY RADVERIFY_MODULES)
set_target_properties(radverify_all PROPERTIES EXPORT_NAME radverify)
set_target_properties(radverify PROPERTIES EXPORT_NAME program)

install(TARGETS radverify radverify_all ${modules} EXPORT radverify
  INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/radverify TYPE INCLUDE)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/radverify USE_SOURCE_PERMISSIONS)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
install(FILES LICENSE TYPE DOC RENAME copyright)

install(EXPORT radverify NAMESPACE radverify:: FILE radverify-targets.cmake
  DESTINATION ${package_folder})
# include/radverify/ only ever gains, so any later release serves.
write_basic_package_version_file(radverify-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/radverify-config.cmake ${PROJECT_BINARY_DIR}/radverify-config-version.cmake
  DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The radverify project")
  set(CPACK_PACKAGE_DESCRIPTION "A program, static libraries, headers, a manual and examples.")
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Needed to link against the libraries, not to run the program.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libfmt-dev, libtomlplusplus-dev, libtbb-dev")
  include(CPack)
endif()
