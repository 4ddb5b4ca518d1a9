// The copies of each tool are booked in the roster, as operators are, but only one after another.
#pragma once

#include "state.hpp"

namespace fjsp::list {

class Tools : public State {
 public:
  using State::State;

  // Gives the copy of a tool that is free soonest, leaving out the `taken` that are free before it.
  FJSP_INLINE int free_copy(int tool, int taken) const {
    const Tool& its = tables.tools()[tool];
    Long found = -1;
    for (; taken >= 0; --taken) {
      Long next = kMaxLong;
      for (int copy = its.first_copy; copy < its.first_copy + its.copies; ++copy) {
        const Long key = Long{roster.free[copy]} << 32 | copy;
        if (key > found) next = smaller(next, key);
      }
      found = next;
    }
    return static_cast<int>(found & kMaxInt);
  }

  FJSP_INLINE bool has_tools_by(int i, int time) const {
    bool has = true;
    for (int use = operations[i].first_tool; use < operations[i + 1].first_tool; ++use) {
      has &= roster.free[free_copy(tables.needed_tools()[use], 0)] <= time;
    }
    return has;
  }

  // How many operations in a range of ranks need the tool.
  FJSP_INLINE int users(int first, int past, int tool) const {
    int count = 0;
    for (int rank = first; rank < past; ++rank) {
      const Operation* its = operations + order[rank];
      for (int use = its[0].first_tool; use < its[1].first_tool; ++use) {
        count += tables.needed_tools()[use] == tool;
      }
    }
    return count;
  }

  // Books the operation's tools. Of each tool, it takes the copy that has lain idle least.
  FJSP_INLINE void take_tools(int i) {
    for (int use = operations[i].first_tool; use < operations[i + 1].first_tool; ++use) {
      const Tool& tool = tables.tools()[tables.needed_tools()[use]];
      int chosen = tool.first_copy, latest = -1;
      for (int copy = chosen; copy < tool.first_copy + tool.copies; ++copy) {
        const int free = roster.free[copy];
        if (free <= node[i].start && free > latest) chosen = copy, latest = free;
      }
      roster.book(chosen, node[i].start, node[i].end, i);
    }
  }
};

}  // namespace fjsp::list
