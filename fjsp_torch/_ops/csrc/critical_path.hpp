// One of a schedule's critical paths, drawn at random and cut into blocks.
#pragma once

#include "random.hpp"
#include "team.hpp"

namespace fjsp {

// The path runs backwards in time. A block is a run of operations joined by machine arcs.
struct CriticalPath {
  int* operation;    // [length]
  int* block_first;  // [blocks + 1], where each begins in `operation`
  int length = 0, blocks = 0;

  FJSP_INLINE CriticalPath(const Batch& batch, Arena& arena)
      : operation(arena.take(batch.operations)), block_first(arena.take(batch.operations + 1)) {}

  // One of the operations that end last.
  template <class Graph>
  static FJSP_INLINE int random_end(const Graph& graph, unsigned key) {
    if (graph.batch.window) return graph.final_operation();
    Long latest = 0;  // the end, above 12 random bits, above the operation
    scan(graph.team, 0, graph.batch.jobs, [&](int job) {
      const int last = graph.last_of(job);
      latest =
          larger(latest, Long{graph.end[last]} << 32 | (key * (2 * job + 1) & ~0xfffffu) | last);
    });
    return static_cast<int>(-graph.team.least(-latest) & 0xfffff);
  }

  // Which arc is the critical one cannot be predicted, so the loop has no branch.
  template <class Graph>
  FJSP_INLINE void trace(const Graph& graph, int last, unsigned key) {
    int count = 0, cuts = 0;
    once(graph.team, [&] {
      block_first[0] = 0;
      for (int i = last; graph.is_operation(i);) {
        operation[count++] = i;
        const int by_job = graph.job_prev[i], by_machine = graph.machine_prev[i];
        const int coin = key >> (count & 31) & 1;
        const int leaves =
            (graph.end[by_job] + coin > graph.end[by_machine]) | (by_job == by_machine);
        i = by_machine ^ ((by_job ^ by_machine) & -leaves);
        block_first[cuts + 1] = count;
        cuts += leaves | !graph.is_operation(i);
      }
    });
    length = graph.team.share(count), blocks = graph.team.share(cuts);
  }
};

}  // namespace fjsp
