// One candidate as a graph of job arcs and machine arcs, with its longest paths.
//
// A topological order is kept through every move. It is repaired only between the move's two ends,
// and longest paths are recomputed only from the first operation that the move can affect.
//
// The nodes from `none` up are no operations and take no time. A gate stands before each machine's
// operations and after the last machine's. In a window, the gates, and a node for each loose end of
// a job, hold the heads and tails of the shop outside.
//
// A Graph only points into the scratch, so its copies are all the same graph. Keep a copy, not a
// reference: a kernel object that points into itself cannot be held in a GPU's registers.
#pragma once

#include "shop.hpp"
#include "windows.hpp"

namespace fjsp {

template <class TeamType>
struct Graph {
  using Team = TeamType;

  const Team team;
  const Batch& batch;
  const int operation_count;
  const int none;  // the node after the operations, which stands for a missing neighbour

  int *job_prev, *job_next, *machine;                  // [operations + 1]
  int* order;                                          // [operations]
  int *machine_prev, *machine_next, *duration, *rank;  // [nodes]
  int* end;                                            // [nodes], head + duration
  int* remain;                                         // [nodes], duration + tail
  const int* first_option;                             // [operations + 1]
  int* spare;                                          // [operations], free between calls

  FJSP_INLINE Graph(const Team& lanes, const Batch& given, Arena& arena)
      : team(lanes), batch(given), operation_count(given.operations), none(given.operations) {
    job_prev = arena.take(operation_count + 1), job_next = arena.take(operation_count + 1);
    machine = arena.take(operation_count + 1), order = arena.take(operation_count);
    machine_prev = arena.take(loose_end(0)), machine_next = arena.take(loose_end(0));
    duration = arena.take(nodes()), rank = arena.take(nodes());
    end = arena.take(nodes()), remain = arena.take(nodes());
    spare = arena.take(operation_count);
    window_options_ = arena.take(batch.window ? operation_count + 1 : 0);
    first_option = batch.window ? window_options_ : batch.first_option;
  }

  FJSP_INLINE bool is_operation(int node) const { return node < operation_count; }
  FJSP_INLINE int gate(int before_machine) const { return none + 1 + before_machine; }
  FJSP_INLINE int option_on(int operation, int its_machine) const {
    return find_option(batch, first_option + operation, its_machine);
  }

  FJSP_INLINE int head(int operation) const { return end[operation] - duration[operation]; }
  FJSP_INLINE int tail(int operation) const { return remain[operation] - duration[operation]; }
  FJSP_INLINE int through(int operation) const { return head(operation) + remain[operation]; }

  // Whether nothing on the operation's machine could have a smaller head, or tail.
  FJSP_INLINE bool opens_machine(int i) const { return head(i) == end[gate(machine[i])]; }
  FJSP_INLINE bool closes_machine(int i) const { return tail(i) == remain[gate(machine[i] + 1)]; }

  // What the job alone asks of an operation's head and tail, wherever it goes.
  FJSP_INLINE int job_head(int operation) const { return end[job_prev[operation]]; }
  FJSP_INLINE int job_tail(int operation) const { return remain[job_next[operation]]; }

  // Lays the job arcs, if all candidates share them. False if the shop is malformed.
  FJSP_INLINE bool set_jobs() {
    each(team, none, nodes(), [&](int i) { rank[i] = none, duration[i] = end[i] = remain[i] = 0; });
    once(team, [&] { job_prev[none] = job_next[none] = none; });
    if (batch.window) return true;
    if (!is_valid_shop(team, batch)) return false;
    each(team, 0, operation_count, [&](int i) {
      job_prev[i] = i - 1, job_next[i] = i + 1;
      machine[i] = duration[i] = -1;
    });
    each(team, 0, batch.jobs,
         [&](int job) { job_prev[batch.first_operation[job]] = job_next[last_of(job)] = none; });
    return true;
  }

  // False if a machine is not eligible. Candidates are much alike, so most durations stand.
  FJSP_INLINE bool assign(int candidate) {
    const int* assignment = batch.assignment + static_cast<Long>(candidate) * operation_count;
    if (batch.window) enter(Window(batch, batch.window[candidate]));
    each(team, 0, operation_count, [&](int operation) {
      if (machine[operation] == assignment[operation]) return;
      const int option = option_on(operation, assignment[operation]);
      machine[operation] = assignment[operation];
      duration[operation] = option < 0 ? -1 : batch.option_ticks[option];
    });
    return all_of(team, operation_count, [&](int operation) { return duration[operation] >= 0; });
  }

  // Leaves only the job arcs.
  FJSP_INLINE void clear_machines() {
    unlink_all();
    each(team, 0, operation_count, [&](int i) { order[i] = rank[i] = i; });
    refresh(0, operation_count - 1);
  }

  // Lines each machine's operations up as they come in `given`, but for the `count` that are
  // `left_out`. False unless `given` holds every operation once, each after its job predecessor.
  FJSP_INLINE bool sequence_machines(const int* given, const int* left_out = nullptr,
                                     int count = 0) {
    unlink_all();
    fill(team, rank, operation_count, -1);
    const bool valid = once_for_all(team, [&] {
      for (int r = 0; r < operation_count; ++r) {
        const int operation = given[r];
        if (operation < 0 || operation >= operation_count) return false;
        if (rank[operation] >= 0 || rank[job_prev[operation]] < 0) return false;
        order[r] = operation, rank[operation] = r;
        const int after = gate(machine[operation] + 1);
        link(machine_prev[after], operation), link(operation, after);
      }
      for (int k = 0; k < count; ++k) {
        const int operation = left_out[k];
        if (operation < -1 || operation >= operation_count) return false;
        if (operation < 0) continue;
        link(machine_prev[operation], machine_next[operation]);
        machine_prev[operation] = machine_next[operation] = none;
      }
      return true;
    });
    if (valid) refresh(0, operation_count - 1);
    return valid;
  }

  // Takes the operation from its place and puts it between two neighbours on its machine.
  // The caller has made sure that this closes no cycle.
  FJSP_INLINE void move(int operation, int before, int after) {
    const int old_before = machine_prev[operation], old_after = machine_next[operation];
    relink(operation, before, after);
    refresh(smaller(rank[operation], rank[old_after]),
            larger(rank[operation], is_operation(old_before) ? rank[old_before] : 0));
  }

  // The same for an operation that is on no machine yet. Paths can then only grow, and only by the
  // two new arcs: a sweep starts at the first arc that binds, and is spared if neither does.
  FJSP_INLINE void insert(int operation, int before, int after) {
    relink(operation, before, after);
    const bool delayed = end[before] > head(operation), hurried = remain[after] > tail(operation);
    const bool delays = is_operation(after) && end[operation] > head(after);
    const bool hurries = is_operation(before) && remain[operation] > tail(before);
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
    return !is_operation(other) ||
           (next != other && (remain[other] > tail(next) || rank[other] < rank[next]));
  }

  FJSP_INLINE bool can_precede(int operation, int other) const {
    const int previous = job_prev[operation];
    return !is_operation(previous) ||
           (previous != other && (end[other] > head(previous) || rank[other] > rank[previous]));
  }

  // Whether a path leads from one operation to the other.
  FJSP_INLINE bool reaches(int from, int to) {
    if (!is_operation(from) || !is_operation(to)) return false;
    if (from == to) return true;
    if (rank[from] > rank[to] || end[from] > head(to) || tail(from) < remain[to]) return false;
    return once_for_all(team, [&] {
      const auto reached = [&](int i) {
        return is_operation(i) && rank[i] >= rank[from] && spare[i];
      };
      for (int r = rank[from]; r <= rank[to]; ++r) {
        const int i = order[r];
        spare[i] = i == from || reached(job_prev[i]) || reached(machine_prev[i]);
      }
      return spare[to];
    });
  }

  FJSP_INLINE int last_of(int job) const { return batch.first_operation[job + 1] - 1; }

  // The last operation of a critical path: of the lowest job on ties, in a whole shop.
  FJSP_INLINE int final_operation() const {
    if (batch.window) return latest_critical();
    Long latest = 0;  // the end, above the job counted backwards: a maximum with no branch
    scan(team, 0, batch.jobs, [&](int job) {
      latest = larger(latest, static_cast<Long>(end[last_of(job)]) << 31 | (kMaxInt - job));
    });
    return last_of(kMaxInt - static_cast<int>(-team.least(-latest) & kMaxInt));
  }

  // Hands the schedule to the caller as the candidate's result.
  FJSP_INLINE void publish(int candidate, int makespan) const {
    const Long row = static_cast<Long>(candidate) * operation_count;
    int *starts = batch.start + row, *tails = batch.tail + row;
    each(team, 0, operation_count, [&](int i) { starts[i] = head(i), tails[i] = tail(i); });
    if (batch.new_assignment) copy(team, batch.new_assignment + row, machine, operation_count);
    once(team, [&] { batch.makespan[candidate] = makespan; });
  }

  // The result of a candidate with no schedule: kInvalid or kHalted.
  FJSP_INLINE void publish_nothing(int candidate, int reason) const {
    const Long row = static_cast<Long>(candidate) * operation_count;
    fill(team, batch.start + row, operation_count, 0);
    fill(team, batch.tail + row, operation_count, 0);
    if (batch.new_assignment)
      copy(team, batch.new_assignment + row, batch.assignment + row, operation_count);
    once(team, [&] { batch.makespan[candidate] = reason; });
  }

 protected:
  FJSP_INLINE void link(int before, int after) {
    machine_next[before] = after, machine_prev[after] = before;
  }

  // Heads can have changed from one rank on, and tails from another rank back.
  FJSP_INLINE void refresh(int heads_from, int tails_from) {
    team.longest_paths(
        {end, job_prev, machine_prev, duration, order, rank, operation_count, heads_from, 1});
    team.longest_paths(
        {remain, job_next, machine_next, duration, order, rank, operation_count, tails_from, -1});
  }

 private:
  int* window_options_;  // `first_option` in a window

  FJSP_INLINE int loose_end(int operation) const { return gate(batch.machines + 1) + operation; }
  FJSP_INLINE int nodes() const { return loose_end(batch.window ? none : 0); }

  FJSP_INLINE void enter(const Window& window) {
    copy(team, window_options_, window.first_option, operation_count + 1);
    each(team, 0, operation_count, [&](int i) {
      end[loose_end(i)] = window.job_head[i], remain[loose_end(i)] = window.job_tail[i];
      job_prev[i] = window.job_head[i] < 0 ? i - 1 : loose_end(i);
      job_next[i] = window.job_tail[i] < 0 ? i + 1 : loose_end(i);
      machine[i] = duration[i] = -1;
    });
    each(team, 0, batch.machines, [&](int m) {
      end[gate(m)] = window.machine_head[m], remain[gate(m + 1)] = window.machine_tail[m];
    });
  }

  FJSP_INLINE void unlink_all() {
    each(team, 0, operation_count, [&](int i) { machine_prev[i] = machine_next[i] = none; });
    each(team, 0, batch.machines, [&](int m) { link(gate(m), gate(m + 1)); });
  }

  // A path may leave a window by any job or machine, so it is quicker to look at every operation.
  FJSP_INLINE int latest_critical() const {
    int longest = 0, latest = 0;
    scan(team, 0, operation_count, [&](int i) { longest = larger(longest, through(i)); });
    longest = static_cast<int>(-team.least(-longest));
    scan(team, 0, operation_count,
         [&](int i) { latest = larger(latest, rank[i] & -int{through(i) == longest}); });
    return order[-team.least(-latest)];
  }

  // Sets the operation's machine arcs, and repairs the order to suit.
  FJSP_INLINE void relink(int operation, int before, int after) {
    once(team, [&] {
      link(machine_prev[operation], machine_next[operation]);
      link(before, operation), link(operation, after);
      if (is_operation(before) && rank[before] > rank[operation]) {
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
