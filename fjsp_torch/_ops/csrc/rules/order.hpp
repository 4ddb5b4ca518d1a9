// Turns any order of the operations into one that respects their arcs.
#pragma once

#include "tables.hpp"

namespace fjsp::rules {

// Takes the operations as they come in `given`, or by number, but holds one back until its
// predecessors have come. False unless `given` holds each operation once. `spare` is [2 * count].
FJSP_CALLED inline bool topological_order(const Tables& tables, int count, const int* given,
                                          int* order, int* spare) {
  const Operation* links = tables.operations();
  int* waiting = spare;  // for so many predecessors, and for its own turn
  int* has_come = spare + count;
  for (int i = 0; i < count; ++i) {
    waiting[i] = links[i + 1].first_predecessor - links[i].first_predecessor + 1, has_come[i] = 0;
  }
  for (int turn = 0, passed = 0, listed = 0; turn < count; ++turn) {
    const int operation = given ? given[turn] : turn;
    if (operation < 0 || operation >= count || has_come[operation]++) return false;
    if (--waiting[operation] == 0) order[listed++] = operation;
    for (; passed < listed; ++passed) {
      const Operation* its = links + order[passed];
      for (int arc = its[0].first_successor; arc < its[1].first_successor; ++arc) {
        const int successor = tables.successors()[arc];
        if (--waiting[successor] == 0) order[listed++] = successor;
      }
    }
  }
  return true;
}

}  // namespace fjsp::rules
