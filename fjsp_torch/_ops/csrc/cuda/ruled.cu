// The CUDA entry points for shops with rules. One lane runs each candidate.
#include "../list/anneal.hpp"
#include "../list/dispatch.hpp"
#include "../list/swaps.hpp"
#include "../rules/anneal.hpp"
#include "../rules/swaps.hpp"
#include "../tsab.hpp"
#include "entry.hpp"

namespace fjsp {

// These kernels make real calls, across which the compiler loses track of shared memory anyway. So
// one entry point serves both places, which halves the time to compile.
#define FJSP_RULED(name, Kernel) \
  FJSP_ENTRY(fjsp_##name, Solo, Kernel, stride == cold ? shared_ints : own + cold)

FJSP_RULED(ruled_insa, rules::Insa)
FJSP_RULED(ruled_tsab, Tsab<rules::Swaps>)
FJSP_RULED(ruled_anneal, rules::Anneal)
FJSP_RULED(list_insa, list::Given)
FJSP_RULED(list_tsab, Tsab<list::Swaps>)
FJSP_RULED(list_dispatch, list::Dispatch)
FJSP_RULED(list_anneal, list::Anneal)

}  // namespace fjsp
