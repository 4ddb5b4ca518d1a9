// The machines' sequences side by side in one array, so that lanes can scan their gaps.
#pragma once

#include "graph.hpp"

namespace fjsp {

// A `none` stands before each machine's operations and after the last machine's. Gap g lies
// between slots g and g + 1, and machine m has the gaps from first[m] up to first[m + 1].
template <class Graph>
struct Queues {
  Graph graph;
  const int slots;
  int* slot;   // [slots], the operation in each
  int* first;  // [machines + 1]

  FJSP_INLINE Queues(Graph& of, Arena& arena)
      : graph(of),
        slots(of.none + of.batch.machines + 1),
        slot(arena.take(slots)),
        first(arena.take(of.batch.machines + 1)) {}

  FJSP_INLINE void clear() {
    each(graph.team, 0, graph.batch.machines + 1,
         [&](int m) { first[m] = m, slot[m] = graph.none; });
  }

  // Follows the graph's machine arcs. `left_out` has none yet.
  FJSP_INLINE void read_graph(int left_out = -1) {
    const int machines = graph.batch.machines, none = graph.none;
    int* leader = graph.spare;
    fill(graph.team, leader, machines, none);
    each(graph.team, 0, none, [&](int i) {
      if (graph.machine_prev[i] == none && i != left_out) leader[graph.machine[i]] = i;
    });
    once(graph.team, [&] {
      int next = 0;
      for (int m = 0; m < machines; ++m) {
        first[m] = next, slot[next++] = none;
        for (int i = leader[m]; i != none; i = graph.machine_next[i]) slot[next++] = i;
      }
      first[machines] = next, slot[next] = none;
    });
  }

  // The slot of an operation on its machine.
  FJSP_INLINE int find(int operation) const {
    const int machine = graph.machine[operation];
    int found = 0;
    scan(graph.team, first[machine], first[machine + 1],
         [&](int i) { found += slot[i] == operation ? i : 0; });
    return static_cast<int>(graph.team.sum(found));
  }

  // Puts a new operation in a gap of its machine, here and in the graph.
  FJSP_INLINE void insert(int operation, int gap) {
    const int machines = graph.batch.machines, before = slot[gap], after = slot[gap + 1];
    graph.team.shift(slot + gap + 2, slot + gap + 1, first[machines] - gap);
    once(graph.team, [&] { slot[gap + 1] = operation; });
    add_to_first(graph.machine[operation], machines, 1);
    graph.move(operation, before, after);
  }

  // Moves an operation to a gap that is not beside it, on any machine, here and in the graph.
  FJSP_INLINE void move(int operation, int gap, int machine, int duration) {
    const int from = find(operation), old_machine = graph.machine[operation];
    const int before = slot[gap], after = slot[gap + 1];
    if (from < gap) {
      graph.team.shift(slot + from, slot + from + 1, gap - from);
      add_to_first(old_machine, machine, -1);
    } else {
      graph.team.shift(slot + gap + 2, slot + gap + 1, from - gap - 1);
      add_to_first(machine, old_machine, 1);
    }
    once(graph.team, [&] {
      slot[from < gap ? gap : gap + 1] = operation;
      graph.machine[operation] = machine, graph.duration[operation] = duration;
    });
    graph.move(operation, before, after);
  }

 private:
  FJSP_INLINE void add_to_first(int above, int through, int change) {
    int* starts = first;
    each(graph.team, above + 1, through + 1, [=](int m) { starts[m] += change; });
  }
};

}  // namespace fjsp
