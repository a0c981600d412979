# cmake -S . -B build && cmake --build build && build/complex
cmake_minimum_required(VERSION 3.13)
project(complex CXX)

find_package(PkgConfig REQUIRED)
pkg_check_modules(BLATRS REQUIRED IMPORTED_TARGET blatrs)

add_executable(complex complex.cpp)
target_link_libraries(complex PRIVATE PkgConfig::BLATRS)
