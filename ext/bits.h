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

/* One bit for each of 64 bytes, the first lowest, set where the byte is not zero. */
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
