cmake_minimum_required(VERSION 3.16)
project(bwreorder_examples C Fortran)

find_package(bwreorder 0.1 REQUIRED)
find_package(LAPACK REQUIRED)

add_executable(ring ring.c)
target_link_libraries(ring bwreorder::bwreorder)

add_executable(ring_static ring.c)
target_link_libraries(ring_static bwreorder::static)

add_executable(rod rod.c)
target_link_libraries(rod bwreorder::static)

add_executable(solve solve.f90)
target_link_libraries(solve bwreorder::fortran ${LAPACK_LIBRARIES})
