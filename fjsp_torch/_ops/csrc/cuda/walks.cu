// The CUDA entry point for the steps of the upper level. A warp takes each walk, in any kind of
// shop.
#include "../walks/steps.hpp"
#include "warp.hpp"

namespace fjsp {

extern "C" __global__ void __launch_bounds__(Warp::lanes, 1)
    fjsp_walks(const Batch batch, const walks::State state, Long step) {
  for (int walk = blockIdx.x; walk < state.walks; walk += gridDim.x) {
    walks::take_step(Warp{}, batch, state, walk, static_cast<int>(step));
  }
}

}  // namespace fjsp
