// What the entry points of all modules share. NVRTC compiles each .cu file apart, so that
// a plain shop never waits for the kernels for rules.
#pragma once

#include "warp.hpp"

extern __shared__ int shared_ints[];

namespace fjsp {

// A block is one warp and takes every gridDim.x-th candidate. Lanes beyond the team's leave.
template <class Team, class Kernel>
FJSP_INLINE void work(const Batch& batch, int* hot, int* cold) {
  if (threadIdx.x >= Team::lanes) return;
  Scratch scratch{{hot}, {cold}};
  Kernel kernel(Team{}, batch, scratch);
  const bool valid = kernel.graph.set_jobs();
  for (int candidate = blockIdx.x; candidate < batch.candidates; candidate += gridDim.x) {
    if (valid) {
      kernel.run(candidate);
    } else {
      kernel.graph.publish_nothing(candidate, kInvalid);
    }
  }
}

// Block b has `stride` ints of memory from b * stride on: `cold` ints of cold scratch, then its
// hot scratch unless that is in shared memory.
#define FJSP_ENTRY_BY(work, name, Team, Kernel, hot)                 \
  extern "C" __global__ void __launch_bounds__(Warp::lanes, 1)       \
      name(const Batch batch, int* memory, Long stride, Long cold) { \
    int* own = memory + blockIdx.x * stride;                         \
    work<Team, Kernel>(batch, hot, own);                             \
  }
#define FJSP_ENTRY(name, Team, Kernel, hot) FJSP_ENTRY_BY(work, name, Team, Kernel, hot)

}  // namespace fjsp
