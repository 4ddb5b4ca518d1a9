// What a kernel is given. The headers in this folder serve the CPU and CUDA alike, so they use
// nothing from the standard library, which NVRTC lacks.
#pragma once

#if defined(__CUDACC__)
#define FJSP_INLINE __device__ __forceinline__
#elif defined(__GNUC__)
#define FJSP_INLINE inline __attribute__((always_inline))
#else
#define FJSP_INLINE inline
#endif

// For a long function with several callers, which inlined would only bloat and slow the build.
#if defined(__CUDACC__)
#define FJSP_CALLED __device__ __noinline__
#elif defined(__GNUC__)
#define FJSP_CALLED __attribute__((noinline))
#else
#define FJSP_CALLED
#endif

// Unrolled first, a short loop would not be vectorised.
#if defined(__GNUC__) && !defined(__clang__) && !defined(__CUDACC__)
#define FJSP_KEEP_LOOP _Pragma("GCC unroll 1")
#else
#define FJSP_KEEP_LOOP
#endif

namespace fjsp {

using Long = long long;

constexpr int kMaxTicks = 1000000000;  // all the work together, so that head + tail fits an int
constexpr int kMaxInt = 0x7fffffff;
constexpr Long kMaxLong = 0x7fffffffffffffffLL;

// Scores count in sixteenths of a tick.
constexpr int kScoreShift = 4;
constexpr Long kTick = 1 << kScoreShift;

// Makespans of candidates that have no schedule.
constexpr int kInvalid = -1;
constexpr int kHalted = kMaxInt;

// In place of a priority for dispatching: the time at which the operation became ready.
constexpr int kByArrival = -kMaxInt - 1;

// Mirrored field for field in _kernels/batch.py.
struct Batch {
  const int* first_operation;  // [jobs + 1]
  const int* first_option;     // [operations + 1]
  const int* option_machine;   // [options]
  const int* option_ticks;     // [options]
  const int* rules;            // see rules/tables.hpp; null for a plain shop
  const int* boundaries;       // see windows.hpp; null for a whole shop

  const int* assignment;  // [candidates, operations]
  const int* order;       // [candidates, operations], or null to start from INSA
  const int* moved;       // [candidates, moves], operations to reinsert in turn, or -1
  const int* window;      // [candidates], the one that each schedules; null for a whole shop
  const int* seed;        // [candidates]
  const int* penalty;     // [options], added to the score of a move that takes each
  const int* policy;      // [candidates, operations] priorities; under rules, see list/queues.hpp
  const int* side;        // [candidates, operations], see rules/period.hpp; or null
  const int* attendant;   // [candidates, operations], see list/state.hpp; or null
  const int* drift;       // [candidates, 2], see tsab.hpp; or null
  const volatile int* halt;  // set from outside to end the work early; or null

  int* new_assignment;  // [candidates, operations]
  int* start;           // [candidates, operations]
  int* tail;            // [candidates, operations], the longest path after each operation's end
  int* makespan;        // [candidates]
  Long* cost;           // [candidates], under rules: the objective
  // [candidates, operations]: the list that gives the schedule, if that takes more than its starts.
  int *new_order, *new_attendant;

  Long enough;  // a weighted sum so low that only the makespan is left to improve
  int jobs, operations, options, machines, candidates, moves;
  int resources, turns;  // under rules: the operators and tools, and the room for their turns
  int steps, tenure, patience, memory, decay, period, target, hot, cold, thrift, margin;
};

// Hands out a team's working memory. Without memory it only counts, which gives the size needed.
struct Arena {
  int* memory = nullptr;
  Long used = 0;

  FJSP_INLINE int* take(Long count) {
    used += count;
#if !defined(__CUDACC__)  // a GPU never counts, and could not tell that "this or null" is shared
    if (!memory) return nullptr;
#endif
    return memory + (used - count);
  }

  // An even number of ints, so that an arena that hands out only these stays aligned for Long.
  template <class Record>
  FJSP_INLINE Record* records(Long count) {
    return reinterpret_cast<Record*>(take((count * sizeof(Record) + 7) / 8 * 2));
  }
};

// `hot` is touched at every step and belongs in shared memory on a GPU; `cold` seldom is.
struct Scratch {
  Arena hot, cold;
};

}  // namespace fjsp
