// The CUDA entry points for plain shops. A whole warp shares each candidate, except in `smooth`.
#include "../dispatch.hpp"
#include "../smoothing.hpp"
#include "../swaps.hpp"
#include "../tabu.hpp"
#include "../tsab.hpp"
#include "entry.hpp"

namespace fjsp {

// Each place for the hot scratch has an entry point of its own, so that the compiler knows which
// it is and uses the faster instructions for shared memory.
#define FJSP_PLAIN(name, Team, Kernel)                        \
  FJSP_ENTRY(fjsp_##name##_shared, Team, Kernel, shared_ints) \
  FJSP_ENTRY(fjsp_##name##_global, Team, Kernel, own + cold)

FJSP_PLAIN(insa, Warp, Insa<Graph<Warp>>)
FJSP_PLAIN(tsab, Warp, Tsab<Swaps<Graph<Warp>>>)
FJSP_PLAIN(tabu, Warp, Tabu<Graph<Warp>>)
FJSP_PLAIN(dispatch, Warp, Dispatch<Graph<Warp>>)
FJSP_PLAIN(smooth, Solo, Smoothing)

}  // namespace fjsp
