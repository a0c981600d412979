# cmake -S . -B build && cmake --build build && build/complex && build/relinked
# Outside the system's directories, add -DCMAKE_PREFIX_PATH=PREFIX.
cmake_minimum_required(VERSION 3.13)
project(examples C CXX)

find_package(blatrs 1.5 REQUIRED)

add_executable(complex complex.cpp)
target_link_libraries(complex PRIVATE blatrs::blatrs)

# A program that knows only LAPACK. The drop-in goes before that.
add_executable(relinked relinked.c)
target_link_libraries(relinked PRIVATE blatrs::lapack lapack)
