# What `cmake --install` installs, the Debian package, and the program of the tarball.
set(CMAKE_INSTALL_DOCDIR share/doc/stratify CACHE PATH "Where the manual goes")
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Stratify)
install(TARGETS stratify)
install(TARGETS stratify_shared EXPORT Stratify INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/stratify TYPE INCLUDE)
install(EXPORT Stratify NAMESPACE Stratify:: FILE StratifyConfig.cmake DESTINATION ${package_config_folder})
write_basic_package_version_file(StratifyConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/StratifyConfigVersion.cmake DESTINATION ${package_config_folder})
install(FILES README.md TYPE DOC COMPONENT manual)
install(DIRECTORY docs examples TYPE DOC COMPONENT manual)

# The program describes itself, so these cannot fall behind it.
function(install_generated what destination name)
  set(output ${PROJECT_BINARY_DIR}/generated/${what})
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/generated)
  add_custom_command(OUTPUT ${output} COMMAND stratify generate ${what} > ${output} DEPENDS stratify)
  add_custom_target(generate_${what} ALL DEPENDS ${output})
  install(FILES ${output} DESTINATION ${destination} RENAME ${name} COMPONENT manual)
endfunction()
install_generated(man ${CMAKE_INSTALL_MANDIR}/man1 stratify.1)
install_generated(bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions stratify)
install_generated(zsh ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions _stratify)

# PPL is under the GPL, so a build that links it is never packaged.
if(NOT STRATIFY_WITH_PPL)
  # Its libraries lie in ../lib, and so do those that they need, which only the older kind of search path reaches.
  add_executable(portable EXCLUDE_FROM_ALL src/cli/main.cpp cmake/arc4random.c)
  target_link_libraries(portable PRIVATE stratify_cli stratify_warnings)
  target_link_options(portable PRIVATE LINKER:--gc-sections,--as-needed,--disable-new-dtags)
  set_target_properties(portable PROPERTIES STATIC_CLANG ON INSTALL_RPATH "$ORIGIN/../lib" BUILD_WITH_INSTALL_RPATH ON)

  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The Stratify developers")
  set(CPACK_PACKAGE_DESCRIPTION "Proves C programs free of run-time errors, and finds their loop invariants.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
  # The analysed programs include Clang's own headers, such as <stddef.h>, and the C library's.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libclang-common-${LLVM_VERSION_MAJOR}-dev, libc6-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "graphviz, frama-c-base")
  include(CPack)
endif()
