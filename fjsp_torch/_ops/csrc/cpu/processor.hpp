// Whether this processor can run the build for AVX2. It is asked directly, because
// __builtin_cpu_supports needs a runtime library that not every compiler has.
#pragma once

#include <array>

#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>
#elif defined(__x86_64__)
#include <cpuid.h>
#endif

namespace fjsp {

#if defined(_M_X64) || defined(__x86_64__)

// EAX, EBX, ECX and EDX.
inline std::array<unsigned, 4> cpuid(unsigned leaf) {
  std::array<unsigned, 4> r{};
#if defined(_MSC_VER)
  __cpuidex(reinterpret_cast<int*>(r.data()), leaf, 0);
#else
  __cpuid_count(leaf, 0, r[0], r[1], r[2], r[3]);
#endif
  return r;
}

// A bit for each kind of register that the operating system saves when it switches threads.
inline unsigned saved_registers() {
#if defined(_MSC_VER)
  return static_cast<unsigned>(_xgetbv(0));
#else
  unsigned low, high;
  __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
  return low;
#endif
}

inline bool has_avx2() {
  constexpr unsigned kOsxsaveAndAvx = 1 << 27 | 1 << 28, kXmmAndYmm = 1 << 1 | 1 << 2;
  constexpr unsigned kAvx2AndBmi = 1 << 5 | 1 << 3 | 1 << 8;
  const auto all = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
  return cpuid(0)[0] >= 7 && all(cpuid(1)[2], kOsxsaveAndAvx) &&
         all(saved_registers(), kXmmAndYmm) && all(cpuid(7)[1], kAvx2AndBmi);
}

#else

inline bool has_avx2() { return false; }

#endif

}  // namespace fjsp
