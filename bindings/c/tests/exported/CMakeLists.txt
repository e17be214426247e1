# A static library over bwreorder::fortran, which installs a package of its own.
cmake_minimum_required(VERSION 3.16)
project(solver Fortran)

find_package(bwreorder REQUIRED)
add_library(solver STATIC solver.f90)
target_link_libraries(solver PRIVATE bwreorder::fortran)

install(TARGETS solver EXPORT solver)
install(EXPORT solver FILE solver-config.cmake DESTINATION lib/cmake/solver)
