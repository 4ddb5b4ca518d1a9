// Builds a schedule as a shop floor would: a free machine takes the most pressing waiting work.
#pragma once

#include "events.hpp"
#include "pins.hpp"

namespace fjsp::list {

// A candidate's policy. A machine takes the operation with the least
//   bias + max(due, now) + (impatience * the wait for its start + thrift * its penalty) / 16.
struct Policy {
  const int *bias = nullptr, *due = nullptr;  // [operations]
  Long impatience = 0, thrift = 0;

  Policy() = default;
  FJSP_INLINE Policy(const int* row, int operations)
      : bias(row),
        due(row + operations),
        impatience(row[2 * operations]),
        thrift(row[2 * operations + 1]) {}
};

class Dispatch {
 public:
  Survey graph;

  FJSP_INLINE Dispatch(const Solo&, const Batch& batch, Scratch& scratch)
      : graph(batch, scratch.hot),
        halt_(batch),
        events_(graph.nowhere, scratch.hot),
        queues_(scratch.hot.records<Queue>(batch.machines)),
        waiting_(scratch.hot.records<Waiting>(batch.options)),
        awaited_(scratch.hot.records<int>(batch.operations)),
        pins_(graph, scratch.hot) {}

  FJSP_INLINE void run(int candidate) {
    const Batch& batch = graph.batch;
    if (halt_.raised(graph.team)) return graph.publish_nothing(candidate, kHalted);
    policy_ = {batch.policy + candidate * (2LL * batch.operations + 2), batch.operations};
    begin();
    while (events_.any()) {
      const Event event = events_.take_first();
      if (graph.is_operation(event.node)) {
        arrive(event.node, event.time);
      } else {
        feed(event.node - graph.none, event);
      }
    }
    graph.finish(), graph.keep(), graph.survey(), graph.publish(candidate);
  }

 private:
  static constexpr int kSight = 256;    // of a longer queue, a machine sees a part at a time
  static constexpr int kMostTries = 4;  // of operations that turn out to lack an operator or a tool
  static constexpr Long kNoBid = -kMaxLong;

  struct Waiting {
    int operation, option, bias, due;
    int stalled_until;  // it cannot start before then, for want of an operator or a tool
  };
  struct Queue {
    int first, count, seen;
    int usual;  // one of its options, if all of them need the same crew; or else -1
    bool is_idle;
  };
  struct Choice {
    Waiting* waiting;
    Long score;
  };

  Halt halt_;
  int now_ = 0;
  Events events_;
  Policy policy_;
  Queue* queues_;     // [machines]
  Waiting* waiting_;  // [options]
  int* awaited_;      // [operations], its predecessors that have not started
  Pins pins_;

  FJSP_INLINE bool has_started(int operation) const {
    return graph.node[operation].rank < graph.cursor;
  }

  // Whether an operation can be held up by anything but its own machine and job.
  FJSP_INLINE bool is_contested() const { return graph.batch.resources > 0 || pins_.any(); }

  FJSP_INLINE void begin() {
    const Batch& batch = graph.batch;
    for (int i = 0; i < graph.none; ++i) graph.order[i] = i;
    graph.clear(), events_.clear();
    for (int m = 0; m < batch.machines; ++m) queues_[m] = {0, 0, 0, -1, true};
    for (int option = 0; option < batch.options; ++option) {
      const Option& its = graph.options[option];
      Queue& queue = queues_[its.machine];
      const bool is_usual =
          queue.usual >= 0 && graph.options[queue.usual].past_member == its.past_member;
      queue.usual = (queue.first++ == 0 || is_usual) && its.attended > 0 ? option : -1;
    }
    for (int m = 0, first = 0; m < batch.machines; ++m) {
      first += queues_[m].first, queues_[m].first = first - queues_[m].first;
    }
    for (int i = 0; i < graph.none; ++i) {
      const Operation* links = graph.operations + i;
      awaited_[i] = links[1].first_predecessor - links[0].first_predecessor;
      if (awaited_[i] == 0) events_.add({graph.job_ready(i), i, kNoBid});
    }
    pins_.line_up();
  }

  FJSP_INLINE void arrive(int operation, int now) {
    const Batch& batch = graph.batch;
    graph.node[operation].job_ready = now;
    for (int option = batch.first_option[operation]; option < batch.first_option[operation + 1];
         ++option) {
      if (!graph.allows(operation, option)) continue;
      const int machine = batch.option_machine[option];
      Queue& queue = queues_[machine];
      waiting_[queue.first + queue.count++] = {operation, option, policy_.bias[operation],
                                               policy_.due[operation], 0};
      if (queue.is_idle) queue.is_idle = false, events_.add({now, graph.none + machine, kNoBid});
    }
  }

  // A machine chooses only when it can work, so that it sees all that arrives in a break. Where
  // machines compete for operators or tools, each first bids with the score of its choice.
  FJSP_INLINE void feed(int machine, const Event& event) {
    const int now = now_ = event.time;
    int next = graph.roster.calendars.resumes(graph.machines[machine], larger(now, free(machine)));
    Queue& queue = queues_[machine];
    if (next == now && queue.usual >= 0 && queue.count > 0) next = operator_from(queue.usual, now);
    for (int tries = 0; next == now; ++tries) {
      int soonest = kMaxInt;
      const Choice choice = most_pressing(machine, now, soonest);
      if (!choice.waiting) {
        if ((queue.is_idle = queue.count == 0)) return;
        if (soonest < kMaxInt) next = queue.count <= kSight ? soonest : now + 1;
        break;
      }
      if (is_contested()) {
        const Event bid{now, event.node, choice.score};
        if (event.bid < choice.score && events_.has_before(bid)) return events_.add(bid);
        int begins = 0;
        trial(choice.waiting->operation, choice.waiting->option, begins);
        if (begins > now) {
          choice.waiting->stalled_until = begins;
          if (tries >= kMostTries) next = smaller(begins, soonest);
          continue;
        }
      }
      start(choice.waiting->operation, best_option(choice.waiting->operation), now);
      next = larger(now, free(machine));
      break;
    }
    events_.add({next, event.node, kNoBid});
  }

  FJSP_INLINE int free(int machine) const { return graph.node[graph.last[machine]].end; }

  // Those that have started elsewhere leave the queue as they are seen. `soonest` is lowered to the
  // time at which one that is stalled may be looked at again.
  FJSP_INLINE Choice most_pressing(int machine, int now, int& soonest) {
    Queue& queue = queues_[machine];
    Waiting* waiting = waiting_ + queue.first;
    for (int looks = smaller(queue.count, kSight), k = queue.seen; looks > 0; --looks) {
      k = (k > 0 ? k : queue.count) - 1;
      if (has_started(waiting[k].operation)) waiting[k] = waiting[--queue.count];
    }
    Choice best{nullptr, kMaxLong};
    const Timing before = graph.roster.calendars.free_from(graph.machines[machine], free(machine));
    queue.seen = smaller(queue.seen, queue.count);
    for (int looks = smaller(queue.count, kSight); looks > 0; --looks) {
      queue.seen = (queue.seen > 0 ? queue.seen : queue.count) - 1;
      Waiting& seen = waiting[queue.seen];
      if (has_started(seen.operation)) continue;
      if (seen.stalled_until > now) {
        soonest = smaller(soonest, seen.stalled_until);
        continue;
      }
      Long score = kTick * (Long{seen.bias} + larger(seen.due, now)) + penalty(seen.option);
      if (graph.operations[seen.operation].pin_start != kNever) score = -kMaxLong / 2;
      if (score >= best.score) continue;
      const Demand demand = graph.demand(seen.operation, seen.option, graph.last[machine]);
      const int start =
          when(graph.tables, before, graph.node[seen.operation].job_ready, demand).start;
      score += policy_.impatience * larger(0, start - now);
      if (score < best.score) best = {&seen, score};
    }
    if (queue.count <= kSight) queue.seen = 0;
    return best;
  }

  // Makes an operation the next in the list. The rest of the list is in no order yet.
  FJSP_INLINE void call(int operation, int option, int attendant, int rank) {
    Node& called = graph.node[operation];
    graph.node[graph.order[called.rank] = graph.order[rank]].rank = called.rank;
    graph.order[called.rank = rank] = operation;
    called.option = option, called.attendant = attendant;
  }

  // Its times if it came next. `begins` is when it would first need an operator or a tool, or
  // the time of a pin that it must let pass.
  FJSP_CALLED Interval trial(int operation, int option, int& begins) {
    call(operation, option, kAnyone, graph.cursor);
    const int height = graph.roster.top;
    const Run run = graph.staffed(graph.next_run());
    const Interval times = graph.earliest(run, run.ready);
    begins = graph.roster.top > height ? times.start - run.demand.changeover : 0;
    begins = larger(larger(begins, run.ready), pins_.endangered(run, times, now_));
    graph.roster.seek(height);
    return times;
  }

  // When anyone of the option's crew is next free to work on its machine.
  FJSP_INLINE int operator_from(int option, int now) {
    const Option& its = graph.options[option];
    if (its.first_member == its.past_member || its.attended == 0) return now;
    const Attendants crew{its.first_member, its.past_member, -1};
    return graph.roster.find(graph.machines[its.machine], crew, now, 1, true).start;
  }

  // Where it ends soonest, with a changeover, and a wait that holds the machine, counted as lost.
  FJSP_CALLED int best_option(int operation) {
    const int* bounds = graph.batch.first_option + operation;
    Long least = kMaxLong;
    int chosen = bounds[0], begins = 0;
    for (int option = bounds[0]; option < bounds[1] && bounds[1] - bounds[0] > 1; ++option) {
      if (!graph.allows(operation, option)) continue;
      const Option& its = graph.options[option];
      const int changeover = graph.demand(operation, option, graph.last[its.machine]).changeover;
      const Long price = penalty(option) + policy_.thrift * changeover;
      const int ready = larger(graph.node[operation].job_ready, free(its.machine));
      if (kTick * graph.roster.calendars.finish(graph.machines[its.machine], ready, its.ticks) +
              price >=
          least)
        continue;
      const int end = trial(operation, option, begins).end;
      const Long score = kTick * (Long{end} + is_contested() * larger(0, begins - now_)) + price;
      if (score < least) least = score, chosen = option;
    }
    return chosen;
  }

  // A successor that may wait only so long is placed at once, so that nothing comes between them.
  FJSP_CALLED void start(int operation, int option, int now) {
    int* urgent = graph.spare;
    for (int count = 0;; option = best_option(operation = urgent[--count])) {
      const int first = graph.cursor;
      call(operation, option, kAnyone, first);
      const int past = graph.machine_of(operation).capacity ? fill_load(now) : first + 1;
      while (graph.cursor < past) graph.advance();
      for (int rank = first; rank < past; ++rank) {
        const bool is_urgent = graph.operations[graph.order[rank]].max_wait != kNever;
        graph.successors(graph.order[rank], [&](int i) {
          if (--awaited_[i] > 0) return;
          graph.node[i].job_ready = graph.job_ready(i);
          if (is_urgent) {
            urgent[count++] = i;
          } else {
            events_.add({larger(now, graph.node[i].job_ready), i, kNoBid});
          }
        });
      }
      if (count == 0) return;
    }
  }

  // The most pressing of those that wait join the next operation's load. It gives the rank after
  // it.
  FJSP_CALLED int fill_load(int now) {
    Run run = graph.next_run();
    const int machine = graph.option_of(run.leader).machine;
    const Queue& queue = queues_[machine];
    for (int room = graph.machines[machine].capacity - graph.operations[run.leader].size;;) {
      Choice best{nullptr, kMaxLong};
      for (int k = larger(0, queue.count - 4 * kSight); k < queue.count; ++k) {
        Waiting& seen = waiting_[queue.first + k];
        const Operation& asked = graph.operations[seen.operation];
        const Long score = Long{seen.bias} + larger(seen.due, now);
        if (graph.node[seen.operation].rank < run.past || score >= best.score) continue;
        if (asked.pin_start != kNever || !graph.has_tools_by(seen.operation, now)) continue;
        graph.node[seen.operation].option = seen.option;
        if (graph.may_join(run, seen.operation, room)) best = {&seen, score};
      }
      if (!best.waiting) return run.past;
      call(best.waiting->operation, best.waiting->option, kSameLoad, run.past++);
      room -= graph.operations[best.waiting->operation].size;
    }
  }

  FJSP_INLINE Long penalty(int option) const {
    return policy_.thrift * graph.batch.penalty[option] / kTick;
  }
};

}  // namespace fjsp::list
