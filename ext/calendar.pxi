# The start hours of a record, in stretches that share a segment and a calendar month.

cdef struct Stretch:
    int64_t first  # the first start
    int64_t last  # the last start, a whole number of hours later
    int64_t segment_end
    int month  # 0 for January


@cython.final
cdef class Calendar:
    """`month_ends` are the ends of the months from `first_month` (1 to 12), which holds time 0."""

    cdef Stretch* stretches
    cdef Py_ssize_t count
    cdef int64_t starts[12]

    def __cinit__(self, WindowSet segments not None, month_ends, int first_month):
        cdef const int64_t[::1] ends = integers(month_ends, "the ends of months")
        cdef Py_ssize_t index, month = 0
        cdef Interval segment
        cdef int64_t first
        if not 1 <= first_month <= 12:
            raise InputError(f"a month is a number from 1 to 12, not {first_month}")
        self.stretches = <Stretch*> allocate(
            segments.intervals.count + ends.shape[0], sizeof(Stretch)
        )
        for index in range(segments.intervals.count):
            segment = segments.intervals.items[index]
            first = hours_up(max(segment.start, 0)) * HOUR
            while first < segment.end:
                while month < ends.shape[0] and ends[month] <= first:
                    month += 1
                if month == ends.shape[0]:
                    raise InputError("the calendar ends before the record does")
                first = self.add(first, ends[month], segment.end, (first_month - 1 + month) % 12)

    def __dealloc__(self):
        free(self.stretches)

    cdef int64_t add(self, int64_t first, int64_t month_end, int64_t segment_end, int month):
        """Add the stretch that begins at `first`, and give the start that follows it."""
        cdef int64_t following = hours_up(min(month_end, segment_end)) * HOUR
        self.stretches[self.count] = Stretch(first, following - HOUR, segment_end, month)
        self.count += 1
        self.starts[month] += (following - first) // HOUR
        return following
