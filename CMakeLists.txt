cmake_minimum_required(VERSION 3.18)
project(fjsp_torch LANGUAGES CXX)

find_package(Threads REQUIRED)
option(FJSP_WERROR "Treat compiler warnings as errors" OFF)

# One source gives a portable library and, on x86-64, a wider one; Python picks at run time.
function(add_kernels name)
  add_library(${name} MODULE fjsp_torch/_ops/csrc/cpu/entry.cpp)
  set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".lib.so" CXX_VISIBILITY_PRESET hidden)
  target_compile_features(${name} PRIVATE cxx_std_17)
  target_compile_options(${name} PRIVATE ${ARGN})
  if(NOT MSVC)
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${FJSP_WERROR}>:-Werror>)
  endif()
  target_link_libraries(${name} PRIVATE Threads::Threads)
  install(TARGETS ${name} LIBRARY DESTINATION fjsp_torch/_ops)
endfunction()

add_kernels(kernels_portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64" AND NOT MSVC)
  add_kernels(kernels_avx2 -mavx2 -mbmi2)
endif()
