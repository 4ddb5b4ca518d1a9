// A batch of different plain shops, one for each candidate.
//
// Each of the shop's arrays then has a row for each candidate, and the batch's sizes are those of
// the rows. `first_operation` and `first_option` are padded by repeating their last entries.
#pragma once

#include "team.hpp"

namespace fjsp {

// Narrows a copy of the batch to one candidate, with its own shop. False if that shop claims more
// than its rows hold; the graph checks the rest. A smaller shop never needs more scratch.
FJSP_INLINE bool narrow(Batch& batch, Long candidate) {
  const Long row = candidate * batch.operations;
  batch.first_operation += candidate * (batch.jobs + 1);
  batch.first_option += candidate * (batch.operations + 1);
  batch.option_machine += candidate * batch.options;
  batch.option_ticks += candidate * batch.options;
  batch.assignment += row, batch.start += row, batch.tail += row, batch.makespan += candidate;
  if (batch.order) batch.order += row;
  if (batch.moved) batch.moved += candidate * batch.moves;
  if (batch.seed) batch.seed += candidate;
  if (batch.penalty) batch.penalty += candidate * batch.options;
  if (batch.policy) batch.policy += row;
  if (batch.new_assignment) batch.new_assignment += row;
  batch.candidates = 1;

  const int operations = batch.first_operation[batch.jobs];
  const int options = batch.first_option[batch.operations];
  if (operations < 1 || operations > batch.operations || options > batch.options) return false;
  while (batch.jobs > 1 && batch.first_operation[batch.jobs - 1] == operations) --batch.jobs;
  batch.operations = operations, batch.options = options;
  return true;
}

// A candidate's results before its kernel has run. They stay where its shop has no operation.
template <class Team>
FJSP_INLINE void blank(const Team& team, const Batch& batch, Long candidate) {
  const Long row = candidate * batch.operations;
  fill(team, batch.start + row, batch.operations, 0);
  fill(team, batch.tail + row, batch.operations, 0);
  if (batch.new_assignment) fill(team, batch.new_assignment + row, batch.operations, -1);
  once(team, [&] { batch.makespan[candidate] = kInvalid; });
}

}  // namespace fjsp
