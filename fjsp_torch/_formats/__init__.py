"""Files in and out: instance readers and writers, stored schedules, the benchmark catalogue."""
