// A stable merge sort, bottom up, for one lane.
#pragma once

#include "team.hpp"

namespace fjsp {

template <class Key>
FJSP_INLINE void sort_falling(int* operations, int count, int* spare, Key key) {
  int *from = operations, *to = spare;
  for (int width = 1; width < count; width *= 2) {
    for (int begin = 0; begin < count; begin += 2 * width) {
      const int middle = smaller(begin + width, count), end = smaller(middle + width, count);
      int left = begin, right = middle, next = begin;
      while (left < middle && right < end) {
        const int greater = key(from[right]) > key(from[left]);
        to[next++] = from[greater ? right : left];
        right += greater, left += 1 - greater;
      }
      while (left < middle) to[next++] = from[left++];
      while (right < end) to[next++] = from[right++];
    }
    int* merged = to;
    to = from, from = merged;
  }
  for (int i = 0; i < count; ++i) operations[i] = from[i];
}

}  // namespace fjsp
