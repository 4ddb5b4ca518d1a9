// Adds times and a cost to the sequences. A change is timed only as far as it spreads, and can be
// taken back.
#pragma once

#include "outputs.hpp"
#include "ranks.hpp"
#include "sequences.hpp"

namespace fjsp::rules {

// What schedules are compared by: first the weighted sum over the jobs, and then the makespan. The
// sum is 0 if the objective is the makespan.
struct Totals {
  Long sum;
  int makespan;

  FJSP_INLINE bool operator<(const Totals& other) const {
    return sum < other.sum || (sum == other.sum && makespan < other.makespan);
  }
};

class Network : public Sequences {
 public:
  static constexpr int kMostMoves = 192;    // in one change
  static constexpr int kMostRetimings = 4;  // in one change of a small shop; a large one has 1

  int* job_end;  // [jobs]
  Totals totals{};
  Long work = 0;  // operations timed, roughly

  FJSP_INLINE Network(const Batch& given, Arena& arena)
      : Sequences(given, arena),
        job_end(arena.records<int>(given.jobs)),
        stale_(no_rank, arena),
        moves_(arena.records<Origin>(kMostMoves)),
        retimed_(arena.records<Retimed>((is_small() ? kMostRetimings : 1) * operation_count +
                                        kMostMoves)) {}

  // Puts all operations but `left_out` on their machines, in the order of `given`, and times them.
  FJSP_CALLED bool sequence_machines(const int* given, int left_out = -1) {
    if (!arrange(given)) return false;
    clear_machines();
    for (int r = 0; r < operation_count; ++r) {
      const Node& next = node[order[r]];
      if (order[r] != left_out)
        link(order[r], next.option, node[operation_count + next.machine].prev);
    }
    time_all();
    return true;
  }

  // Times every operation. The order must have no vacant ranks yet.
  FJSP_CALLED void time_all() {
    for (int r = 0; r < operation_count; ++r) node[order[r]].timing = timed(order[r]);
    stale_.clear();
    sweeps_ = is_small();
    for (int m = 0; m < batch.machines; ++m) sweeps_ &= !tables.machines()[m].has_breaks;
    add_up();
    keep();
  }

  // Adds a move to the change: the operation takes the option, just after `before`. If that would
  // close a cycle, it stays where it is, and the answer is that of `make_way`.
  FJSP_CALLED int move(int operation, int option, int before) {
    const Node& moved = node[operation];
    const Origin origin{operation, moved.option, moved.prev, moved.next};
    if (origin.before != nowhere) unlink(operation);
    int refusal = 0;
    while (const int way = make_way(operation, before)) {
      if (origin.before == nowhere) return way;
      refusal = way, option = origin.option, before = origin.before;
    }
    link(operation, option, before);
    if (!refusal) moves_[move_count_++] = origin;
    return refusal;
  }

  // Adds a move to the change that takes the operation off its machine.
  FJSP_INLINE void lift(int operation) {
    const Node& lifted = node[operation];
    moves_[move_count_++] = {operation, lifted.option, lifted.prev, lifted.next};
    unlink(operation);
  }

  // Times one operation ahead of the rest. Its successors are brought up to date by `retime`.
  FJSP_INLINE void retime_alone(int operation) {
    retimed_[retimed_count_++] = {operation, node[operation].timing};
    node[operation].timing = timed(operation);
  }

  // Brings the times and the totals up to date with the change's moves. It may give up once the sum
  // has passed `hopeless`; the change must then be undone.
  FJSP_CALLED void retime(Long hopeless = kMaxLong) {
    const int logged = retimed_count_;
    sweeps_ ? sweep() : spread(hopeless);
    timed_moves_ = move_count_;
    work += (retimed_count_ - logged) / (sweeps_ ? 3 : 1);
  }

  template <class Holds>
  FJSP_INLINE bool all_retimed(Holds holds) const {
    return all_of(team, retimed_count_, [&](int k) { return holds(retimed_[k].operation); });
  }

  FJSP_INLINE void keep() { timed_moves_ = move_count_ = retimed_count_ = 0, kept_ = totals; }

  FJSP_CALLED void undo() {
    while (move_count_ > 0) {
      const Origin& origin = moves_[--move_count_];
      if (node[origin.operation].prev != nowhere) unlink(origin.operation);
      if (origin.before == nowhere) continue;
      make_way(origin.operation, origin.before);
      link(origin.operation, origin.option, origin.before);
    }
    const Retimed* const log = retimed_;
    const int count = retimed_count_;
    for (int k = count - 1; k >= 0; --k) node[log[k].operation].timing = log[k].timing;
    if (sweeps_ && count > 0) add_up();
    for (int k = sweeps_ ? count : 0; k < count; ++k) {
      if (const int job = node[log[k].operation].final_of; job >= 0) job_end[job] = end_of(job);
    }
    timed_moves_ = retimed_count_ = 0;
    totals = kept_;
  }

  FJSP_INLINE Timing timed(int operation) const {
    const Node& its = node[operation];
    return when(tables, node[its.prev].timing, job_ready(operation), its.demand);
  }

  FJSP_INLINE Long cost(int job, int end) const {
    const Job& its = tables.jobs()[job];
    return its.weight * larger<Long>(0, Long{end} - its.due);
  }

  // Tells the caller that the candidate has no schedule. The reason is kInvalid or kHalted.
  FJSP_INLINE void publish_nothing(int candidate, int reason) const {
    give_no_schedule(batch, candidate, reason);
  }

 private:
  struct Origin {
    int operation, option, before, after;
  };
  struct Retimed {
    int operation;
    Timing timing;
  };

  Ranks stale_;
  Origin* moves_;
  Retimed* retimed_;
  int timed_moves_ = 0, move_count_ = 0, retimed_count_ = 0;
  Totals kept_{};
  bool sweeps_ = false;

  // In a small shop without breaks, timing an operation costs less than asking if it needs it.
  FJSP_INLINE void sweep() {
    int first = operation_count;
    for (int k = timed_moves_; k < move_count_; ++k) {
      first = smaller(first, smaller(node[moves_[k].operation].rank, node[moves_[k].after].rank));
    }
    Node* const nodes = node;
    const int* const ranked = order;
    Retimed* log = retimed_ + retimed_count_;
    for (int rank = first, past = operation_count; rank < past; ++rank) {
      const int operation = ranked[rank];
      Node& its = nodes[operation];
      *log++ = {operation, its.timing};
      its.timing = when_unbroken(nodes[its.prev].timing, job_ready(operation), its.demand);
    }
    retimed_count_ += operation_count - first;
    add_up();
  }

  FJSP_INLINE void spread(Long hopeless) {
    const auto touch = [&](int i) { stale_.add(node[i].rank); };
    bool last_end_fell = false;
    for (int k = timed_moves_; k < move_count_; ++k) {
      const int moved = moves_[k].operation;
      touch(moved), touch(node[moved].next), touch(moves_[k].after), successors(moved, touch);
      if (node[moved].final_of >= 0) last_end_fell |= end_job(node[moved].final_of);
    }
    stale_.drain([&](int rank) {
      if (rank == no_rank || totals.sum > hopeless) return;
      const int operation = order[rank];
      Node& its = node[operation];
      const Timing was = its.timing;
      retimed_[retimed_count_++] = {operation, was};
      its.timing = timed(operation);
      if (its.timing.end == was.end) return;
      touch(its.next), successors(operation, touch);
      if (its.final_of >= 0) last_end_fell |= end_job(its.final_of);
    });
    if (last_end_fell) totals.makespan = last_end();
  }

  FJSP_INLINE void add_up() {
    Totals total{};
    for (int job = 0; job < batch.jobs; ++job) {
      const int end = job_end[job] = end_of(job);
      total.sum += cost(job, end), total.makespan = larger(total.makespan, end);
    }
    totals = total;
  }

  FJSP_INLINE int end_of(int job) const {
    int end = 0;
    for (int i = tables.jobs()[job].first_final; i < tables.jobs()[job + 1].first_final; ++i) {
      end = larger(end, node[tables.finals()[i]].timing.end);
    }
    return end;
  }

  FJSP_INLINE int last_end() const {
    int end = 0;
    for (int job = 0; job < batch.jobs; ++job) end = larger(end, job_end[job]);
    return end;
  }

  // Updates a job's end and the totals. It gives true if the job was the last to end, since the
  // makespan may then have fallen.
  FJSP_INLINE bool end_job(int job) {
    const int was = job_end[job], end = job_end[job] = end_of(job);
    const bool was_last = was == totals.makespan;
    totals.sum += cost(job, end) - cost(job, was);
    totals.makespan = larger(totals.makespan, end);
    return was_last;
  }
};

}  // namespace fjsp::rules
