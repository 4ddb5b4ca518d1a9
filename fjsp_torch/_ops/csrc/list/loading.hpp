// Forms loads anew while a list is being timed, to suit the times as they turn out.
#pragma once

#include "edits.hpp"

namespace fjsp::list {

class Loading : public Edits {
 public:
  using Edits::Edits;

  // Times a list that has just been read. Unless it says what the loads are, they are filled.
  FJSP_CALLED void time_anew() {
    const bool fills = !batch.attendant && tables.header().has_loads;
    for (int m = operation_count; fills && m < nowhere; ++m) stake[m].next = nowhere;
    for (int rank = operation_count - 1; fills && rank >= 0; --rank) {
      int& first = stake[operation_count + option_of(order[rank]).machine].next;
      stake[order[rank]].next = first, first = order[rank];
    }
    while (cursor < operation_count) {
      if (fills && opens_load()) fill_load();
      advance();
    }
    finish(), keep();
  }

  FJSP_INLINE bool opens_load() const { return machine_of(order[cursor]).capacity > 0; }

  // Operations that would now delay the next load leave it, and follow it in the list.
  FJSP_CALLED void drop_latecomers() {
    int past = load_ends(cursor), start = kMaxInt, was = set_up();
    for (int rank = cursor; rank < past; ++rank) {
      start = smaller(start, job_ready(order[rank])), was = larger(was, kept[order[rank]].start);
    }
    for (int rank = past - 1; rank >= cursor && past > cursor + 1; --rank) {
      const int i = order[rank];
      if (!may_stand_at(i, cursor) || job_ready(i) <= larger(start, was)) continue;
      leave_load(i), relocate(i, --past);
    }
  }

  // Operations that follow on the machine join the next load, if they are ready and do not lengthen
  // it.
  FJSP_CALLED void fill_load() {
    const int leader = order[cursor];
    const Option& leading = option_of(leader);
    int past = load_ends(cursor), start = set_up();
    int room = machines[leading.machine].capacity - size_of(cursor, past);
    for (int rank = cursor; rank < past; ++rank) start = larger(start, job_ready(order[rank]));
    for (int i = stake[leader].next, looks = kSight; is_operation(i) && looks > 0 && room > 0;
         i = stake[i].next, --looks) {
      const Option& own = option_of(i);
      const bool suits = node[i].rank >= past && own.machine == leading.machine &&
                         operations[i].family == operations[leader].family &&
                         operations[i].size <= room && own.ticks <= leading.ticks;
      if (!suits || !may_stand_at(i, cursor) || job_ready(i) > start) continue;
      leave_load(i), relocate(i, past++), choose(i, node[i].option, kSameLoad);
      room -= operations[i].size;
    }
    ++effort;
  }

  FJSP_INLINE int size_of(int first, int past) const {
    Long size = 0;
    for (int rank = first; rank < past; ++rank) size += operations[order[rank]].size;
    return static_cast<int>(smaller<Long>(size, kMaxInt));
  }

 private:
  static constexpr int kSight = 12;  // operations on the machine

  // When the next operation's machine could be ready for it, if it had no breaks.
  FJSP_INLINE int set_up() const {
    const int i = order[cursor], prev = last[option_of(i).machine];
    return node[prev].end + demand(i, node[i].option, prev).changeover;
  }
};

}  // namespace fjsp::list
