// What the kernels use of CUDA, for a host compiler.
//
// Lanes meet through relaxed atomics, so to ThreadSanitizer a shuffle or a vote orders no memory,
// as on a GPU. Only __syncwarp adds a release and an acquire.
#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "lanes.hpp"

namespace emulator {

constexpr unsigned kLanes = 32, kAllLanes = 0xffffffffu;

enum Reason { kBarrier, kShuffle, kButterfly, kVote, kExit };

[[noreturn]] inline void fail(const char* fault) {
  std::fprintf(stderr, "emulator: %s\n", fault);
  std::_Exit(1);
}

struct Table {
  std::atomic<std::uint64_t> values[kLanes];
  std::atomic<Reason> reasons[kLanes];
};

// No lane gets more than one meeting ahead of another, so two of each, used in turn, are enough.
struct Block {
  Table tables[2];
  std::atomic<int> barriers[2];
  std::atomic<unsigned> arrivals, meetings;
  int* shared;
};

struct Index {
  unsigned x;
};

inline Lanes* lanes;
inline std::vector<Block> blocks;
inline int* halt;  // lane 0 plays the host, and raises this flag at that meeting
inline unsigned halt_at;

inline unsigned lane() { return lanes->current() % kLanes; }
inline Block& block() { return blocks[lanes->current() / kLanes]; }

// Lays a value on the table and waits until all lanes of the block have.
inline const Table& meet(unsigned mask, Reason reason, std::uint64_t value = 0) {
  if (mask != kAllLanes) fail("only whole warps are emulated");
  Block& own = block();
  const unsigned meeting = own.meetings.load(kRelaxed);
  if (halt_at && meeting == halt_at && lanes->current() == 0) *halt = 1;
  Table& table = own.tables[meeting % 2];
  table.values[lane()].store(value, kRelaxed);
  table.reasons[lane()].store(reason, kRelaxed);
  // The fences keep the table right on any processor. ThreadSanitizer takes no order from them.
  std::atomic_thread_fence(std::memory_order_release);
  if (own.arrivals.fetch_add(1, kRelaxed) % kLanes == kLanes - 1) {
    std::atomic_thread_fence(std::memory_order_acq_rel);
    own.meetings.store(meeting + 1, kRelaxed);
    lanes->wake(own.meetings);
  }
  while (own.meetings.load(kRelaxed) == meeting) lanes->wait(own.meetings, meeting);
  std::atomic_thread_fence(std::memory_order_acquire);
  if (table.reasons[0].load(kRelaxed) != reason) fail("the lanes have diverged");
  return table;
}

template <class T>
T exchange(unsigned mask, Reason reason, T value, unsigned source) {
  if (source >= kLanes) fail("a shuffle names no lane");
  return static_cast<T>(meet(mask, reason, value).values[source].load(kRelaxed));
}

}  // namespace emulator

#define __CUDACC__  // so that the kernels take the GPU's branches
#define __device__
#define __forceinline__ inline  // without forced inlining the build takes a fraction of the time
#define __noinline__
#define __global__
#define __shared__
#define __launch_bounds__(...)
#define threadIdx (emulator::Index{emulator::lane()})
#define blockIdx (emulator::Index{emulator::lanes->current() / emulator::kLanes})
#define gridDim (emulator::Index{static_cast<unsigned>(emulator::blocks.size())})

// Turns `extern __shared__ int shared_ints[]` into a declaration of this function.
#define shared_ints (*block_shared_ints())
inline int shared_ints[] { return reinterpret_cast<int (*)[]>(emulator::block().shared); }

inline void __syncwarp(unsigned mask) {
  emulator::Block& block = emulator::block();
  std::atomic<int>& barrier = block.barriers[block.meetings.load(emulator::kRelaxed) % 2];
  barrier.fetch_add(1, std::memory_order_release);
  emulator::meet(mask, emulator::kBarrier);
  barrier.load(std::memory_order_acquire);
}

template <class T>
T __shfl_sync(unsigned mask, T value, int source) {
  return emulator::exchange(mask, emulator::kShuffle, value, source);
}

template <class T>
T __shfl_xor_sync(unsigned mask, T value, int bits) {
  return emulator::exchange(mask, emulator::kButterfly, value, emulator::lane() ^ bits);
}

inline unsigned __ballot_sync(unsigned mask, bool vote) {
  const emulator::Table& table = emulator::meet(mask, emulator::kVote, vote);
  unsigned votes = 0;
  for (unsigned i = 0; i < emulator::kLanes; ++i) {
    votes |= table.values[i].load(emulator::kRelaxed) << i;
  }
  return votes;
}

inline bool __any_sync(unsigned mask, bool vote) { return __ballot_sync(mask, vote) != 0; }

inline int __ffs(unsigned bits) { return __builtin_ffs(bits); }
