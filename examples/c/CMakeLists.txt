cmake_minimum_required(VERSION 3.18)
project(hamls_example LANGUAGES C)

find_package(hamls 0.1 REQUIRED COMPONENTS static)

add_executable(fit_sphere fit_sphere.c)
target_link_libraries(fit_sphere PRIVATE hamls::hamls m)

add_executable(fit_sphere_static fit_sphere.c)
target_link_libraries(fit_sphere_static PRIVATE hamls::static m)
