/* Bit operations that Cython cannot spell. */
#include <stdint.h>

/* The position of the lowest set bit of a word that is not zero. */
#ifdef _MSC_VER
#include <intrin.h>
static inline int lowest_bit(uint64_t word) {
    unsigned long position;
    _BitScanForward64(&position, word);
    return (int) position;
}
#else
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
#endif

/* One bit for each of 64 bytes, the first lowest, set where the byte is not zero.
   Define LMO_PORTABLE to try the second version on a processor that has the first. */
#if defined(__SSE2__) && !defined(LMO_PORTABLE)
#include <emmintrin.h>
static inline uint64_t as_bits(const uint8_t *bytes) {
    uint64_t zeros = 0;
    for (int shift = 0; shift < 64; shift += 16) {
        __m128i sixteen = _mm_loadu_si128((const __m128i *) (bytes + shift));
        uint64_t found = _mm_movemask_epi8(_mm_cmpeq_epi8(sixteen, _mm_setzero_si128()));
        zeros |= found << shift;
    }
    return ~zeros;
}
#else
static inline uint64_t as_bits(const uint8_t *bytes) {
    const uint64_t low_seven = 0x7F7F7F7F7F7F7F7F;
    uint64_t bits = 0;
    for (int shift = 0; shift < 64; shift += 8) {
        const uint8_t *b = bytes + shift;
        /* Compilers make one load of this, and it holds in either byte order. */
        uint64_t word = (uint64_t) b[0] | (uint64_t) b[1] << 8 | (uint64_t) b[2] << 16
            | (uint64_t) b[3] << 24 | (uint64_t) b[4] << 32 | (uint64_t) b[5] << 40
            | (uint64_t) b[6] << 48 | (uint64_t) b[7] << 56;
        uint64_t tops = (((word & low_seven) + low_seven) | word) & ~low_seven;
        /* The product gathers the eight top bits into the highest byte. */
        bits |= (tops * 0x0002040810204081 >> 56) << shift;
    }
    return bits;
}
#endif
