// The CUDA entry points for a batch of different plain shops. They stand apart from plain.cu, since
// a shop that changes from candidate to candidate takes many more registers.
#include "../dispatch.hpp"
#include "../shops.hpp"
#include "../swaps.hpp"
#include "../tabu.hpp"
#include "../tsab.hpp"
#include "entry.hpp"

namespace fjsp {

template <class Team, class Kernel>
FJSP_INLINE void work_in_shops(const Batch& batch, int* hot, int* cold) {
  for (int candidate = blockIdx.x; candidate < batch.candidates; candidate += gridDim.x) {
    blank(Team{}, batch, candidate);
    Batch one = batch;
    if (!narrow(one, candidate)) continue;
    Scratch scratch{{hot}, {cold}};
    Kernel kernel(Team{}, one, scratch);
    if (kernel.graph.set_jobs()) kernel.run(0);
  }
}

// As in ruled.cu, one entry point serves both places for the hot scratch.
#define FJSP_SHOPS(name, Kernel)                                \
  FJSP_ENTRY_BY(work_in_shops, fjsp_shops_##name, Warp, Kernel, \
                stride == cold ? shared_ints : own + cold)

FJSP_SHOPS(insa, Insa<Graph<Warp>>)
FJSP_SHOPS(tsab, Tsab<Swaps<Graph<Warp>>>)
FJSP_SHOPS(tabu, Tabu<Graph<Warp>>)
FJSP_SHOPS(dispatch, Dispatch<Graph<Warp>>)

}  // namespace fjsp
