// The CUDA entry points for shops with rules. One lane runs each candidate.
#include "../rules/anneal.hpp"
#include "../rules/dispatch.hpp"
#include "../rules/swaps.hpp"
#include "../tsab.hpp"
#include "entry.hpp"

namespace fjsp {

// These kernels make real calls, across which the compiler loses track of shared memory anyway. So
// one entry point serves both places, which halves the time to compile.
#define FJSP_RULED(name, Kernel) \
  FJSP_ENTRY(fjsp_ruled_##name, Solo, Kernel, stride == cold ? shared_ints : own + cold)

FJSP_RULED(insa, rules::Insa)
FJSP_RULED(tsab, Tsab<rules::Swaps>)
FJSP_RULED(dispatch, rules::Dispatch)
FJSP_RULED(anneal, rules::Anneal)

}  // namespace fjsp
