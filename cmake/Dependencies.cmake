find_package(PkgConfig)
if(NOT PkgConfig_FOUND)
  message(FATAL_ERROR "hamls needs pkg-config. On Debian or Ubuntu: apt-get install pkg-config")
endif()
find_package(OpenMP COMPONENTS C)
if(NOT OpenMP_C_FOUND)
  message(FATAL_ERROR "hamls needs OpenMP. For clang on Debian or Ubuntu: apt-get install libomp-dev")
endif()
find_package(Threads REQUIRED)

# Finds a library as PkgConfig::<name>, or says which package provides it.
macro(hamls_require name module debian_package)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${module})
  if(NOT ${name}_FOUND)
    message(FATAL_ERROR "hamls needs the library ${module}. "
                        "On Debian or Ubuntu: apt-get install ${debian_package}")
  endif()
endmacro()

hamls_require(FFTW fftw3 libfftw3-dev)
