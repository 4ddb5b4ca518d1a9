// The annealer's move that forms and merges loads.
#pragma once

#include "moves.hpp"

namespace fjsp::list {

class Joining : public Moves {
 public:
  using Moves::Moves;

  // The operation joins a load of its family that runs at about its time, which may have to wait
  // for it. If there is no room, it trades places with one of that load.
  FJSP_CALLED bool join(int i) {
    const Node* node = graph.node;
    const int first = graph.batch.first_option[i], count = graph.batch.first_option[i + 1] - first;
    const int option = first + dice.below(count), m = graph.options[option].machine;
    if (!graph.machines[m].capacity || !graph.allows(i, option)) return false;
    const int other = relative_near(i, m);
    if (!graph.is_operation(other)) return false;

    const int own_first = graph.load_begins(node[i].rank), own_past = graph.load_ends(own_first);
    const int mate = graph.order[node[i].rank == own_first ? own_past - 1 : own_first];
    const int begins = graph.load_begins(node[other].rank), ends = graph.load_ends(begins);
    const int room = graph.machines[m].capacity - graph.size_of(begins, ends);
    if (graph.size_of(own_first, own_past) <= room && dice.one_in(2)) {
      for (int r = own_first; r < own_past; ++r) {
        take(graph.order[r], m, r == own_first ? kAnyone : kSameLoad);
      }
      return merge(i, other);
    }
    const int own_machine = graph.option_of(i).machine;
    const int ousted = graph.order[begins + dice.below(ends - begins)];
    const int stays = graph.order[ousted == graph.order[begins] ? ends - 1 : begins];
    graph.leave_load(i), graph.choose(i, option, kAnyone);
    if (graph.operations[i].size <= room) return merge(i, other);
    if (stays == ousted) return false;
    graph.leave_load(ousted), take(ousted, own_machine, kAnyone);
    if (mate != i) return merge(ousted, mate) && merge(i, stays);
    const bool is_later = node[i].rank > node[ousted].rank;
    return (is_later ? graph.move_after(ousted, i) : graph.move_before(ousted, i)) &&
           merge(i, stays);
  }

 private:
  static constexpr int kLoadsSeen = 24;

  // Finds an operation of the same family in another load on the machine, or else gives `nowhere`.
  FJSP_INLINE int relative_near(int i, int machine) {
    const Node* node = graph.node;
    const int begins = graph.load_begins(node[i].rank);
    graph.seek(begins, graph.kept_order);
    const bool is_earlier = !dice.one_in(3);
    int seen = graph.last[machine], found = graph.nowhere;
    if (!is_earlier) seen = graph.stake[seen].next;
    for (int loads = 0; graph.is_operation(seen) && loads < kLoadsSeen; ++graph.effort) {
      const bool leads = node[seen].attendant != kSameLoad && node[seen].rank != begins;
      if (leads && graph.operations[seen].family == graph.operations[i].family) {
        found = seen;
        if (!dice.one_in(3)) break;
      }
      loads += leads, seen = is_earlier ? node[seen].prev : graph.stake[seen].next;
    }
    return found;
  }

  // Two loads become one, at the place of either.
  FJSP_INLINE bool merge(int one, int other) {
    const Node* node = graph.node;
    const int earlier = node[one].rank < node[other].rank ? one : other,
              later = one + other - earlier;
    const bool moves_later = (later == one) != dice.one_in(4);
    if (!(moves_later ? graph.move_before(later, earlier) : graph.move_after(earlier, later)))
      return false;
    const int leader = graph.order[graph.load_begins(node[earlier].rank)];
    graph.choose(leader, node[leader].option, kSameLoad);
    return true;
  }
};

}  // namespace fjsp::list
