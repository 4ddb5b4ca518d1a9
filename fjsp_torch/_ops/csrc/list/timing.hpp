// Times a list and adds up its cost. A change to the list can be timed, and then kept or undone.
#pragma once

#include "placing.hpp"

namespace fjsp::list {

// The terms of the cost, the most important first. The sum is 0 if the objective is the makespan.
struct Cost {
  Long missed, sum;
  int makespan;

  FJSP_INLINE bool operator<(const Cost& other) const {
    if (missed != other.missed) return missed < other.missed;
    return sum < other.sum || (sum == other.sum && makespan < other.makespan);
  }
};

class Timed : public Placing {
 public:
  Node* kept;       // each node as it was before the change
  int* kept_order;  // the list as it was
  int* job_end;     // [jobs]
  Cost cost{}, kept_cost{};
  int changed_from = 0, changed_past = 0;  // the ranks that the change has touched
  bool puts_off = true;                    // whether predecessors are delayed to keep longest waits
  bool has_given_up = false;               // whether the change has missed a longest wait

  FJSP_INLINE Timed(const Batch& given, Arena& arena)
      : Placing(given, arena),
        kept(arena.records<Node>(nowhere + 1)),
        kept_order(arena.records<int>(operation_count)),
        job_end(arena.records<int>(given.jobs)),
        kept_turn_(arena.records<Turn>(given.turns)) {}

  // Begins anew with the list in `order`, of which nothing is placed or chosen yet.
  FJSP_CALLED void clear() {
    for (int m = operation_count; m <= nowhere; ++m)
      last[m - operation_count] = m, kept[m] = node[m];
    roster.reset(nowhere);
    for (int rank = 0; rank < operation_count; ++rank) {
      Node& its = node[order[rank]];
      its = node[nowhere], its.rank = rank, its.attendant = kAnyone;
      kept[order[rank]] = its, kept_order[rank] = order[rank];
    }
    cost = {}, cursor = changed_from = fresh_from_ = 0, begin_timing();
    for (int job = 0; job < batch.jobs; ++job) cost.sum += lateness_cost(job, job_end[job] = 0);
    changed_past = operation_count, is_presumed_ = has_given_up = false;
  }

  // Reads a candidate of the batch without timing it. It gives false if the candidate is malformed.
  FJSP_CALLED bool read(int candidate) {
    const Long row = static_cast<Long>(candidate) * operation_count;
    if (!topological_order(tables, operation_count, batch.order ? batch.order + row : nullptr,
                           order, spare)) {
      return false;
    }
    clear();
    for (int i = 0; i < operation_count; ++i) {
      if (find_option(batch, i, batch.assignment[row + i]) < 0) return false;
      node[i].option = allowed_option(i, batch.assignment[row + i]);
      if (batch.attendant)
        node[i].attendant = attendant_for(node[i].option, batch.attendant[row + i]);
    }
    return true;
  }

  // The change moves an operation to another rank. Those between the two close up.
  FJSP_INLINE void relocate(int i, int rank) {
    const int from = node[i].rank, step = rank < from ? -1 : 1;
    touch(smaller(from, rank), larger(from, rank) + 1);
    for (int r = from; r != rank; r += step) node[order[r] = order[r + step]].rank = r;
    node[order[rank] = i].rank = rank;
  }

  // The change, which must span the whole list, has an operation end no earlier than this.
  FJSP_INLINE void presume_end(int i, int time) {
    node[i].least_end = time, node[i].put_offs = 1, is_presumed_ = true;
  }

  FJSP_INLINE void touch(int from, int past) {
    changed_from = smaller(changed_from, from), changed_past = larger(changed_past, past);
  }

  // Takes back all that the change can affect, so that `advance` can place it anew.
  FJSP_CALLED void rewind() {
    int from = changed_from;
    if (tables.header().has_loads && from > 0) {  // it may join or leave the load before it
      do --from;
      while (from > 0 && kept[kept_order[from]].attendant == kSameLoad);
    }
    // What was put off for the sake of a changed operation may be free to start earlier now.
    const int reach = tables.header().has_longest_waits ? 4 * batch.machines + 16 : 0;
    for (int rank = from - 1; rank >= 0 && rank >= from - reach; --rank) {
      if (node[order[rank]].put_offs == 0) continue;
      successors(order[rank], [&](int i) {
        if (node[i].rank >= from) from = load_begins(rank);
      });
    }
    seek(from, kept_order);
    fresh_from_ = is_presumed_ ? operation_count : from, changed_from = from, roster.highest = 0,
    begin_timing();
  }

  // Places the next operation or load. If that misses a longest wait, the cursor may go back.
  FJSP_INLINE void advance() {
    const int i = order[cursor];
    ++effort;
    if (!operations[i].has_limits && !machine_of(i).capacity) {
      place(), charge(i);
    } else {
      advance_with_care();
    }
  }

  FJSP_CALLED void finish() {
    while (cursor < operation_count) advance();
    cost.makespan = 0;
    for (int job = 0; job < batch.jobs; ++job) cost.makespan = larger(cost.makespan, job_end[job]);
  }

  // Keeps the change, which must have been timed to the end.
  FJSP_CALLED void keep() {
    for (int r = changed_from; r < operation_count; ++r)
      kept[kept_order[r] = order[r]] = node[order[r]];
    for (int t = first_turn(changed_from); t < roster.top; ++t) kept_turn_[t] = roster.turn[t];
    kept_cost = cost, forget();
  }

  // Takes the change back. It may have been timed in part, or not at all.
  FJSP_CALLED void undo() {
    if (changed_from >= changed_past) return;
    if (is_timed_) {
      touch(changed_from, larger(cursor, fresh_from_));
      seek(changed_from, order);
      for (int t = roster.top; t < roster.highest; ++t) roster.turn[t] = kept_turn_[t];
    }
    for (int r = changed_from; r < changed_past; ++r) {
      node[order[r] = kept_order[r]] = kept[kept_order[r]];
    }
    for (int r = changed_from; is_timed_ && r < changed_past; ++r) {
      if (const int job = operations[order[r]].final_of; job >= 0) job_end[job] = end_of(job);
    }
    cost = kept_cost, forget();
  }

  FJSP_INLINE Long lateness_cost(int job, int end) const {
    const Job& its = tables.jobs()[job];
    return its.weight * larger<Long>(0, Long{end} - its.due);
  }

  // The cost as one number, as objective.py has it.
  FJSP_INLINE Long value() const {
    const int bits = tables.header().value_bits;
    const Long objective = tables.header().mean_weight ? cost.sum : cost.makespan;
    return objective + (smaller(cost.missed, (Long{1} << (kCostBits - bits)) - 1) << bits);
  }

 private:
  static constexpr int kMostPutOffs = 30, kMostRigidPutOffs = 1000;

  Turn* kept_turn_;
  Long patience_ = 0;   // operations that may still be placed again for the sake of longest waits
  int fresh_from_ = 0;  // no operation from this rank on has been placed since `rewind`
  bool is_presumed_ = false;  // whether the change says itself how far each is put off
  bool is_timed_ = false;     // whether the change has had its `rewind`

  FJSP_INLINE void begin_timing() { is_timed_ = true, patience_ = 8LL * operation_count + 200000; }

  FJSP_INLINE void forget() {
    changed_from = operation_count, changed_past = 0,
    is_timed_ = is_presumed_ = has_given_up = false;
  }

  FJSP_INLINE int end_of(int job) const {
    int end = 0;
    for (int k = tables.jobs()[job].first_final; k < tables.jobs()[job + 1].first_final; ++k) {
      end = larger(end, node[tables.finals()[k]].end);
    }
    return end;
  }

  FJSP_INLINE void charge(int i) {
    if (const int job = operations[i].final_of; job >= 0) {
      const int was = job_end[job], end = job_end[job] = end_of(job);
      cost.sum += lateness_cost(job, end) - lateness_cost(job, was);
    }
  }

  FJSP_CALLED void advance_with_care() {
    const int first = cursor;
    for (int rank = larger(first, fresh_from_), past = load_ends(first); rank < past; ++rank) {
      node[order[rank]].least_end = node[order[rank]].put_offs = 0, fresh_from_ = past;
    }
    place();
    int back_to = cursor;
    for (int rank = first; rank < cursor; ++rank) {
      const int i = order[rank];
      if (operations[i].has_limits) back_to = smaller(back_to, mind_limits(i));
      charge(i);
    }
    if (back_to == cursor) return;
    patience_ -= cursor - back_to;
    touch(back_to, cursor), seek(back_to, order);
  }

  // Counts what a placed operation misses. It gives the rank to go back to, or else `none`.
  FJSP_INLINE int mind_limits(int i) {
    const Operation& asked = operations[i];
    Node& its = node[i];
    Long missed = larger(0, its.start - asked.latest);
    missed += asked.pin_machine >= 0 && asked.pin_machine != option_of(i).machine;
    if (asked.pin_start != kNever) missed += its.start - asked.pin_start;
    int back_to = operation_count;
    predecessors(i, [&](int earlier) {
      const Long over = Long{its.start} - node[earlier].end - operations[earlier].max_wait;
      if (over > 0 && operations[earlier].max_wait != kNever) {
        missed += over, back_to = smaller(back_to, put_off(earlier, i, static_cast<int>(over)));
      }
    });
    missed = smaller<Long>(missed, kMaxInt);
    cost.missed += missed - its.missed, its.missed = static_cast<int>(missed);
    return back_to;
  }

  // Delays an operation's end by so many ticks, so that its successor keeps the longest wait. If
  // that is of no use, the operation goes back to its earliest time, and the wait is missed. The
  // result is the rank from which to place the list again.
  FJSP_INLINE int put_off(int i, int successor, int ticks) {
    Node& its = node[i];
    const int most = is_rigid() ? kMostRigidPutOffs : kMostPutOffs;
    if (!puts_off || its.put_offs > most || patience_ < 0)
      return has_given_up = true, operation_count;
    const bool is_useless = its.put_offs == most || operations[i].pin_start != kNever ||
                            its.end + ticks > tables.header().horizon ||
                            operations[i].lag > operations[i].max_wait || pushes(i, successor);
    if (is_useless) {
      const bool was_put_off = its.least_end > 0;
      touch(load_begins(its.rank), cursor);
      its.least_end = 0, its.put_offs = most + 1, has_given_up = true;
      return was_put_off ? load_begins(its.rank) : operation_count;
    }
    its.least_end = its.end + ticks, ++its.put_offs;
    return load_begins(its.rank);
  }

  // Whether every delay is passed on as it is, with no break or other operator to absorb it.
  FJSP_INLINE bool is_rigid() const { return !tables.header().any_breaks && batch.resources == 0; }

  // Whether any delay to an operation comes back to its successor through those between them.
  FJSP_INLINE bool pushes(int i, int successor) const {
    if (!is_rigid()) return false;
    int seen = successor;
    for (int steps = 0; steps < kMostRigidPutOffs && is_operation(seen) && seen != i; ++steps) {
      seen = node[seen].bound_by;
    }
    return seen == i;
  }
};

}  // namespace fjsp::list
