# A project of its own, to copy from: it needs only an installed Quadrat.
cmake_minimum_required(VERSION 3.25)
project(quadrat_examples LANGUAGES CXX)

if(NOT TARGET quadrat::quadrat)
  find_package(quadrat 0.1 REQUIRED)
endif()

add_executable(reliability reliability.cpp)
target_link_libraries(reliability PRIVATE quadrat::quadrat)
