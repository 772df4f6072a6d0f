from libc.stdint cimport int32_t, int64_t


cdef extern from "lpx/solver/linalg/kkt/_panels.h" nogil:
    enum: LANES, WIDEST_PANEL

    ctypedef struct Kind:
        int limbs
        bint has_fma

    ctypedef struct Panel:
        double *value
        const int32_t *row
        int32_t first, width, height

    ctypedef struct Pivots:
        const double *sign
        const double *floor
        double *inverse

    bint has_fma() noexcept
    double *entry(Kind, const Panel *, int64_t i, int64_t j) noexcept


# What each thread has to itself.
cdef struct Workspace:
    # For each row of the present panel, the offset of its first entry there.
    int64_t *place
    # Room for a tile, which takes the results of the lanes that hold no row of the panel.
    double *unused
    # The multiplications since the last checkpoint.
    int64_t work


cdef class PanelFactor:
    cdef Kind kind
    cdef Panel *panel
    cdef Py_ssize_t size, panels
    cdef Pivots pivots
    cdef const double[::1] sign, floor
    cdef double[::1] value, inverse
    cdef int32_t[::1] row, is_done
    cdef const int64_t[::1] update_start, coupling_start, coupling_row
    cdef const int32_t[:, ::1] updates
    cdef const int64_t[:, ::1] tasks
    cdef int32_t next_task, is_stopped
    cdef object schedule
    cdef const int32_t[::1] tail_start, term_start, tail_length, term_stored, term_column, sparse_row
    # The sparse values have a row for each limb.
    cdef const double[:, ::1] sparse_value, coupling_value
    cdef const double[::1] theta

    cdef allocate(self, layout)
    cdef factorise_above(self, const double[::1] theta, const double[::1] floor)
    cdef int work_off(self, Workspace *space) except -1 nogil
    cdef int compute(self, Py_ssize_t number, Workspace *space) except -1 nogil
    cdef int check_in(self, Workspace *space) except -1 nogil
    cdef void add_sparse(self, const Panel *panel, Workspace *space) noexcept nogil
    cdef void set_coupling(self, const Panel *panel, const int64_t *place) noexcept nogil

    # The steps for one panel, which each precision supplies. The first leaves out Aₖ.
    cdef void assemble(self, const Panel *panel, Workspace *space) noexcept nogil
    cdef void update(
        self, const Panel *panel, const Panel *source, int begin, int end, Workspace *space
    ) noexcept nogil
    cdef void eliminate(self, const Panel *panel, Workspace *space) noexcept nogil
