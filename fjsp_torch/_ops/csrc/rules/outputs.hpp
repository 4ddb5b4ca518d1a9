// What the kernels for rules give for a candidate that has no schedule.
#pragma once

#include "../batch.hpp"

namespace fjsp::rules {

constexpr int kCostBits = 58;  // hold any cost: see objective.py

// The reason is kInvalid or kHalted.
FJSP_CALLED inline void give_no_schedule(const Batch& batch, int candidate, int reason) {
  const Long row = static_cast<Long>(candidate) * batch.operations;
  for (int i = 0; i < batch.operations; ++i) {
    batch.start[row + i] = batch.tail[row + i] = 0;
    batch.new_assignment[row + i] = batch.assignment[row + i];
    if (batch.new_order) batch.new_order[row + i] = i, batch.new_attendant[row + i] = -1;
  }
  batch.makespan[candidate] = reason, batch.cost[candidate] = Long{1} << kCostBits;
}

}  // namespace fjsp::rules
