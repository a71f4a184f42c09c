# Sorted half-open intervals of time.

cdef struct Interval:
    int64_t start
    int64_t end


cdef struct Intervals:
    const Interval* items
    Py_ssize_t count


cdef inline Py_ssize_t first_reaching(
    Intervals intervals, Py_ssize_t low, int64_t time
) noexcept nogil:
    """The first interval from `low` on that ends at or after `time`, or their count.

    It is nearly always one of the next few, so the search widens before it bisects.
    """
    cdef Py_ssize_t stride = 1, high, middle
    cdef Py_ssize_t near = min(low + 6, intervals.count)
    while low < near:
        if intervals.items[low].end >= time:
            return low
        low += 1
    high = low
    while high < intervals.count and intervals.items[high].end < time:
        low = high + 1
        stride *= 4
        high = min(high + stride, intervals.count)
    while low < high:
        middle = low + (high - low) // 2
        if intervals.items[middle].end < time:
            low = middle + 1
        else:
            high = middle
    return low


@cython.final
cdef class WindowSet:
    """Checked intervals. They live in a `bytes`, which nothing can write to."""

    cdef readonly bytes packed
    cdef Intervals intervals

    def __cinit__(self, bytes packed not None):
        cdef Py_ssize_t index
        cdef Interval window
        self.packed = packed
        self.intervals.items = <const Interval*> PyBytes_AS_STRING(packed)
        self.intervals.count = len(packed) // sizeof(Interval)
        for index in range(self.intervals.count):
            window = self.intervals.items[index]
            if window.start < -LATEST or window.end > LATEST:
                raise InputError(f"window {index + 1} lies millions of years from the record")
            if window.end <= window.start:
                raise InputError(f"window {index + 1} must end after it starts")
            if index and window.start < self.intervals.items[index - 1].end:
                raise InputError(f"window {index + 1} starts before window {index} ends")


cdef WindowSet pack(const Interval* items, Py_ssize_t count):
    return WindowSet(PyBytes_FromStringAndSize(<const char*> items, count * sizeof(Interval)))


def windows_between(starts, ends):
    starts = vector(starts, np.int64, "the starts of windows")
    ends = vector(ends, np.int64, "the ends of windows")
    if len(starts) != len(ends):
        raise InputError(f"windows have {len(starts)} starts but {len(ends)} ends")
    return WindowSet(np.column_stack((starts, ends)).tobytes())


def windows_of_mask(mask):
    """Each run of true hours as one window."""
    cdef const uint8_t[::1] workable = flags(mask, "a mask of hours")
    cdef Py_ssize_t hours = workable.shape[0], hour = 0, count = 0
    cdef const uint8_t* stop
    cdef Interval* found = <Interval*> malloc((hours // 2 + 1) * sizeof(Interval))
    if found == NULL:
        raise MemoryError
    with nogil:
        while True:
            hour = next_true(workable, hour)
            if hour >= hours:
                break
            found[count].start = hour * HOUR
            stop = <const uint8_t*> memchr(&workable[hour + 1], 0, hours - hour - 1)
            hour = hours if stop == NULL else stop - &workable[0]
            found[count].end = hour * HOUR
            count += 1
            hour += 1
    try:
        return pack(found, count)
    finally:
        free(found)


cdef inline Py_ssize_t next_true(const uint8_t[::1] mask, Py_ssize_t hour) noexcept nogil:
    cdef int64_t eight_hours = 0
    while hour + 8 <= mask.shape[0]:
        memcpy(&eight_hours, &mask[hour], 8)
        if eight_hours:
            break
        hour += 8
    while hour < mask.shape[0] and not mask[hour]:
        hour += 1
    return hour


def intersect(WindowSet first not None, WindowSet second not None):
    """The times in both. Windows that touch in either stay apart."""
    cdef Intervals a = first.intervals, b = second.intervals
    cdef Py_ssize_t i = 0, j = 0, count = 0
    cdef Interval* found = <Interval*> allocate(a.count + b.count, sizeof(Interval))
    with nogil:
        while i < a.count and j < b.count:
            found[count].start = max(a.items[i].start, b.items[j].start)
            found[count].end = min(a.items[i].end, b.items[j].end)
            count += found[count].start < found[count].end
            if a.items[i].end < b.items[j].end:
                i += 1
            else:
                j += 1
    try:
        return pack(found, count)
    finally:
        free(found)
