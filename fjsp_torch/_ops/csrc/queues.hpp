// The machines' sequences side by side in one array, so that lanes can scan their gaps.
#pragma once

#include "graph.hpp"

namespace fjsp {

// Moves one entry; those between its two places close up.
template <class Team>
FJSP_INLINE void relocate(const Team& team, int* entries, int from, int to) {
  const int value = entries[from], low = smaller(from, to), rises = from > to;
  team.shift(entries + low + rises, entries + low + 1 - rises, larger(from, to) - low);
  once(team, [&] { entries[to] = value; });
}

// The graph's gates stand between the machines' operations here too. Gap g lies
// between slots g and g + 1, and machine m has the gaps from first[m] up to first[m + 1].
template <class Graph>
struct Queues {
  Graph graph;
  const int slots;
  int* slot;   // [slots], the operation in each
  int* first;  // [machines + 1]

  FJSP_INLINE Queues(const Graph& of, Arena& arena)
      : graph(of),
        slots(of.operation_count + of.batch.machines + 1),
        slot(arena.take(slots)),
        first(arena.take(of.batch.machines + 1)) {}

  FJSP_INLINE void clear() {
    each(graph.team, 0, graph.batch.machines + 1,
         [&](int m) { first[m] = m, slot[m] = graph.gate(m); });
  }

  // Follows the graph's machine arcs, which lead from gate to gate.
  FJSP_INLINE void read_graph() {
    once(graph.team, [&] {
      int next = 0;
      for (int m = 0; m <= graph.batch.machines; ++m) {
        first[m] = next, slot[next++] = graph.gate(m);
        if (m == graph.batch.machines) break;
        for (int i = graph.machine_next[graph.gate(m)]; graph.is_operation(i);
             i = graph.machine_next[i])
          slot[next++] = i;
      }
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
    graph.insert(operation, before, after);
  }

  // The gap after an operation, or after the machine's gate.
  FJSP_INLINE int gap_after(int before, int machine) const {
    return graph.is_operation(before) ? find(before) : first[machine];
  }

  // Moves the operation in one slot to another slot, on any machine, here and in the graph.
  FJSP_INLINE void move(int from, int to, int machine, int duration) {
    const int operation = slot[from], old_machine = graph.machine[operation];
    relocate(graph.team, slot, from, to);
    add_to_first(smaller(old_machine, machine), larger(old_machine, machine),
                 old_machine < machine ? -1 : 1);
    once(graph.team,
         [&] { graph.machine[operation] = machine, graph.duration[operation] = duration; });
    graph.move(operation, slot[to - 1], slot[to + 1]);
  }

 private:
  FJSP_INLINE void add_to_first(int above, int through, int change) {
    int* starts = first;
    each(graph.team, above + 1, through + 1, [=](int m) { starts[m] += change; });
  }
};

}  // namespace fjsp
