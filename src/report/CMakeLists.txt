find_package(nlohmann_json REQUIRED)

stratify_layer(report USES public LINKS fmt::fmt nlohmann_json::nlohmann_json stratify_clang)
target_include_directories(stratify_report SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})

# The HTML report's markup, style and scripts are compiled into the program.
foreach(part page.html page.css dom.js geometry.js overview.js source.js strata.js plots.js main.js)
  string(MAKE_C_IDENTIFIER ${part} variable)
  file(READ page/${part} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/${part})
endforeach()
string(CONFIGURE "${page_html}" page @ONLY)
file(CONFIGURE OUTPUT page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)
target_include_directories(stratify_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
