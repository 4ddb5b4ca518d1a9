// A team of one lane. All kernels use it on the CPU, and those for rules use it on a GPU too.
#pragma once

#if !defined(__CUDACC__)
#include <cstring>
#endif

#include "team.hpp"

namespace fjsp {

struct Solo {
  static constexpr int lanes = 1;

  FJSP_INLINE int lane() const { return 0; }
  FJSP_INLINE void sync() const {}
  FJSP_INLINE int share(int value) const { return value; }
  FJSP_INLINE Long sum(Long value) const { return value; }
  FJSP_INLINE Long least(Long value) const { return value; }

  FJSP_INLINE void shift(int* to, const int* from, int count) const {
#if defined(__CUDACC__)
    for (int done = 0; done < count; ++done) {
      const int i = to < from ? done : count - 1 - done;
      to[i] = from[i];
    }
#else
    std::memmove(to, from, sizeof(int) * count);
#endif
  }

  FJSP_INLINE void longest_paths(const Sweep& sweep) const {
    int* __restrict length = sweep.length;
    const int past = sweep.step > 0 ? sweep.operations : -1;
    for (int r = sweep.from; r != past; r += sweep.step) {
      const int i = sweep.order[r];
      length[i] =
          sweep.duration[i] + larger(length[sweep.job_link[i]], length[sweep.machine_link[i]]);
    }
  }
};

}  // namespace fjsp
