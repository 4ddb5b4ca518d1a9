// The sequences with their times and cost. A change is timed only as far as it spreads, and can be
// taken back.
#pragma once

#include "sequences.hpp"

namespace fjsp::rules {

// The weighted sum over the jobs, which is 0 if the objective is the makespan; then the makespan.
struct Standing {
  Long sum;
  int makespan;

  FJSP_INLINE bool operator<(const Standing& other) const {
    return sum < other.sum || (sum == other.sum && makespan < other.makespan);
  }
};

class Network : public Sequences {
 public:
  static constexpr int kMostMoves = 64;  // in one change

  int* job_end;  // [jobs]
  Standing standing{};
  Long work = 0;  // operations timed, roughly

  FJSP_INLINE Network(const Batch& given, Arena& arena)
      : Sequences(given, arena),
        job_end(arena.records<int>(given.jobs)),
        stale_(arena.records<unsigned>(none / 32 + 1)),
        moves_(arena.records<Origin>(kMostMoves)),
        retimed_(arena.records<Retimed>(none)) {}

  // Lines each machine's operations up as they come in `given`, but for `left_out`.
  FJSP_CALLED bool sequence_machines(const int* given, int left_out = -1) {
    if (!arrange(given)) return false;
    clear_machines();
    for (int r = 0; r < none; ++r) {
      const Node& next = node[order[r]];
      if (order[r] != left_out) link(order[r], next.option, node[none + next.machine].prev);
    }
    time_all();
    return true;
  }

  FJSP_CALLED void time_all() {
    for (int r = 0; r < none; ++r) node[order[r]].timing = timed(order[r]);
    for (int word = 0; word <= none / 32; ++word) stale_[word] = 0;
    standing.sum = 0;
    for (int job = 0; job < batch.jobs; ++job) standing.sum += cost(job, job_end[job] = end_of(job));
    standing.makespan = last_end();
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

  FJSP_INLINE int moves() const { return move_count_; }

  // Brings the times and the standing up to date with the change's moves. Once for a change.
  FJSP_CALLED void retime() {
    int first = none, last = 0;
    const auto touch = [&](int i, bool really) {
      const int rank = node[i].rank;
      stale_[rank / 32] |= unsigned{really} << rank % 32;
      last = larger(last, is_operation(i) ? rank : 0);
    };
    for (int k = 0; k < move_count_; ++k) {
      const int moved = moves_[k].operation;
      touch(moved, true), touch(node[moved].next, true), touch(moves_[k].after, true);
      first = smaller(first, smaller(node[moved].rank, node[moves_[k].after].rank));
    }
    bool last_end_fell = false;
    for (int word = first / 32; word <= last / 32; ++word) {
      while (stale_[word]) {
        const int rank = 32 * word + lowest_bit(stale_[word]);
        stale_[word] &= stale_[word] - 1;
        if (rank == none) break;
        const int operation = order[rank];
        Node& due = node[operation];
        const Timing was = due.timing;
        retimed_[retimed_count_++] = {operation, was};
        due.timing = timed(operation);
        if (due.timing.end == was.end) continue;
        touch(due.next, true), successors(operation, [&](int i) { touch(i, true); });
        if (due.final_of >= 0) last_end_fell |= end_job(due.final_of);
      }
    }
    if (last_end_fell) standing.makespan = last_end();
    work += retimed_count_;
  }

  FJSP_INLINE void keep() { move_count_ = retimed_count_ = 0, kept_ = standing; }

  FJSP_CALLED void undo() {
    while (move_count_ > 0) {
      const Origin& origin = moves_[--move_count_];
      unlink(origin.operation), make_way(origin.operation, origin.before);
      link(origin.operation, origin.option, origin.before);
    }
    while (retimed_count_ > 0) {
      const Retimed& was = retimed_[--retimed_count_];
      node[was.operation].timing = was.timing;
      if (const int job = node[was.operation].final_of; job >= 0) job_end[job] = end_of(job);
    }
    standing = kept_;
  }

  FJSP_INLINE Timing timed(int operation) const {
    const Node& its = node[operation];
    return when(tables, node[its.prev].timing, job_ready(operation), its.demand);
  }

  FJSP_INLINE Long cost(int job, int end) const {
    const Job& its = tables.jobs()[job];
    return its.weight * larger<Long>(0, Long{end} - its.due);
  }

  // The result of a candidate with no schedule: kInvalid or kHalted.
  FJSP_CALLED void publish_nothing(int candidate, int reason) const {
    const Long row = static_cast<Long>(candidate) * none;
    for (Long i = row; i < row + none; ++i) {
      batch.start[i] = batch.tail[i] = 0;
      batch.new_assignment[i] = batch.assignment[i];
    }
    batch.makespan[candidate] = reason, batch.cost[candidate] = kNoCost;
  }

 private:
  static constexpr Long kNoCost = Long{1} << 58;  // above any cost: see limits.py

  struct Origin {
    int operation, option, before, after;
  };
  struct Retimed {
    int operation;
    Timing timing;
  };

  unsigned* stale_;  // a bit for each rank
  Origin* moves_;
  Retimed* retimed_;
  int move_count_ = 0, retimed_count_ = 0;
  Standing kept_{};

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

  // True if the job was the last to end, so that the makespan may have fallen.
  FJSP_INLINE bool end_job(int job) {
    const int was = job_end[job], end = job_end[job] = end_of(job);
    const bool was_last = was == standing.makespan;
    standing.sum += cost(job, end) - cost(job, was);
    standing.makespan = larger(standing.makespan, end);
    return was_last;
  }
};

}  // namespace fjsp::rules
