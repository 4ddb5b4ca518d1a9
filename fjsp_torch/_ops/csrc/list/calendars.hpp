// Looks up working time at any moment, for machines and operators alike.
#pragma once

#include "../rules/timing.hpp"

namespace fjsp::list {

using namespace rules;

// This is `condition ? one : other` without a branch, for a condition that the processor cannot
// predict.
FJSP_INLINE int pick(bool condition, int one, int other) {
  return other ^ ((one ^ other) & -int{condition});
}

// An interval holds its start but not its end.
struct Interval {
  int start, end;
};

// Each calendar remembers the span that was last asked for, as the next is seldom far from it.
class Calendars {
 public:
  FJSP_INLINE Calendars(const Batch& batch, Arena& arena)
      : tables_(batch),
        count_(batch.machines + batch.resources),
        recent_(arena.records<int>(count_)) {}

  FJSP_INLINE void reset() {
    for (int calendar = 0; calendar < count_; ++calendar) recent_[calendar] = -1;
    spans_ = tables_.spans();
  }

  // The first span of a machine or a person that closes after `time`.
  template <class Resource>
  FJSP_INLINE int span_at(const Resource& resource, int time) {
    int span = larger(recent_[resource.calendar], resource.first_span);
    while (spans_[span].closes <= time) ++span;
    while (span > resource.first_span && spans_[span - 1].closes > time) --span;
    return recent_[resource.calendar] = span;
  }

  // The first interval from `time` on in which both work.
  FJSP_INLINE Interval shared(const Machine& machine, const Person& person, int time) {
    const Span *one = spans_ + span_at(machine, time), *other = spans_ + span_at(person, time);
    while (true) {
      time = larger(time, larger(one->opens, other->opens));
      const int closes = smaller(one->closes, other->closes);
      if (time < closes) return {time, closes};
      one += one->closes <= time, other += other->closes <= time;
    }
  }

  // Gives `time`, or the end of the break if it falls in one.
  template <class Resource>
  FJSP_INLINE int resumes(const Resource& resource, int time) {
    return larger(time, spans_[span_at(resource, time)].opens);
  }

  // Describes a machine that is free from `time`, in the form that `when` takes.
  FJSP_INLINE Timing free_from(const Machine& machine, int time) {
    Cursor cursor(spans_, span_at(machine, time));
    const int worked = cursor.worked_by(time);
    return {0, 0, time, time, cursor.span(), worked};
  }

  // Gives the time by which a machine that waits for nobody has done so much work from `time` on.
  FJSP_INLINE int finish(const Machine& machine, int time, int work) {
    if (work == 0 || !machine.has_breaks) return time + work;
    Cursor cursor(spans_, span_at(machine, time));
    return cursor.when_worked(cursor.worked_by(time) + work);
  }

 private:
  const Tables tables_;
  const Span* spans_ = nullptr;
  int count_;
  int* recent_;  // [calendars]
};

}  // namespace fjsp::list
