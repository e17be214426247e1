# The C tests against both installed libraries, for systems without a Fortran compiler at hand.
cmake_minimum_required(VERSION 3.16)
project(bwreorder_c_tests C)

find_package(bwreorder 0.1 REQUIRED)

add_executable(check ../check.c)
target_link_libraries(check bwreorder::bwreorder m)

add_executable(solver ../solver.c)
target_link_libraries(solver bwreorder::static m)
