// The CUDA entry points, compiled by NVRTC. A block is one warp and takes every gridDim.x-th
// candidate.
#include "../rules/anneal.hpp"
#include "../rules/dispatch.hpp"
#include "../rules/swaps.hpp"
#include "../swaps.hpp"
#include "../tabu.hpp"
#include "../tsab.hpp"
#include "warp.hpp"

extern __shared__ int shared_ints[];

namespace fjsp {

// Lanes beyond the team's have nothing to do.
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
// hot scratch unless that is in shared memory. Each place has an entry point of its own, so that
// the compiler knows which it is and uses the faster instructions for shared memory.
#define FJSP_ENTRY(name, Team, Kernel, hot)                          \
  extern "C" __global__ void __launch_bounds__(Warp::lanes, 1)       \
      name(const Batch batch, int* memory, Long stride, Long cold) { \
    int* own = memory + blockIdx.x * stride;                         \
    work<Team, Kernel>(batch, hot, own);                             \
  }

#define FJSP_ENTRIES(name, Team, Kernel)                      \
  FJSP_ENTRY(fjsp_##name##_shared, Team, Kernel, shared_ints) \
  FJSP_ENTRY(fjsp_##name##_global, Team, Kernel, own + cold)

FJSP_ENTRIES(insa, Warp, Insa<Graph<Warp>>)
FJSP_ENTRIES(tsab, Warp, Tsab<Swaps<Graph<Warp>>>)
FJSP_ENTRIES(tabu, Warp, Tabu<Graph<Warp>>)
FJSP_ENTRIES(ruled_insa, Solo, rules::Insa)
FJSP_ENTRIES(ruled_tsab, Solo, Tsab<rules::Swaps>)
FJSP_ENTRIES(ruled_dispatch, Solo, rules::Dispatch)
FJSP_ENTRIES(ruled_anneal, Solo, rules::Anneal)

}  // namespace fjsp
