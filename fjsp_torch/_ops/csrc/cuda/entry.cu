// The CUDA entry points, compiled by NVRTC. A block is one warp and takes every gridDim.x-th
// candidate.
#include "../tabu.hpp"
#include "../tsab.hpp"
#include "warp.hpp"

extern __shared__ int shared_ints[];

namespace fjsp {

template <class Kernel>
FJSP_INLINE void work(const Batch& batch, int* hot, int* cold) {
  Scratch scratch{{hot}, {cold}};
  Kernel kernel({}, batch, scratch);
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
// hot scratch unless that is in shared memory. Each place has an entry point of its own, so that
// the compiler knows which it is and uses the faster instructions for shared memory.
#define FJSP_ENTRY(name, Kernel, hot)                                \
  extern "C" __global__ void __launch_bounds__(Warp::lanes, 1)       \
      name(const Batch batch, int* memory, Long stride, Long cold) { \
    int* own = memory + blockIdx.x * stride;                         \
    work<Kernel<Graph<Warp>>>(batch, hot, own);                      \
  }

FJSP_ENTRY(fjsp_insa_shared, Insa, shared_ints)
FJSP_ENTRY(fjsp_tsab_shared, Tsab, shared_ints)
FJSP_ENTRY(fjsp_tabu_shared, Tabu, shared_ints)
FJSP_ENTRY(fjsp_insa_global, Insa, own + cold)
FJSP_ENTRY(fjsp_tsab_global, Tsab, own + cold)
FJSP_ENTRY(fjsp_tabu_global, Tabu, own + cold)

}  // namespace fjsp
