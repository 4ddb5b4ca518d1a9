// A walk's current schedule, laid out for the offers: all operations in the order of their times,
// and each machine's queue with its heads and tails.
#pragma once

#include "../shop.hpp"
#include "../sort.hpp"
#include "../windows.hpp"
#include "state.hpp"

namespace fjsp::walks {

// An operation in its machine's queue. Each queue has a slot with no operation at either end.
struct Slot {
  int operation;  // or -1
  int end, remain;
  int eligible;  // a bit for each machine that the operation can run on, modulo 32
};

FJSP_INLINE int bit_of(int machine) { return static_cast<int>(1u << (machine & 31)); }

template <class Team>
struct Timeline {
  const Team team;
  const Batch& batch;
  const int operations;
  const int *first_option = nullptr, *machine = nullptr, *start = nullptr, *tail = nullptr;
  Slot* slots;
  int* first;           // [machines + 1], each machine's first slot
  int* by_time;         // [operations], a topological order
  int *place, *option;  // [operations], the slot and the option of each

  FJSP_INLINE Timeline(const Team& lanes, const Batch& given, Arena& arena)
      : team(lanes), batch(given), operations(given.operations) {
    slots = arena.records<Slot>(operations + 2 * batch.machines);
    first = arena.take(batch.machines + 1), last_ = arena.take(batch.machines);
    by_time = arena.take(operations), place = arena.take(operations);
    option = arena.take(operations), ticks_ = arena.take(operations);
    eligible_ = arena.take(operations), middle_ = arena.take(operations);
    outer_head_ = arena.take(operations), outer_tail_ = arena.take(operations);
    machine_head_ = arena.take(batch.machines), machine_tail_ = arena.take(batch.machines);
  }

  FJSP_INLINE int end(int i) const { return start[i] + ticks_[i]; }
  FJSP_INLINE int remain(int i) const { return tail[i] + ticks_[i]; }
  FJSP_INLINE int option_on(int i, int its_machine) const {
    return find_option(batch, first_option + i, its_machine);
  }

  // Under rules, the operation before in the job need not be a predecessor, and may end later.
  FJSP_INLINE int job_head(int i) const {
    return outer_head_[i] < 0 ? smaller(end(i - 1), start[i]) : outer_head_[i];
  }
  FJSP_INLINE int job_tail(int i) const {
    return outer_tail_[i] < 0 ? smaller(remain(i + 1), tail[i]) : outer_tail_[i];
  }

  // Lays out the walk's current schedule. Most of the last iteration's work still holds.
  FJSP_INLINE void read(const State& state, int walk) {
    const Long row = Long{walk} * operations;
    const bool is_new = state.counters[walk].iterations == 0;
    const int window = batch.window ? batch.window[walk * state.width] : 0;
    first_option = batch.first_option + Long{window} * operations;
    machine = state.current.assignment + row;
    start = state.current.start + row, tail = state.current.tail + row;
    if (is_new) read_shop(window);
    each(team, 0, operations, [&](int i) {
      if (is_new || batch.option_machine[option[i]] != machine[i]) {
        option[i] = option_on(i, machine[i]), ticks_[i] = batch.option_ticks[option[i]];
      }
      middle_[i] = start[i] + end(i);
    });
    once(team, [&] {
      if (is_new) sort_falling(by_time, operations, place, [&](int i) { return -middle_[i]; });
      mend_order();
      fill_queues();
    });
  }

 private:
  int* last_;                          // [machines], the latest slot that each has filled
  int *ticks_, *eligible_;             // [operations]
  int* middle_;                        // [operations], start + end
  int *outer_head_, *outer_tail_;      // [operations], as `job_head` and `job_tail` in a Window
  int *machine_head_, *machine_tail_;  // [machines], as in a Window

  // A whole shop is read as one window with nothing outside it.
  FJSP_INLINE void read_shop(int window) {
    each(team, 0, operations, [&](int i) {
      by_time[i] = i, eligible_[i] = 0, outer_head_[i] = outer_tail_[i] = -1;
      for (int o = first_option[i]; o < first_option[i + 1]; ++o) {
        eligible_[i] |= bit_of(batch.option_machine[o]);
      }
    });
    if (batch.window) {
      const Window outside(batch, window);
      copy(team, outer_head_, outside.job_head, operations);
      copy(team, outer_tail_, outside.job_tail, operations);
      copy(team, machine_head_, outside.machine_head, batch.machines);
      copy(team, machine_tail_, outside.machine_tail, batch.machines);
    } else {
      each(team, 0, batch.jobs, [&](int job) {
        outer_head_[batch.first_operation[job]] = 0;
        outer_tail_[batch.first_operation[job + 1] - 1] = 0;
      });
      each(team, 0, batch.machines, [&](int m) { machine_head_[m] = machine_tail_[m] = 0; });
    }
  }

  // An iteration changes the order little, so an insertion sort is quick. Operations of no duration
  // can tie, and then go by their numbers, which keeps each job in order.
  FJSP_INLINE void mend_order() {
    const auto key = [&](int i) { return Long{middle_[i]} << 32 | i; };
    for (int r = 1; r < operations; ++r) {
      const int operation = by_time[r];
      const Long own = key(operation);
      int to = r;
      for (; to > 0 && key(by_time[to - 1]) > own; --to) by_time[to] = by_time[to - 1];
      by_time[to] = operation;
    }
  }

  FJSP_INLINE void fill_queues() {
    for (int m = 0; m < batch.machines; ++m) last_[m] = 0;
    for (int i = 0; i < operations; ++i) ++last_[machine[i]];
    first[0] = 0;
    for (int m = 0; m < batch.machines; ++m) {
      first[m + 1] = first[m] + last_[m] + 2, last_[m] = first[m];
      slots[first[m]] = {-1, machine_head_[m], kMaxInt, 0};
      slots[first[m + 1] - 1] = {-1, kMaxInt, machine_tail_[m], 0};
    }
    for (int r = 0; r < operations; ++r) {
      const int i = by_time[r];
      slots[place[i] = ++last_[machine[i]]] = {i, end(i), remain(i), eligible_[i]};
    }
  }
};

}  // namespace fjsp::walks
