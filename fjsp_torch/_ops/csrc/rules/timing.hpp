// When a machine can run an operation. All kernels for rules ask this, and those in ../list/ then
// look for its operators.
#pragma once

#include "tables.hpp"

namespace fjsp::rules {

struct Timing {
  int job_ready;      // its release, and its predecessors' ends and lags
  int machine_ready;  // the end of its changeover, if that begins as soon as the machine is free
  int start, end;
  int span, worked;  // on a machine with breaks: a span no later than its end, and the work by then

  FJSP_INLINE int ready() const { return larger(job_ready, machine_ready); }
  FJSP_INLINE bool waits_for_machine() const { return machine_ready > job_ready; }
};

// What an operation asks of a machine, given the one before it there.
struct Demand {
  int changeover, duration;
  bool has_breaks, pauses;
  bool keeps_apart;  // it must start a tick after the one before, or they would seem to swap places
};

// Moves along one machine's calendar, forwards only.
class Cursor {
 public:
  FJSP_INLINE Cursor(const Span* spans, int span) : spans_(spans), span_(span) {}

  FJSP_INLINE int span() const { return span_; }
  FJSP_INLINE int closes() const { return spans_[span_].closes; }

  FJSP_INLINE int worked_by(int time) {
    while (closes() <= time) ++span_;
    return spans_[span_].worked_before + larger(0, time - spans_[span_].opens);
  }

  // The first moment by which the machine has worked so long.
  FJSP_INLINE int when_worked(int worked) {
    while (spans_[span_ + 1].worked_before < worked) ++span_;
    return spans_[span_].opens + (worked - spans_[span_].worked_before);
  }

 private:
  const Span* spans_;
  int span_;
};

FJSP_INLINE Timing when_unbroken(const Timing& before, int job_ready, const Demand& demand) {
  const int machine_ready = before.end + (demand.changeover | demand.keeps_apart);
  const int start = larger(job_ready, machine_ready);
  return {job_ready, machine_ready, start, start + demand.duration, 0, 0};
}

FJSP_INLINE Timing when(const Tables& tables, const Timing& before, int job_ready,
                        const Demand& demand) {
  if (!demand.has_breaks) return when_unbroken(before, job_ready, demand);
  Cursor cursor(tables.spans(), before.span);
  const int machine_ready = demand.changeover
                                ? cursor.when_worked(before.worked + demand.changeover)
                                : before.end + demand.keeps_apart;
  int start = larger(job_ready, machine_ready), worked = cursor.worked_by(start), end = start;
  if (demand.duration > 0) {
    while ((start = cursor.when_worked(worked + 1) - 1) > cursor.closes() - demand.duration &&
           !demand.pauses) {
      worked += cursor.closes() - start;
    }
    end = cursor.when_worked(worked += demand.duration);
  }
  return {job_ready, machine_ready, start, end, cursor.span(), worked};
}

}  // namespace fjsp::rules
