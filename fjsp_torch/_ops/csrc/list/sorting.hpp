// Sorts the whole list anew. Operators are chosen in the list's order, so this can close their
// gaps.
#pragma once

#include "../sort.hpp"
#include "loading.hpp"

namespace fjsp::list {

class Sorting : public Loading {
 public:
  FJSP_INLINE Sorting(const Batch& given, Arena& arena)
      : Loading(given, arena),
        key_(arena.records<int>(operation_count)),
        sorted_(arena.records<int>(operation_count)),
        tail_(arena.records<int>(given.machines + given.resources)) {}

  template <class Key>
  FJSP_INLINE void sort_by(Key key) {
    for (int i = 0; i < operation_count; ++i) key_[i] = key(i);
    sort_by_key();
  }

  // Sorts by the starts, after moving each later by so many eighths of its slack.
  FJSP_INLINE void sort_by_start(int eighths) {
    sort_by([&](int i) {
      return node[i].start + static_cast<int>(Long{stake[i].slack} * eighths / 8);
    });
  }

  // Sorts by the times at which the operations would start if they were packed towards the end, the
  // latest first. Project scheduling calls this justification. It does not look at breaks.
  FJSP_CALLED void justify() {
    for (int rank = 0; rank < operation_count; ++rank)
      sorted_[rank] = order[operation_count - 1 - rank], key_[rank] = 0;
    sort_falling(sorted_, operation_count, spare, [&](int i) { return node[i].end; });
    for (int r = 0; r < batch.machines + batch.resources; ++r) tail_[r] = 0;
    for (int k = 0; k < operation_count; ++k) {
      const int i = sorted_[k], machine = option_of(i).machine;
      int tail = tail_[machine];
      successors(i, [&](int later) { tail = larger(tail, operations[i].lag - key_[later]); });
      if (int* person = best_tail(i, tail))
        tail = larger(tail, *person), *person = tail + node[i].ticks;
      key_[i] = -(tail_[machine] = tail + node[i].ticks);
    }
    sort_by_key(), effort += 2 * operation_count;
  }

 private:
  int *key_, *sorted_;  // [operations]
  int* tail_;           // [machines + resources], for how long before the end each is taken

  FJSP_CALLED void sort_by_key() {
    for (int rank = 0; rank < operation_count; ++rank) sorted_[rank] = order[rank];
    sort_falling(sorted_, operation_count, spare, [&](int i) { return -key_[i]; });
    take_order(sorted_), effort += operation_count;
  }

  // Gives the entry in `tail_` of the operator who fits the operation best among those of its
  // speed, or null if it needs nobody.
  FJSP_INLINE int* best_tail(int i, int tail) const {
    const Attendants who = attendants(option_of(i), node[i].attendant);
    Long best = kMaxLong;
    for (int k = who.first; k < who.past; ++k) {
      const int place = batch.machines + members[k].person;
      best = smaller(best, fit(tail_[place], tail, place));
    }
    return who.first < who.past ? tail_ + (best & kMaxInt) : nullptr;
  }
};

}  // namespace fjsp::list
