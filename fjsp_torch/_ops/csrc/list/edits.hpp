// Changes to the list that keep each operation after its predecessors, and each load in a row.
#pragma once

#include "../sort.hpp"
#include "survey.hpp"

namespace fjsp::list {

class Edits : public Survey {
 public:
  FJSP_INLINE Edits(const Batch& given, Arena& arena)
      : Survey(given, arena), marked_(arena.records<bool>(nowhere + 1)) {}

  FJSP_INLINE bool set_jobs() {
    for (int i = 0; i <= nowhere; ++i) marked_[i] = false;
    return Survey::set_jobs();
  }

  // Takes the list as `topological_order` has it, with the choices that the operations have now.
  FJSP_CALLED void sequence_machines(const int* given) {
    topological_order(tables, none, given, order, spare);
    for (int rank = 0; rank < none; ++rank) node[order[rank]].rank = rank;
    touch(0, none), rewind(), finish(), keep();
  }

  // Times a list that has just been read. Unless it says what the loads are, they are filled.
  FJSP_CALLED void time_anew() {
    while (cursor < none) {
      if (!batch.attendant) fill_load();
      advance();
    }
    finish(), keep();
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

  // Moves the operation's load to just before another's, along with all between the two that it
  // waits for. False if that includes the other.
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

  // The same in the other direction: to just after the other's load, with all that waits for it.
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

  // If the next operation opens a load, later ones on its machine that are ready by then join it.
  FJSP_CALLED void fill_load() {
    const int leader = order[cursor], m = option_of(leader).machine;
    if (!machines[m].capacity) return;
    Run run = next_run();
    int room = machines[m].capacity;
    for (int rank = run.first; rank < run.past; ++rank) room -= operations[order[rank]].size;
    const int start = larger(run.ready, node[run.prev].end + run.demand.changeover);
    const int reach = smaller(length, run.past + kReachPerMachine * batch.machines);
    for (int rank = run.past; rank < reach && room > 0; ++rank) {
      const int i = order[rank];
      if (option_of(i).machine != m || !may_join(run, i, room)) continue;
      if (job_ready(i) > start || option_of(i).ticks > run.ticks || !has_tools_by(i, start)) continue;
      if (rank + 1 < length && node[i].attendant != kSameLoad && node[order[rank + 1]].attendant == kSameLoad) {
        choose(order[rank + 1], node[order[rank + 1]].option, kAnyone);
      }
      relocate(i, run.past++), choose(i, node[i].option, kSameLoad);
      room -= operations[i].size;
    }
  }

  // Puts the list in the order of the starts, which changes little but keeps neighbours near.
  FJSP_CALLED void sort_by_start() {
    sort_falling(order, none, spare, [&](int i) { return -node[i].start; });
    for (int rank = 0; rank < none; ++rank) node[order[rank]].rank = rank;
    touch(0, none), work += none;
  }

 private:
  static constexpr int kReachPerMachine = 12;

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
    touch(first, past), work += (past - first) / 4;
    return true;
  }
};

}  // namespace fjsp::list
