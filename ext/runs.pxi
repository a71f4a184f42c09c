# Runs from given starts: one in full, or the finish and waits of many.

cdef int64_t write_schedule(Sweep* sweep, int64_t* activity_starts) noexcept nogil:
    """Write out the schedule just settled, and give its waiting on site."""
    cdef Py_ssize_t index
    cdef int64_t waiting_site = 0
    for index in range(sweep.count):
        activity_starts[index] = sweep.steps[index].at + sweep.steps[index].offset
        if sweep.steps[index].on_site:
            waiting_site += sweep.steps[index].at - sweep.steps[index - 1].at
    return waiting_site


cdef struct Run:
    int64_t start
    int64_t finish  # -1 if unfinished
    int64_t waiting_site


cdef Run run_once(
    Sweep* sweep, Intervals segments, int64_t start, int64_t* activity_starts
) noexcept nogil:
    cdef Run run = Run(start, -1, 0)
    if not 0 <= start < LATEST:
        return run
    cdef Py_ssize_t segment = first_reaching(segments, 0, start + 1)
    if segment == segments.count or start < segments.items[segment].start:
        return run
    sweep.segment_end = -FOREVER  # this start may be earlier than the sweep's last
    enter_segment(sweep, segments.items[segment].end)
    if settle(sweep, start, FOREVER):
        run.finish = sweep.at_end + sweep.net
        run.waiting_site = write_schedule(sweep, activity_starts)
    return run


cdef object describe(Run run, Path path, activity_starts):
    """(start, finish, waiting at port, waiting on site, activity starts), or None."""
    if run.finish < 0:
        return None
    cdef int64_t waiting = run.finish - run.start - path.net
    return run.start, run.finish, waiting - run.waiting_site, run.waiting_site, activity_starts


def schedule(Path path not None, WindowSet segments not None, start):
    if not 0 <= start < LATEST:
        return None
    cdef int64_t moment = start
    cdef Sweep sweep
    cdef Run run
    activity_starts = np.empty(path.count, np.int64)
    cdef int64_t[::1] written = activity_starts
    if not open_sweep(&sweep, path):
        raise MemoryError
    with nogil:
        run = run_once(&sweep, segments.intervals, moment, &written[0])
        free(sweep.steps)
    return describe(run, path, activity_starts)


cdef struct Batch:
    const int64_t* starts
    Py_ssize_t count
    int64_t* finish
    int64_t* waiting_port  # NULL if only the finishes are wanted
    int64_t* waiting_site
    int64_t* site_after  # scratch: for each step, the waiting on site after it has begun


cdef inline Py_ssize_t write_finishes(Sweep* sweep, Batch* batch, Py_ssize_t row) noexcept nogil:
    """Fill the rows that the schedule serves, and give the first that it does not."""
    cdef const int64_t* starts = batch.starts
    cdef int64_t* finish = batch.finish
    cdef Py_ssize_t count = batch.count
    cdef int64_t through = min(sweep.through, sweep.segment_end - 1)
    cdef int64_t at_end = sweep.at_end, net = sweep.net
    while row < count and starts[row] <= through:
        finish[row] = max(starts[row], at_end) + net
        row += 1
    return row


cdef void write_waits(Sweep* sweep, Batch* batch, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    """Split the waits of these rows. A later start uses up the path's first waits first."""
    cdef Step* steps = sweep.steps
    cdef Py_ssize_t index, row
    cdef int64_t start, site
    for index in range(min(sweep.moved, sweep.count - 1), 0, -1):
        site = steps[index].at - steps[index - 1].at if steps[index].on_site else 0
        batch.site_after[index - 1] = batch.site_after[index] + site
    index = 0
    for row in range(first, stop):
        start = batch.starts[row]
        while index < sweep.count and steps[index].at <= start:
            index += 1
        site = batch.site_after[index]
        if steps[index].on_site:
            site += steps[index].at - start
        batch.waiting_site[row] = site
        batch.waiting_port[row] = batch.finish[row] - start - sweep.net - site


cdef inline Py_ssize_t write_unfinished(
    Batch* batch, Py_ssize_t row, int64_t through
) noexcept nogil:
    while row < batch.count and batch.starts[row] <= through:
        batch.finish[row] = -1
        if batch.waiting_port != NULL:
            batch.waiting_port[row] = batch.waiting_site[row] = 0
        row += 1
    return row


cdef void run_batch(Sweep* sweep, Intervals segments, Batch* batch) noexcept nogil:
    cdef Py_ssize_t index, row = 0, first
    cdef Interval segment
    for index in range(segments.count):
        segment = segments.items[index]
        row = write_unfinished(batch, row, max(segment.start, 0) - 1)
        while row < batch.count and batch.starts[row] < segment.end:
            enter_segment(sweep, segment.end)
            if not settle(sweep, batch.starts[row], FOREVER):
                row = write_unfinished(batch, row, segment.end - 1)
                break
            first = row
            row = write_finishes(sweep, batch, row)
            if batch.waiting_port != NULL:
                write_waits(sweep, batch, first, row)
    write_unfinished(batch, row, INT64_MAX)


@cython.final
cdef class Starts:
    """Sorted start times, in a `bytes` so that they stay sorted."""

    cdef readonly bytes packed
    cdef const int64_t* times
    cdef Py_ssize_t count

    def __cinit__(self, times):
        cdef Py_ssize_t index
        self.packed = vector(times, np.int64, "starts").tobytes()
        self.times = <const int64_t*> PyBytes_AS_STRING(self.packed)
        self.count = len(self.packed) // sizeof(int64_t)
        for index in range(1, self.count):
            if self.times[index] < self.times[index - 1]:
                raise InputError(f"starts must be sorted, but start {index + 1} goes back")


def run_all(Path path not None, WindowSet segments not None, Starts starts not None, bint waits):
    """A row of finishes, then if `waits` a row each of waiting at port and on site."""
    table = np.empty((3 if waits else 1, starts.count), np.int64)
    cdef int64_t[:, ::1] rows = table
    cdef Batch batch = Batch(starts.times, starts.count, &rows[0, 0], NULL, NULL, NULL)
    cdef Sweep sweep
    if waits:
        batch.waiting_port = &rows[1, 0]
        batch.waiting_site = &rows[2, 0]
        batch.site_after = <int64_t*> allocate(path.count, sizeof(int64_t))
    with nogil:
        if open_sweep(&sweep, path):
            run_batch(&sweep, segments.intervals, &batch)
        free(batch.site_after)
    if sweep.steps == NULL:
        raise MemoryError
    free(sweep.steps)
    return table
