// One candidate as a graph of job arcs and machine arcs, with its longest paths.
//
// A topological order is kept through every move. It is repaired only between the move's two ends,
// and longest paths are recomputed only from the first operation that the move can affect.
//
// A Graph only points into the scratch, so its copies are all the same graph. Keep a copy, not a
// reference: a kernel object that points into itself cannot be held in a GPU's registers.
#pragma once

#include "shop.hpp"

namespace fjsp {

template <class TeamType>
struct Graph {
  using Team = TeamType;

  const Team team;
  const Batch& batch;
  const int none;  // stands for a missing neighbour: one past the operations, with no length

  // All [operations + 1].
  int *job_prev, *job_next, *machine_prev, *machine_next, *machine, *duration;
  int* end;     // head + duration
  int* remain;  // duration + tail
  int *order, *rank;
  int* spare;  // free between calls; also holds at least [machines]

  FJSP_INLINE Graph(const Team& lanes, const Batch& given, Arena& arena)
      : team(lanes), batch(given), none(given.operations) {
    const int size = none + 1;
    job_prev = arena.take(size), job_next = arena.take(size);
    machine_prev = arena.take(size), machine_next = arena.take(size);
    machine = arena.take(size), duration = arena.take(size);
    end = arena.take(size), remain = arena.take(size);
    order = arena.take(size), rank = arena.take(size);
    spare = arena.take(larger(size, batch.machines));
  }

  FJSP_INLINE int head(int operation) const { return end[operation] - duration[operation]; }
  FJSP_INLINE int tail(int operation) const { return remain[operation] - duration[operation]; }

  // What the job alone asks of an operation's head and tail, wherever it goes.
  FJSP_INLINE int job_head(int operation) const { return end[job_prev[operation]]; }
  FJSP_INLINE int job_tail(int operation) const { return remain[job_next[operation]]; }

  // Lays the job arcs, which all candidates share. False if the shop is malformed.
  FJSP_INLINE bool set_jobs() {
    if (!is_valid_shop(team, batch)) return false;
    each(team, 0, none, [&](int i) {
      job_prev[i] = i - 1, job_next[i] = i + 1;
      machine[i] = duration[i] = -1;
    });
    each(team, 0, batch.jobs,
         [&](int job) { job_prev[batch.first_operation[job]] = job_next[last_of(job)] = none; });
    once(team, [&] {
      job_prev[none] = job_next[none] = rank[none] = none;
      duration[none] = end[none] = remain[none] = 0;
    });
    return true;
  }

  // False if a machine is not eligible. Candidates are much alike, so most durations stand.
  FJSP_INLINE bool assign(const int* assignment) {
    each(team, 0, none, [&](int operation) {
      if (machine[operation] == assignment[operation]) return;
      const int option = find_option(batch, operation, assignment[operation]);
      machine[operation] = assignment[operation];
      duration[operation] = option < 0 ? -1 : batch.option_ticks[option];
    });
    return all_of(team, none, [&](int operation) { return duration[operation] >= 0; });
  }

  // Leaves only the job arcs.
  FJSP_INLINE void clear_machines() {
    each(team, 0, none, [&](int i) {
      order[i] = rank[i] = i;
      machine_prev[i] = machine_next[i] = none;
    });
    refresh(0, none - 1);
  }

  // Lines each machine's operations up as they come in `given`, but for `left_out`. False unless
  // `given` holds every operation once, each after its job predecessor.
  FJSP_INLINE bool sequence_machines(const int* given, int left_out = -1) {
    int* last = spare;
    fill(team, last, batch.machines, none);
    each(team, 0, none, [&](int i) { rank[i] = -1, machine_prev[i] = machine_next[i] = none; });
    const bool valid = once_for_all(team, [&] {
      for (int r = 0; r < none; ++r) {
        const int operation = given[r];
        if (operation < 0 || operation >= none) return false;
        if (rank[operation] >= 0 || rank[job_prev[operation]] < 0) return false;
        order[r] = operation, rank[operation] = r;
        if (operation == left_out) continue;
        link(last[machine[operation]], operation);
        last[machine[operation]] = operation;
      }
      return true;
    });
    if (valid) refresh(0, none - 1);
    return valid;
  }

  // Takes the operation from its place and puts it between two neighbours on its machine.
  // The caller has made sure that this closes no cycle.
  FJSP_INLINE void move(int operation, int before, int after) {
    const int old_before = machine_prev[operation], old_after = machine_next[operation];
    relink(operation, before, after);
    refresh(smaller(rank[operation], rank[old_after]),
            larger(rank[operation], old_before == none ? 0 : rank[old_before]));
  }

  // The same for an operation that is on no machine yet. Paths can then only grow, and only by the
  // two new arcs: a sweep starts at the first arc that binds, and is spared if neither does.
  FJSP_INLINE void insert(int operation, int before, int after) {
    relink(operation, before, after);
    const bool delayed = end[before] > head(operation), hurried = remain[after] > tail(operation);
    const bool delays = after != none && end[operation] > head(after);
    const bool hurries = before != none && remain[operation] > tail(before);
    refresh(rank[delayed  ? operation
                 : delays ? after
                          : none],
            hurried   ? rank[operation]
            : hurries ? rank[before]
                      : -1);
  }

  // Quick tests that an operation closes no cycle by standing after, or before, another: no path
  // leads from its job successor to the other, or from the other to its job predecessor. Such a
  // path would show in the tails, the heads and the order. They may refuse a move that is safe.
  FJSP_INLINE bool can_follow(int operation, int other) const {
    const int next = job_next[operation];
    return other == none ||
           (next != other && (remain[other] > tail(next) || rank[other] < rank[next]));
  }

  FJSP_INLINE bool can_precede(int operation, int other) const {
    const int previous = job_prev[operation];
    return previous == none ||
           (previous != other && (end[other] > head(previous) || rank[other] > rank[previous]));
  }

  // Whether a path leads from one operation to the other.
  FJSP_INLINE bool reaches(int from, int to) {
    if (from == none || to == none) return false;
    if (from == to) return true;
    if (rank[from] > rank[to] || end[from] > head(to) || tail(from) < remain[to]) return false;
    return once_for_all(team, [&] {
      const auto reached = [&](int i) { return i != none && rank[i] >= rank[from] && spare[i]; };
      for (int r = rank[from]; r <= rank[to]; ++r) {
        const int i = order[r];
        spare[i] = i == from || reached(job_prev[i]) || reached(machine_prev[i]);
      }
      return spare[to];
    });
  }

  FJSP_INLINE int last_of(int job) const { return batch.first_operation[job + 1] - 1; }

  // The operation that ends last; of the lowest job on ties.
  FJSP_INLINE int final_operation() const {
    Long latest = 0;  // the end, above the job counted backwards: a maximum with no branch
    scan(team, 0, batch.jobs, [&](int job) {
      latest = larger(latest, static_cast<Long>(end[last_of(job)]) << 31 | (kMaxInt - job));
    });
    return last_of(kMaxInt - static_cast<int>(-team.least(-latest) & kMaxInt));
  }

  // Hands the schedule to the caller as the candidate's result.
  FJSP_INLINE void publish(int candidate, int makespan) const {
    const Long row = static_cast<Long>(candidate) * none;
    int *starts = batch.start + row, *tails = batch.tail + row;
    each(team, 0, none, [&](int i) { starts[i] = head(i), tails[i] = tail(i); });
    if (batch.new_assignment) copy(team, batch.new_assignment + row, machine, none);
    once(team, [&] { batch.makespan[candidate] = makespan; });
  }

  // The result of a candidate with no schedule: kInvalid or kHalted.
  FJSP_INLINE void publish_nothing(int candidate, int reason) const {
    const Long row = static_cast<Long>(candidate) * none;
    fill(team, batch.start + row, none, 0);
    fill(team, batch.tail + row, none, 0);
    if (batch.new_assignment) copy(team, batch.new_assignment + row, batch.assignment + row, none);
    once(team, [&] { batch.makespan[candidate] = reason; });
  }

 protected:
  FJSP_INLINE void link(int before, int after) {
    machine_next[before] = after, machine_prev[after] = before;
  }

  // Heads can have changed from one rank on, and tails from another rank back.
  FJSP_INLINE void refresh(int heads_from, int tails_from) {
    team.longest_paths({end, job_prev, machine_prev, duration, order, rank, none, heads_from, 1});
    team.longest_paths(
        {remain, job_next, machine_next, duration, order, rank, none, tails_from, -1});
  }

 private:
  // Sets the operation's machine arcs, and repairs the order to suit.
  FJSP_INLINE void relink(int operation, int before, int after) {
    once(team, [&] {
      link(machine_prev[operation], machine_next[operation]);
      link(before, operation), link(operation, after);
      if (before != none && rank[before] > rank[operation]) {
        carry<1>(operation, rank[before], job_prev, machine_prev);
      } else if (rank[after] < rank[operation]) {
        carry<-1>(operation, rank[after], job_next, machine_next);
      }
    });
  }

  // Carries the operation along the order to just past rank `to`, together with all on the way
  // that are linked to it. A rank of -1 marks those being carried.
  template <int step>
  FJSP_INLINE void carry(int operation, int to, const int* job_link, const int* machine_link) {
    int vacant = rank[operation], carried = 1;
    spare[0] = operation, rank[operation] = -1;
    for (int r = vacant + step; r != to + step; r += step) {
      const int passed = order[r];
      const int linked = (rank[job_link[passed]] | rank[machine_link[passed]]) < 0;
      order[vacant] = spare[carried] = passed;
      rank[passed] = vacant | -linked;
      vacant += step * (1 - linked), carried += linked;
    }
    for (int i = 0; i < carried; ++i, vacant += step) {
      order[vacant] = spare[i], rank[spare[i]] = vacant;
    }
  }
};

}  // namespace fjsp
