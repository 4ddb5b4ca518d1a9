// Takes a few jobs off their machines and finds the best way to put each back, by branch and bound.
//
// Where waits are short, moving one operation nearly always misses a wait, so whole jobs must move.
// The search sees only durations, arcs and machines. What it finds is timed like any other move.
#pragma once

#include "jobs.hpp"

namespace fjsp::list {

class Insertion : public JobMoves {
 public:
  FJSP_INLINE Insertion(const Batch& batch, Arena& arena)
      : JobMoves(batch, arena),
        room_(graph.is_small() ? graph.nowhere + 1 : 0),
        link_(arena.records<Link>(room_)),
        queue_(arena.records<int>(room_)),
        trail_(arena.records<Raised>(kTrail * room_)),
        level_(arena.records<Level>(room_)) {}

  // Rebuilds the operation's job and a few random others. The shop must be small.
  FJSP_CALLED bool rebuild(int operation, Long allowance) {
    int jobs[kMostJobs] = {graph.operations[operation].job}, count = 1;
    for (int wanted = 1 + dice.below(kMostJobs); wanted > 1; --wanted) {
      const int job = jobs[count] = dice.below(graph.batch.jobs);
      bool is_new = true;
      for (int k = 0; k < count; ++k) is_new &= jobs[k] != job;
      count += is_new;
    }
    by_sum_ = graph.goal == Goal::kSum;
    const Long ticks = allowance / kTick, weight = graph.tables.header().mean_weight;
    const Long limit = by_sum_ ? graph.cost.sum + ticks * weight : graph.cost.makespan + ticks;
    const bool is_free = graph.cost.missed > 0;
    limit_ = kMaxLong;
    if (!lift(jobs, count)) return false;
    for (int k = 0; k < count; ++k) {
      if (!put_back(jobs[k], is_free ? kMaxLong : limit, k == 0 && dice.one_in(4))) return false;
    }
    write_list();
    return true;
  }

 private:
  static constexpr int kMostJobs = 8, kTrail = 32, kMostBranches = 2000;

  struct Link {
    int head, ticks;
    int tail;        // from its start to the end, at least
    int prev, next;  // on its machine, or -1 while it is on none
    bool is_queued;
  };
  struct Raised {
    int operation, head;
  };
  struct Level {
    int before, best_before;  // the node that the level's operation follows
    int trail;
    Long value;
  };

  int room_;
  Link* link_;  // [nodes]
  int* queue_;
  Raised* trail_;
  Level* level_;  // one for each operation of the job
  int trail_top_ = 0, queued_ = 0, queue_first_ = 0;
  Long value_ = 0, limit_ = 0;  // the least that the objective can still be, and the most allowed
  bool by_sum_ = false;

  FJSP_INLINE bool has_queue(int i) const { return graph.node[i].machine != graph.nowhere; }

  FJSP_INLINE void attach(int i, int before) {
    const int after = link_[before].next;
    link_[i].prev = before, link_[i].next = after, link_[before].next = link_[after].prev = i;
  }

  FJSP_INLINE void detach(int i) {
    link_[link_[i].prev].next = link_[i].next, link_[link_[i].next].prev = link_[i].prev;
    link_[i].prev = link_[i].next = -1;
  }

  // Gives the least time from the start of one node to that of the next on its machine.
  FJSP_INLINE int distance(int before, int after) const {
    const Node &one = graph.node[before], &other = graph.node[after];
    if (!graph.machines[other.machine - graph.operation_count].changes_over)
      return link_[before].ticks;
    return link_[before].ticks +
           graph.tables.changeover(other.machine - graph.operation_count, one.option, other.option);
  }

  // Finds the heads and tails of the schedule without the jobs. It gives false if no times can keep
  // that schedule's longest waits.
  FJSP_INLINE bool lift(const int* jobs, int count) {
    for (int m = graph.operation_count; m <= graph.nowhere; ++m)
      link_[m] = {graph.node[m].end, 0, 0, m, m, false};
    value_ = queued_ = queue_first_ = 0;
    for (int rank = 0; rank < graph.operation_count; ++rank) {
      const int i = graph.order[rank], job = graph.operations[i].job,
                machine = graph.node[i].machine;
      link_[i] = {graph.operations[i].earliest, graph.node[i].ticks, 0, -1, -1, true};
      queue_[queued_++] = i, value_ += by_sum_ ? cost_of(i) : 0;
      bool stays = has_queue(i);
      for (int k = 0; k < count; ++k) stays &= jobs[k] != job;
      if (stays) attach(i, link_[machine].prev);
      if (link_[i].prev == machine)
        link_[i].head = larger(link_[i].head, link_[machine].head + distance(machine, i));
    }
    for (int rank = graph.operation_count - 1; rank >= 0; --rank) {
      const int i = graph.order[rank];
      Link& its = link_[i];
      int onward = its.next < 0 ? 0 : link_[its.next].tail;
      graph.successors(i, [&](int later) {
        onward = larger(onward, graph.operations[i].lag + link_[later].tail);
      });
      its.tail = its.ticks + onward;
      if (!by_sum_) value_ = larger<Long>(value_, Long{its.head} + its.tail);
    }
    trail_top_ = 0;
    return spread(-1);
  }

  FJSP_INLINE Long cost_of(int i) const {
    const int job = graph.operations[i].final_of;
    return job < 0 ? 0 : graph.lateness_cost(job, link_[i].head + link_[i].ticks);
  }

  // Raises an operation's head. It gives false if the limit is passed, or if the operation is the
  // `source` of the new arc, which has then closed a cycle.
  FJSP_INLINE bool raise(int i, int head, int source) {
    Link& its = link_[i];
    if (head <= its.head) return true;
    if (i == source || trail_top_ == kTrail * room_ || head > kMaxTicks) return false;
    trail_[trail_top_++] = {i, its.head};
    if (by_sum_) value_ -= cost_of(i);
    its.head = head;
    value_ = by_sum_ ? value_ + cost_of(i) : larger<Long>(value_, Long{head} + its.tail);
    if (!its.is_queued) its.is_queued = true, queue_[wrapped(queue_first_ + queued_++)] = i;
    return value_ <= limit_;
  }

  FJSP_INLINE int wrapped(int place) const { return place < room_ ? place : place - room_; }

  // Passes the raised heads on: forwards along all arcs, and backwards along the longest waits.
  FJSP_CALLED bool spread(int source, bool holds = true) {
    for (; queued_ > 0; --queued_, queue_first_ = wrapped(queue_first_ + 1)) {
      const int i = queue_[queue_first_];
      Link& its = link_[i];
      its.is_queued = false;
      if (!holds) continue;
      ++graph.effort;
      graph.predecessors(i, [&](int earlier) {
        const int wait = graph.operations[earlier].max_wait;
        if (wait != kNever) holds &= raise(earlier, its.head - wait - link_[earlier].ticks, source);
      });
      graph.successors(i, [&](int later) {
        holds &= raise(later, its.head + its.ticks + graph.operations[i].lag, source);
      });
      if (its.next >= 0 && its.next < graph.operation_count)
        holds &= raise(its.next, its.head + distance(i, its.next), source);
    }
    return holds;
  }

  FJSP_INLINE bool insert(int i, int before) {
    if (!has_queue(i)) return true;
    const int after = link_[before].next;
    if (!spread(before, raise(i, link_[before].head + distance(before, i), before))) return false;
    attach(i, before);
    return after >= graph.operation_count ||
           spread(i, raise(after, link_[i].head + distance(i, after), i));
  }

  FJSP_INLINE void take_back(int i, const Level& level) {
    if (link_[i].prev >= 0) detach(i);
    for (; trail_top_ > level.trail; --trail_top_) {
      link_[trail_[trail_top_ - 1].operation].head = trail_[trail_top_ - 1].head;
    }
    value_ = level.value;
  }

  // Tries every gap for each of the job's operations in turn, as far as the limit allows. With
  // `at_random`, it takes the first way that starts at some drawn time, and not the best.
  FJSP_CALLED bool put_back(int job, Long limit, bool at_random) {
    const int first = graph.batch.first_operation[job],
              count = graph.batch.first_operation[job + 1] - first;
    const int from = at_random ? dice.below(larger(1, graph.cost.makespan - link_[first].tail)) : 0;
    bool is_found = false;
    limit_ = limit, trail_top_ = 0, level_[0] = {-1, level_[0].best_before, 0, value_};
    for (int depth = 0, branches = 0; depth >= 0;) {
      const int i = first + depth, machine = graph.node[i].machine;
      Level& level = level_[depth];
      take_back(i, level);
      const bool is_first_try = level.before < 0;
      level.before = is_first_try ? machine : link_[level.before].next;
      const Link &before = link_[level.before], &after = link_[before.next];
      const Long head = larger(link_[i].head, before.head + before.ticks);
      const bool is_past = !is_first_try && level.before == machine;
      if (is_past || value_ > limit_ || (!by_sum_ && head + link_[i].tail > limit_) ||
          branches > kMostBranches || (is_found && at_random)) {
        --depth;
        continue;
      }
      if (!by_sum_ && head + link_[i].ticks + after.tail > limit_) continue;
      if (depth == 0 && before.next < graph.operation_count && after.head < from) continue;
      ++branches, graph.effort += 2;
      if (!insert(i, level.before)) continue;
      if (depth + 1 < count) {
        ++depth, level_[depth] = {-1, level_[depth].best_before, trail_top_, value_};
        continue;
      }
      for (int k = 0; k < count; ++k) level_[k].best_before = level_[k].before;
      is_found = true, limit_ = value_ - !dice.one_in(4);
    }
    limit_ = kMaxLong;
    for (int k = 0; is_found && k < count; ++k) is_found = insert(first + k, level_[k].best_before);
    return is_found;
  }

  FJSP_INLINE void write_list() {
    graph.sort_by([&](int i) { return link_[i].head; });
    // Putting operations off one by one would only come to the same.
    for (int i = 0; i < graph.operation_count; ++i) {
      if (graph.operations[i].max_wait != kNever)
        graph.presume_end(i, link_[i].head + link_[i].ticks);
    }
  }
};

}  // namespace fjsp::list
