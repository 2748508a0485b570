# The C types of kernel.py. A place in an array of records is `wide`, since it is four times a node.

cimport cython

ctypedef long long wide

cdef int BIT, LOW, HIGH, NEXT, FIRST, SECOND, OPERATION, RESULT, TOP_BIT, LOWER
cdef int LOWEST, START, END, STEPS_A_CHECK, _SUM, _WITHOUT
cdef wide LIMB

cdef wide mixed(wide a, wide b, wide c) noexcept


@cython.final
cdef class NodeStore:
    cdef bint sparse
    cdef public object check
    cdef readonly int size
    cdef public wide steps
    cdef wide capacity, slots
    cdef readonly int[::1] nodes
    cdef int[::1] chains, memo, stack

    @cython.locals(end=int)
    cdef make_ends(self, int bits)

    cpdef int bit(self, wide node) noexcept

    @cython.locals(code=wide, node=wide, at=wide, chain=wide)
    cpdef int node(self, int bit, int low, int high) except -1

    @cython.locals(nodes="int[::1]", chains="int[::1]", node=wide, at=wide, code=wide, chain=wide)
    cdef double_capacity(self)

    @cython.locals(old="int[::1]", at=wide)
    cdef double_memo(self)

    @cython.locals(at=wide)
    cdef inline void remember(self, int operation, int f, int g, int result) noexcept

    @cython.locals(at=wide)
    cdef inline int known(self, int operation, int f, int g) noexcept

    cdef inline int low_at(self, int bit, wide node) noexcept
    cdef inline int high_at(self, int bit, wide node) noexcept

    @cython.locals(at=wide, start=wide, result=int, bit=int)
    cpdef int apply(self, int operation, int f, int g) except -1

    cdef inline void count_step(self, wide start) except *

    @cython.locals(results="int[::1]", place=wide)
    cpdef apply_to_each(self, int operation, const int[::1] fs, const int[::1] gs)

    @cython.locals(results="int[::1]", place=wide)
    cpdef node_of_each(self, int bit, const int[::1] lows, const int[::1] highs)

    @cython.locals(place=wide, node=int)
    cpdef split_each(self, int bit, int[::1] nodes, int[::1] lows, int[::1] highs)

    @cython.locals(numbers="int[::1]", place=wide, node=wide, low=int, high=int)
    cpdef copy_from(self, NodeStore other, int[::1] roots)

    @cython.locals(sets="int[::1]", node=wide, low=int, high=int)
    cpdef minimal_members(self, NodeStore ideals)

    @cython.locals(ideals="int[::1]", node=wide, bit=int, low=int, high=int, upper=int, start=wide)
    cpdef generated_by(self, NodeStore sets, int wanted, int[::1] whole)


@cython.locals(distinct="long long[::1]", count=int, mask=wide, place=wide, key=wide, slot=wide)
cpdef int number_keys(long long[::1] keys, int[::1] slots, int[::1] leaders) except -1


ctypedef fused entry:
    unsigned char
    int


@cython.locals(place=wide, key=wide, column=wide, row=wide)
cpdef pack_columns(const entry[:, ::1] matrix, long long[::1] places, wide radix, long long[::1] keys)


@cython.locals(limbs=wide, branch=wide, weight=wide, node=wide, child=wide, carry=wide, limb=wide)
cpdef spread_limbs(
    long long[::1] weights,
    const int[:, ::1] children,
    unsigned int[:, ::1] above,
    unsigned int[:, ::1] below,
)


@cython.locals(
    node=wide, place=wide, term=wide, child=wide, factor=wide, shift=wide, source=wide,
    target=wide, count=wide,
)
cpdef add_shifted(
    long long[:, ::1] terms,
    const int[:, ::1] children,
    wide limbs,
    long long[:, ::1] below_spans,
    long long[::1] below,
    long long[:, ::1] spans,
    long long[::1] values,
    wide first,
    wide last,
)


@cython.locals(limbs=wide, last=wide, mask=wide, row=wide, carry=wide, limb=wide)
cpdef carry_limbs(long long[:, ::1] source, long long[:, ::1] target, int bits)
