# Builds by itself against an installed Stratify, and as a part of Stratify's tests.
cmake_minimum_required(VERSION 3.25)
project(StratifyExamples LANGUAGES CXX)

if(NOT TARGET Stratify::stratify)
  find_package(Stratify REQUIRED)
endif()

foreach(example check_file own_domain)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE Stratify::stratify)
endforeach()
