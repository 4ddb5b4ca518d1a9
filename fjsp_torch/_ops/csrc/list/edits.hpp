// Changes to the list that keep each operation after its predecessors, and each load in a row.
#pragma once

#include "slack.hpp"

namespace fjsp::list {

class Edits : public SlackAndPressure {
 public:
  FJSP_INLINE Edits(const Batch& given, Arena& arena)
      : SlackAndPressure(given, arena), marked_(arena.records<bool>(nowhere + 1)) {}

  FJSP_INLINE bool set_jobs() {
    for (int i = 0; i <= nowhere; ++i) marked_[i] = false;
    return SlackAndPressure::set_jobs();
  }

  // Takes the list as `topological_order` has it, with the choices that the operations have now.
  FJSP_CALLED void take_order(const int* given) {
    topological_order(tables, operation_count, given, order, spare);
    for (int rank = 0; rank < operation_count; ++rank) node[order[rank]].rank = rank;
    touch(0, operation_count);
  }

  // Takes a list and times it. TSAB calls this to jump back, whatever the kernel.
  FJSP_INLINE void sequence_machines(const int* given) {
    take_order(given), rewind(), finish(), keep();
  }

  FJSP_INLINE void choose(int i, int option, int attendant) {
    node[i].option = option, node[i].attendant = attendant;
    touch(node[i].rank, node[i].rank + 1);
  }

  // Makes the operation a load of its own, next to the one that it was in.
  FJSP_CALLED void leave_load(int i) {
    const int rank = node[i].rank, past = load_ends(rank);
    if (node[i].attendant != kSameLoad && past > rank + 1) {
      choose(order[rank + 1], node[order[rank + 1]].option, kAnyone);
    } else if (node[i].attendant == kSameLoad) {
      relocate(i, past - 1), choose(i, node[i].option, kAnyone);
    }
  }

  // Moves the operation's load to just before another's, along with all operations between the two
  // that it waits for. It gives false if the other is among those.
  FJSP_CALLED bool move_before(int i, int other) {
    const int to = load_begins(node[other].rank), first = load_begins(node[i].rank);
    const int past = load_ends(first);
    if (first <= to) return first < to;
    for (int rank = past - 1; rank >= to; --rank) {
      const int seen = order[rank];
      const auto mark = [&](int earlier) {
        marked_[earlier] |= to <= node[earlier].rank && node[earlier].rank < rank;
      };
      if (node[seen].attendant == kSameLoad) mark_load(rank);
      if (!(marked_[seen] |= rank >= first)) continue;
      predecessors(seen, mark);
      if (rank < first) mark(node[seen].prev), mark(node[seen].bound_by);
    }
    return partition(to, past, true, other);
  }

  // Moves the operation's load to just after another's, along with all operations between the two
  // that wait for it. It gives false if the other is among those.
  FJSP_CALLED bool move_after(int i, int other) {
    const int first = load_begins(node[i].rank), own_past = load_ends(first);
    const int past = load_ends(node[other].rank);
    if (past <= own_past) return past < own_past;
    for (int rank = first; rank < past;) {
      const int load_past = load_ends(rank);
      bool follows = rank == first;
      const auto after_other_than_moved = [&](int earlier) {
        follows |= marked_[earlier] && node[earlier].rank >= own_past;
      };
      for (int r = rank; r < load_past; ++r) {
        predecessors(order[r], [&](int earlier) { follows |= marked_[earlier]; });
      }
      after_other_than_moved(node[order[rank]].prev);
      after_other_than_moved(node[order[rank]].bound_by);
      for (; rank < load_past; ++rank) marked_[order[rank]] = follows;
    }
    return partition(first, past, false, other);
  }

 private:
  bool* marked_;  // [nodes], false between calls

  // If any operation of the load at this rank is marked, all are.
  FJSP_INLINE void mark_load(int rank) {
    const int first = load_begins(rank), past = load_ends(rank);
    if (rank != past - 1) return;
    bool any = false;
    for (int r = first; r < past; ++r) any |= marked_[order[r]];
    for (int r = first; r < past; ++r) marked_[order[r]] = any;
  }

  // Within a range of ranks, the marked operations go first or last, unless `other` is among them.
  FJSP_INLINE bool partition(int first, int past, bool go_first, int other) {
    const bool is_stuck = marked_[other];
    int ahead = first, behind = 0;
    for (int rank = first; rank < past; ++rank) {
      const int i = order[rank];
      (is_stuck || marked_[i] == go_first ? order[ahead++] : spare[behind++]) = i;
      marked_[i] = false;
    }
    if (is_stuck) return false;
    for (int k = 0; k < behind; ++k) order[ahead + k] = spare[k];
    for (int rank = first; rank < past; ++rank) node[order[rank]].rank = rank;
    touch(first, past), effort += (past - first) / 4;
    return true;
  }
};

}  // namespace fjsp::list
