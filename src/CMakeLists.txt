file(GLOB sources CONFIGURE_DEPENDS
     base/*.c domain/*.c nodes/*.c harmonic/*.c harmonic/*/*.c model/*.c mls/*.c fit/*.c io/*.c
     io/cdf/*.c io/model/*.c)
if(HAMLS_BUILD_FUZZERS)
  # Coverage of the numerics would only slow the tests: the fuzzers are after the parsers.
  set(numerics ${sources})
  list(FILTER numerics INCLUDE REGEX "/src/(nodes|harmonic|mls|fit)/|/src/domain/domain|_kernel")
  set_source_files_properties(${numerics} PROPERTIES COMPILE_OPTIONS -fno-sanitize=fuzzer-no-link)
endif()
set(kernels ${sources})
list(FILTER kernels INCLUDE REGEX "_kernel\\.c$")
list(FILTER sources EXCLUDE REGEX "_kernel\\.c$")

add_library(hamls_internal INTERFACE)
target_include_directories(hamls_internal INTERFACE ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
set(libraries PkgConfig::FFTW OpenMP::OpenMP_C Threads::Threads m)

add_library(hamls_objects OBJECT ${sources})
target_compile_definitions(hamls_objects PRIVATE HAMLS_VERSION="${PROJECT_VERSION}")
target_link_libraries(hamls_objects PRIVATE hamls_internal ${libraries})
set(objects $<TARGET_OBJECTS:hamls_objects>)

foreach(isa IN LISTS HAMLS_ISAS)
  add_library(hamls_${isa} OBJECT ${kernels})
  target_compile_options(hamls_${isa} PRIVATE -DHAMLS_ISA=${isa} -ffp-contract=fast ${HAMLS_FLAGS_${isa}})
  target_link_libraries(hamls_${isa} PRIVATE hamls_internal)
  list(APPEND objects $<TARGET_OBJECTS:hamls_${isa}>)
endforeach()
if(HAMLS_BUILD_FUZZERS AND TARGET hamls_avx512)
  # The other kernels check the same source, and this one keeps the tests' bulk quick.
  target_compile_options(hamls_avx512 PRIVATE -O2 -UHAMLS_PLAIN_LOOPS -fno-sanitize=all)
endif()

add_library(hamls_shared SHARED ${objects})
add_library(hamls_static STATIC ${objects})
foreach(target hamls_shared hamls_static)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME hamls)
  target_include_directories(${target} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
  target_link_libraries(${target} PRIVATE ${libraries})
endforeach()
set_target_properties(hamls_shared PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)
