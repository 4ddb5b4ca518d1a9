// The CUDA entry points for plain shops. A whole warp shares each candidate.
#include "../dispatch.hpp"
#include "../swaps.hpp"
#include "../tabu.hpp"
#include "../tsab.hpp"
#include "entry.hpp"

namespace fjsp {

// Each place for the hot scratch has an entry point of its own, so that the compiler knows which
// it is and uses the faster instructions for shared memory.
#define FJSP_PLAIN(name, Kernel)                              \
  FJSP_ENTRY(fjsp_##name##_shared, Warp, Kernel, shared_ints) \
  FJSP_ENTRY(fjsp_##name##_global, Warp, Kernel, own + cold)

FJSP_PLAIN(insa, Insa<Graph<Warp>>)
FJSP_PLAIN(tsab, Tsab<Swaps<Graph<Warp>>>)
FJSP_PLAIN(tabu, Tabu<Graph<Warp>>)
FJSP_PLAIN(dispatch, Dispatch<Graph<Warp>>)

}  // namespace fjsp
