// The CPU entry points, called through ctypes. sources.hpp says how threads share the work.
#include <vector>

#include "../dispatch.hpp"
#include "../list/anneal.hpp"
#include "../list/dispatch.hpp"
#include "../list/swaps.hpp"
#include "../rules/anneal.hpp"
#include "../rules/swaps.hpp"
#include "../shops.hpp"
#include "../smoothing.hpp"
#include "../swaps.hpp"
#include "../tabu.hpp"
#include "../timetable/search.hpp"
#include "../tsab.hpp"
#include "baseline.hpp"
#include "helper.hpp"
#include "processor.hpp"
#include "sources.hpp"
#include "timing.hpp"

#if defined(_WIN32)
#define FJSP_EXPORT extern "C" __declspec(dllexport)
#else
#define FJSP_EXPORT extern "C" __attribute__((visibility("default")))
#endif

namespace fjsp {
namespace {

thread_local std::vector<Helper> helpers;  // each calling thread has its own

// Only share 0 is sure to be run.
template <class Share>
void on_threads(int threads, const Share& share) {
  if (static_cast<int>(helpers.size()) < threads - 1) helpers.resize(threads - 1);
  for (int t = 1; t < threads; ++t) helpers[t - 1].offer([&share, t] { share(t); });
  share(0);
  for (int t = 1; t < threads; ++t) helpers[t - 1].finish();
}

template <class Kernel>
void measure(const Batch& batch, Long* hot, Long* cold) {
  Scratch counted;
  const Kernel kernel(Solo{}, batch, counted);
  *hot = counted.hot.used, *cold = counted.cold.used;
}

// The batch is a copy, so that the compiler knows that no store to the scratch can change it.
template <class Kernel>
FJSP_CALLED void work(const Batch batch, Scratch scratch, Source& source) {
  Kernel kernel(Solo{}, batch, scratch);
  const bool valid = kernel.graph.set_jobs();
  for (int candidate = source.next(); candidate >= 0; candidate = source.next()) {
    if (valid) {
      kernel.run(candidate);
    } else {
      kernel.graph.publish_nothing(candidate, kInvalid);
    }
  }
}

template <class Kernel>
void work_in_shops(const Batch batch, Scratch scratch, Source& source) {
  for (int candidate = source.next(); candidate >= 0; candidate = source.next()) {
    blank(Solo{}, batch, candidate);
    Batch one = batch;
    EveryCandidate only(1);
    if (narrow(one, candidate)) work<Kernel>(one, scratch, only);
  }
}

// Thread t has `stride` ints of memory from t * stride on: its hot scratch, then its cold.
template <class Kernel, class Use>
void with_scratch(const Batch& batch, int threads, int* memory, Long stride, Use use) {
  Long hot, cold;
  measure<Kernel>(batch, &hot, &cold);
  on_threads(threads, [&](int t) { use({{memory + t * stride}, {memory + t * stride + hot}}); });
}

template <class Kernel, auto do_work>
void launch(const Batch& batch, int threads, int* memory, Long stride) {
  EveryCandidate candidates(batch.candidates);
  with_scratch<Kernel>(batch, threads, memory, stride,
                       [&](Scratch scratch) { do_work(batch, scratch, candidates); });
}

template <class Kernel>
void repeat(Repetition&& repetition, int threads, int* memory, Long stride) {
  with_scratch<Kernel>(repetition.batch, threads, memory, stride, [&](Scratch scratch) {
    Walker walker(repetition);
    work<Kernel>(repetition.batch, scratch, walker);
  });
}

// Runs a kernel that takes no batch of candidates, on the calling thread.
template <class Kernel, class Use>
int with_memory(const Batch& batch, Use use) {
  Long hot, cold;
  measure<Kernel>(batch, &hot, &cold);
  std::vector<int> memory(hot + cold);
  Scratch scratch{{memory.data()}, {memory.data() + hot}};
  Kernel kernel(Solo{}, batch, scratch);
  return kernel.graph.set_jobs() ? use(kernel) : kInvalid;
}

}  // namespace

#define FJSP_ENTRY_BY(work, name, Kernel)                                                   \
  FJSP_EXPORT void fjsp_##name##_scratch(const Batch* batch, Long* hot, Long* cold) {       \
    measure<Kernel>(*batch, hot, cold);                                                     \
  }                                                                                         \
  FJSP_EXPORT void fjsp_##name(const Batch* batch, int threads, int* memory, Long stride) { \
    launch<Kernel, work<Kernel>>(*batch, threads, memory, stride);                          \
  }
#define FJSP_ENTRY(name, Kernel) FJSP_ENTRY_BY(work, name, Kernel)
#define FJSP_PLAIN(name, Kernel) \
  FJSP_ENTRY(name, Kernel) FJSP_ENTRY_BY(work_in_shops, shops_##name, Kernel)

FJSP_PLAIN(insa, Insa<Graph<Solo>>)
FJSP_PLAIN(tsab, Tsab<Swaps<Graph<Solo>>>)
FJSP_PLAIN(tabu, Tabu<Graph<Solo>>)
FJSP_PLAIN(dispatch, Dispatch<Graph<Solo>>)
FJSP_ENTRY(smooth, Smoothing)
FJSP_ENTRY(ruled_insa, rules::Insa)
FJSP_ENTRY(ruled_tsab, Tsab<rules::Swaps>)
FJSP_ENTRY(ruled_anneal, rules::Anneal)
FJSP_ENTRY(list_insa, list::Given)
FJSP_ENTRY(list_tsab, Tsab<list::Swaps>)
FJSP_ENTRY(list_dispatch, list::Dispatch)
FJSP_ENTRY(list_anneal, list::Anneal)
FJSP_ENTRY(insa_baseline, Insa<RecomputedGraph>)
FJSP_ENTRY(tsab_baseline, Tsab<Swaps<RecomputedGraph>>)
FJSP_ENTRY(tabu_baseline, Tabu<RecomputedGraph>)

// The kernels of the lower level can also be called as one step of the walks' iterations.
#define FJSP_REPEAT(name, Kernel)                                                                  \
  FJSP_EXPORT void fjsp_##name##_repeat(const Batch* batch, int threads, int* memory, Long stride, \
                                        const walks::State* state, const int* steps, int count,    \
                                        int iterations) {                                          \
    repeat<Kernel>(                                                                                \
        {*batch, *state, steps, count, iterations, std::vector<std::mutex>(state->walks)},         \
        threads, memory, stride);                                                                  \
  }

FJSP_REPEAT(insa, Insa<Graph<Solo>>)
FJSP_REPEAT(tsab, Tsab<Swaps<Graph<Solo>>>)
FJSP_REPEAT(ruled_insa, rules::Insa)
FJSP_REPEAT(ruled_tsab, Tsab<rules::Swaps>)
FJSP_REPEAT(list_insa, list::Given)
FJSP_REPEAT(list_tsab, Tsab<list::Swaps>)

// Gives the ints of memory that each walk keeps.
FJSP_EXPORT void fjsp_walks_scratch(const Batch* batch, const walks::State* state, Long* ints) {
  Arena counted;
  const walks::Neighbourhood<Solo> neighbourhood(Solo{}, *batch, *state, counted);
  *ints = counted.used;
}

FJSP_EXPORT int fjsp_time(const Batch* batch, const list::Plan* plan) {
  return with_memory<list::Timer>(*batch, [&](list::Timer& timer) { return timer.time(*plan); });
}

FJSP_EXPORT int fjsp_explain(const Batch* batch, const list::Plan* plan) {
  return with_memory<list::Timer>(*batch, [&](list::Timer& timer) { return timer.explain(*plan); });
}

FJSP_EXPORT int fjsp_reinsert(const Batch* batch, const timetable::Request* request) {
  using timetable::Search;
  return with_memory<Search>(*batch, [&](Search& search) { return search.run(*request); });
}

FJSP_EXPORT int fjsp_batch_bytes() { return sizeof(Batch); }

FJSP_EXPORT int fjsp_has_avx2() { return has_avx2(); }

}  // namespace fjsp
