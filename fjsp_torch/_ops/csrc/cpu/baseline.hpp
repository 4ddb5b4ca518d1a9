// The yardstick of `python -m fjsp_torch.bench kernels`: the same graph, but with no order kept.
// Every move sorts it topologically again (Kahn, 1962) and recomputes all heads and tails.
#pragma once

#include "../graph.hpp"
#include "../solo.hpp"

namespace fjsp {

struct RecomputedGraph : Graph<Solo> {
  using Graph::Graph;

  FJSP_INLINE void move(int operation, int before, int after) {
    link(machine_prev[operation], machine_next[operation]);
    link(before, operation), link(operation, after);
    int* waiting = spare;  // for how many predecessors
    int sorted = 0;
    for (int i = 0; i < operation_count; ++i) {
      waiting[i] = is_operation(job_prev[i]) + is_operation(machine_prev[i]);
      if (waiting[i] == 0) order[sorted++] = i;
    }
    for (int r = 0; r < operation_count; ++r) {
      const int i = order[r], by_job = job_next[i], by_machine = machine_next[i];
      rank[i] = r;
      if (is_operation(by_job) && --waiting[by_job] == 0) order[sorted++] = by_job;
      if (is_operation(by_machine) && --waiting[by_machine] == 0) order[sorted++] = by_machine;
    }
    refresh(0, operation_count - 1);
  }

  FJSP_INLINE void insert(int operation, int before, int after) { move(operation, before, after); }
};

}  // namespace fjsp
