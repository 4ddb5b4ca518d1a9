// N7 (Zhang, Li, Guan and Rao, 2007): an operation of a critical block goes to one of the block's
// ends, or the operation at an end goes inside.
#pragma once

#include "critical_path.hpp"
#include "moves.hpp"
#include "segment.hpp"
#include "tabu_list.hpp"

namespace fjsp {

template <class Graph>
struct Reorderings {
  const Graph graph;
  const CriticalPath path;
  const TabuList<typename Graph::Team> tabu;

  // Changing an end of a block cannot shorten the path if it is an end of the machine too.
  FJSP_INLINE void offer_all(Choice& choice) const {
    scan(graph.team, 0, path.blocks, [&](int block) {
      const int last = path.block_first[block], first = path.block_first[block + 1] - 1;
      if (first == last) return;
      const bool at_end = !graph.closes_machine(path.operation[last]);
      const bool at_start = !graph.opens_machine(path.operation[first]);
      if (at_end) offer_at_end(choice, first, last);
      if (at_start && !(at_end && first == last + 1)) offer_at_start(choice, first, last);
    });
  }

 private:
  FJSP_INLINE Segment at(int place) const { return Segment::of(graph, path.operation[place]); }
  FJSP_INLINE int end_before(int place) const {
    return graph.end[graph.machine_prev[path.operation[place]]];
  }
  FJSP_INLINE int remain_after(int place) const {
    return graph.remain[graph.machine_next[path.operation[place]]];
  }

  FJSP_INLINE void offer_at_end(Choice& choice, int first, int last) const {
    const int tail = remain_after(last);
    const Segment edge = at(last);
    Segment inner = at(last + 1);  // the operations from place i up to the edge
    offer(choice, edge.then(inner).between(end_before(last + 1), tail), last + 1, last);
    for (int i = last + 2; i <= first; ++i) {
      offer(choice, inner.then(edge).then(at(i)).between(end_before(i), tail), i, last);
      inner = at(i).then(inner);
      offer(choice, edge.then(inner).between(end_before(i), tail), last, i);
    }
  }

  FJSP_INLINE void offer_at_start(Choice& choice, int first, int last) const {
    const int head = end_before(first);
    const Segment edge = at(first);
    Segment inner = at(first - 1);  // the operations after the edge, through place i
    offer(choice, inner.then(edge).between(head, remain_after(first - 1)), first, first - 1);
    for (int i = first - 2; i >= last; --i) {
      offer(choice, at(i).then(edge).then(inner).between(head, remain_after(i)), i, first);
      inner = inner.then(at(i));
      offer(choice, inner.then(edge).between(head, remain_after(i)), first, i);
    }
  }

  // The operation at one place of the path goes just past the operation at another.
  FJSP_INLINE void offer(Choice& choice, Long length, int from, int to) const {
    if (length * kTick > choice.score()) return;
    const int moved = path.operation[from], passed = path.operation[to];
    const bool later = to < from;
    const Move move{moved, graph.machine[moved], later ? passed : graph.machine_prev[passed],
                    false};
    choice.offer(length * kTick, move, [&] {
      if (later ? !graph.can_follow(moved, passed) : !graph.can_precede(moved, passed))
        return false;
      bool reverts = false;
      for (int i = smaller(from + 1, to); i <= larger(from - 1, to); ++i) {
        const int other = path.operation[i];
        reverts |= later ? tabu.is_reversed(other, moved) : tabu.is_reversed(moved, other);
      }
      return !reverts || length < tabu.best;
    });
  }
};

}  // namespace fjsp
