// Builds a schedule as a shop floor would: a free machine takes the most pressing waiting work.
#pragma once

#include "events.hpp"
#include "pins.hpp"
#include "queues.hpp"

namespace fjsp::list {

class Dispatch : public Queues {
 public:
  FJSP_INLINE Dispatch(const Solo&, const Batch& batch, Scratch& scratch)
      : Queues(batch, scratch.hot),
        halt_(batch),
        events_(graph.nowhere + batch.options, scratch.hot),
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
      } else if (event.time ==
                 queues_[event.node - graph.operation_count].wakes_at) {  // or it woke sooner
        feed(event.node - graph.operation_count, event);
      }
    }
    graph.finish(), graph.keep(), graph.find_slack(), graph.publish(candidate);
  }

 private:
  static constexpr int kMostTries = 4;  // of operations that turn out to lack an operator or a tool
  static constexpr Long kNoBid = -kMaxLong;

  Halt halt_;
  int now_ = 0;
  Events events_;
  int* awaited_;  // [operations], its predecessors that have not started
  Pins pins_;

  // Whether an operation can be held up by anything but its own machine and job.
  FJSP_INLINE bool is_contested() const { return graph.batch.resources > 0 || pins_.any(); }

  FJSP_INLINE void begin() {
    for (int i = 0; i < graph.operation_count; ++i) graph.order[i] = i;
    graph.clear(), events_.clear(), empty_queues();
    for (int i = 0; i < graph.operation_count; ++i) {
      const Operation* links = graph.operations + i;
      awaited_[i] = links[1].first_predecessor - links[0].first_predecessor;
      if (awaited_[i] == 0) events_.add({graph.job_ready(i), i, kNoBid});
    }
    pins_.line_up();
  }

  FJSP_INLINE void arrive(int operation, int now) {
    const Batch& batch = graph.batch;
    graph.node[operation].job_ready = now;
    const int bias = policy_.bias[operation] == kByArrival ? now : policy_.bias[operation];
    for (int option = batch.first_option[operation]; option < batch.first_option[operation + 1];
         ++option) {
      if (!graph.allows(operation, option)) continue;
      const int machine = batch.option_machine[option];
      Queue& queue = queues_[machine];
      waiting_[queue.first + queue.count++] = {operation, option, bias, policy_.due[operation], 0};
      if (queue.is_idle) queue.is_idle = false, wake(machine, now, kNoBid);
    }
  }

  FJSP_INLINE void wake(int machine, int time, Long bid) {
    queues_[machine].wakes_at = time, events_.add({time, graph.operation_count + machine, bid});
  }

  // A machine chooses only when it can work, so that it sees all that arrives in a break. Where
  // machines compete for operators or tools, each first bids with the score of its choice.
  FJSP_INLINE void feed(int machine, const Event& event) {
    const int now = now_ = event.time;
    int next = graph.roster.calendars.resumes(graph.machines[machine], larger(now, free(machine)));
    Queue& queue = queues_[machine];
    queue.wakes_at = -1, queue.is_idle = false;
    if (next == now && queue.usual >= 0 && queue.count > 0) next = operator_from(queue.usual, now);
    for (int tries = 0; next == now; ++tries) {
      int soonest = kMaxInt;
      const Choice choice = most_pressing(machine, now, soonest);
      if (!choice.waiting) {
        queue.is_idle = queue.count == 0 || soonest < kMaxInt;
        if (queue.count == 0) return;
        if (queue.is_idle) next = soonest;
        break;
      }
      if (is_contested()) {
        const Event bid{now, event.node, choice.score};
        if (event.bid < choice.score && events_.has_before(bid)) return wake(machine, now, bid.bid);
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
    wake(machine, next, kNoBid);
  }

  // Gives the times that the operation would get if it came next. `begins` is set to when it would
  // first need an operator or a tool, or to the time of a pin that it must let pass.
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

  // Gives the time at which someone of the option's crew is next free to work on its machine.
  FJSP_INLINE int operator_from(int option, int now) {
    const Option& its = graph.options[option];
    if (its.first_member == its.past_member || its.attended == 0) return now;
    const Attendants crew{its.first_member, its.past_member, -1};
    return graph.roster.find(graph.machines[its.machine], crew, now, 1, true).start;
  }

  // Chooses the option on which the operation ends soonest. A changeover, and a wait that holds the
  // machine, count as lost time.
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
      const Machine& machine = graph.machines[its.machine];
      if (kTick * graph.roster.calendars.finish(machine, ready, its.ticks) + price >= least)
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
};

}  // namespace fjsp::list
