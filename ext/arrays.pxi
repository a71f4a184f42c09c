# The range of times, and the checks that arrays pass on their way in.

cdef extern from *:
    """
    #define LMO_HOUR ((int64_t) 3600)
    #define LMO_LATEST ((int64_t) 1 << 50)
    #define LMO_FOREVER ((int64_t) 1 << 52)
    """
    const int64_t HOUR "LMO_HOUR"
    # No window reaches beyond LATEST (35 million years), and lengths are cut to FOREVER, which
    # fits in none. Sums of a few such values are far from overflow.
    const int64_t LATEST "LMO_LATEST"
    const int64_t FOREVER "LMO_FOREVER"


cdef object vector(values, dtype, str name):
    """`values` as a contiguous vector of `dtype`, unless that would change any of them."""
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{name} must have one dimension, not {array.ndim}")
    if array.dtype != dtype and array.size and not np.can_cast(array.dtype, dtype):
        raise InputError(f"{name} must hold {np.dtype(dtype)} values, not {array.dtype}")
    array = np.ascontiguousarray(array, dtype)
    return array if array.flags.aligned else array.copy()


cdef const int64_t[::1] integers(values, str name):
    return vector(values, np.int64, name)


cdef const double[::1] reals(values, str name):
    return vector(values, np.float64, name)


cdef const uint8_t[::1] flags(values, str name):
    return vector(values, np.bool_, name).view(np.uint8)


cdef void* allocate(Py_ssize_t count, size_t size) except NULL:
    """Zeroed memory for `count` items; never NULL, even for none."""
    cdef void* memory = calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef inline int64_t hours_up(int64_t seconds) noexcept nogil:
    """Whole hours, rounded up, in a time that is not negative."""
    return (seconds + HOUR - 1) // HOUR
