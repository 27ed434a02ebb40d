# What `cmake --install` installs, and the Debian packages made of it. MPI has a package of its own,
# because it brings many others along.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(own_libraries ${CMAKE_INSTALL_LIBDIR}/quadrat)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/quadrat)
write_basic_package_version_file(quadratConfigVersion.cmake COMPATIBILITY SameMajorVersion)
file(ARCHIVE_CREATE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/quadrat.1.gz
  PATHS ${CMAKE_CURRENT_SOURCE_DIR}/quadrat.1 FORMAT raw COMPRESSION GZip)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS quadrat.1)

# Installs a program with its manual page, its completion and the licence.
function(install_program name component)
  install(TARGETS ${name} COMPONENT ${component})
  install_fetched_gmp(${own_libraries} main ${CMAKE_INSTALL_BINDIR} ${name})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/quadrat.1.gz RENAME ${name}.1.gz
    DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT ${component})
  install(FILES completion.bash RENAME ${name}
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions COMPONENT ${component})
  install(FILES ${PROJECT_SOURCE_DIR}/LICENSE RENAME copyright
    DESTINATION ${CMAKE_INSTALL_DATAROOTDIR}/doc/${name} COMPONENT ${component})
endfunction()

install_program(quadrat main)
if(TARGET quadrat-mpi)
  install_program(quadrat-mpi mpi)
endif()

if(NOT QUADRAT_PORTABLE)
  install(TARGETS quadrat_library EXPORT quadratTargets
    LIBRARY COMPONENT main
    FILE_SET HEADERS COMPONENT main)
  install(EXPORT quadratTargets NAMESPACE quadrat:: DESTINATION ${config_folder} COMPONENT main)
  install(FILES quadratConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/quadratConfigVersion.cmake
    ${PROJECT_SOURCE_DIR}/cmake/Gmp.cmake DESTINATION ${config_folder} COMPONENT main)
  install_fetched_gmp(${own_libraries} main ${CMAKE_INSTALL_LIBDIR} quadrat_library)
  if(gmp IN_LIST fetched_libraries)
    install(FILES ${gmp_folder}/gmp.h ${gmp_folder}/gmpxx.h $<TARGET_FILE:fetched_gmpxx>
      DESTINATION ${own_libraries} COMPONENT main)
  endif()
endif()

install_fetched_licences(${CMAKE_INSTALL_DOCDIR}/licences main)
install(FILES ${PROJECT_SOURCE_DIR}/README.md ${PROJECT_SOURCE_DIR}/DEVELOPERS.md
  ${PROJECT_SOURCE_DIR}/LICENSE TYPE DOC COMPONENT main)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC COMPONENT main
  PATTERN __pycache__ EXCLUDE PATTERN generate.py EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Quadrat project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEB_COMPONENT_INSTALL ON)
# Left to itself, CPack ignores the settings of a component that is the only one.
get_cmake_property(CPACK_COMPONENTS_ALL COMPONENTS)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_MAIN_PACKAGE_NAME quadrat)
set(CPACK_DEBIAN_MAIN_PACKAGE_DEPENDS libgmp-dev)
set(CPACK_DEBIAN_MAIN_DESCRIPTION "The program, and the C++ library with its headers.")
set(CPACK_DEBIAN_MPI_PACKAGE_NAME quadrat-mpi)
set(CPACK_DEBIAN_MPI_PACKAGE_DEPENDS openmpi-bin)
set(CPACK_DEBIAN_MPI_DESCRIPTION "The program for clusters.")
include(CPack)
