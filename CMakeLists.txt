cmake_minimum_required(VERSION 3.18)
project(fjsp_torch LANGUAGES NONE)

option(FJSP_WERROR "Treat compiler warnings as errors" OFF)
set(FJSP_ZIG "$ENV{FJSP_ZIG}" CACHE STRING "A zig program, to use in place of the system's compiler")
set(FJSP_ZIG_TARGET native CACHE STRING "What zig builds for, such as aarch64-macos")

set(entry ${PROJECT_SOURCE_DIR}/fjsp_torch/_ops/csrc/cpu/entry.cpp)

if(FJSP_ZIG)
  # CMake takes zig for clang and passes it flags that it lacks, so it is called directly.
  function(add_kernels name)
    set(library ${PROJECT_BINARY_DIR}/${name}.lib.so)
    add_custom_target(${name} ALL VERBATIM
      COMMAND ${FJSP_ZIG} c++ -target ${FJSP_ZIG_TARGET} -mcpu=baseline -std=c++17 -O3 -DNDEBUG
              -shared -s -fvisibility=hidden ${ARGN} ${entry} -o ${library})
    install(PROGRAMS ${library} DESTINATION fjsp_torch/_ops)
  endfunction()
  # Given -mavx2, zig would build its C++ library all over again.
  set(avx2 -Xclang -target-feature -Xclang +avx2 -Xclang -target-feature -Xclang +bmi2)
else()
  enable_language(CXX)
  find_package(Threads REQUIRED)
  function(add_kernels name)
    add_library(${name} MODULE ${entry})
    set_target_properties(${name} PROPERTIES PREFIX "" SUFFIX ".lib.so" CXX_VISIBILITY_PRESET hidden)
    target_compile_features(${name} PRIVATE cxx_std_17)
    target_compile_options(${name} PRIVATE ${ARGN})
    if(NOT MSVC)
      target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow $<$<BOOL:${FJSP_WERROR}>:-Werror>)
    endif()
    target_link_libraries(${name} PRIVATE Threads::Threads)
    install(TARGETS ${name} LIBRARY DESTINATION fjsp_torch/_ops)
  endfunction()
  if(MSVC)
    set(avx2 /arch:AVX2)
  else()
    set(avx2 -mavx2 -mbmi2)
  endif()
endif()

if(FJSP_ZIG_TARGET STREQUAL "native")
  set(processor ${CMAKE_SYSTEM_PROCESSOR})
else()
  set(processor ${FJSP_ZIG_TARGET})
endif()

# One source gives a portable library and, on x86-64, a wider one; Python picks at run time.
add_kernels(kernels_portable)
if(processor MATCHES "x86_64|AMD64")
  add_kernels(kernels_avx2 ${avx2})
endif()
