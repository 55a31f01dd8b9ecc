/* Kernels: every *_kernel.c is compiled once per instruction set and chosen at run time.
 *
 *   header:  HAMLS_KERNEL_DECLARE(const hamls_sum_kernel, sum)
 *   kernel:  const hamls_sum_kernel HAMLS_KERNEL(sum) = {...};
 *   caller:  HAMLS_KERNEL_SELECT(ctx->isa, sum)->add(...) */
#ifndef HAMLS_BASE_ISA_H
#define HAMLS_BASE_ISA_H

/* Where a job has no plain reference code, HAMLS_ISA_REFERENCE selects the portable kernel. */
typedef enum {
    HAMLS_ISA_REFERENCE,
    HAMLS_ISA_PORTABLE,
    HAMLS_ISA_AVX2,
    HAMLS_ISA_AVX512,
    HAMLS_ISA_NEON,
    HAMLS_ISA_COUNT
} hamls_isa;

enum { HAMLS_MAX_LANES = 8 };

#ifndef HAMLS_ISA
#define HAMLS_ISA portable
#endif

#define HAMLS_KERNEL_PASTE(name, isa) hamls_##name##_##isa
#define HAMLS_KERNEL_NAME(name, isa) HAMLS_KERNEL_PASTE(name, isa)
#define HAMLS_KERNEL(name) HAMLS_KERNEL_NAME(name, HAMLS_ISA)

#if defined(__x86_64__)
#define HAMLS_KERNEL_DECLARE(type, name)                                                           \
    extern type hamls_##name##_portable, hamls_##name##_avx2, hamls_##name##_avx512
#define HAMLS_KERNEL_SELECT(isa, name)                                                             \
    ((isa) == HAMLS_ISA_AVX512 ? &hamls_##name##_avx512                                            \
     : (isa) == HAMLS_ISA_AVX2 ? &hamls_##name##_avx2                                              \
                               : &hamls_##name##_portable)
#elif defined(__aarch64__)
#define HAMLS_KERNEL_DECLARE(type, name) extern type hamls_##name##_portable, hamls_##name##_neon
#define HAMLS_KERNEL_SELECT(isa, name)                                                             \
    ((isa) == HAMLS_ISA_NEON ? &hamls_##name##_neon : &hamls_##name##_portable)
#else
#define HAMLS_KERNEL_DECLARE(type, name) extern type hamls_##name##_portable
#define HAMLS_KERNEL_SELECT(isa, name) ((void)(isa), &hamls_##name##_portable)
#endif

#endif
