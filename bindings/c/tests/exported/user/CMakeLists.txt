cmake_minimum_required(VERSION 3.16)
project(user Fortran)

find_package(bwreorder REQUIRED)
find_package(solver REQUIRED)
add_executable(user user.f90)
target_link_libraries(user solver)
