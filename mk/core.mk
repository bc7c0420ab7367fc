# -std=c11 would otherwise forbid fused multiply-adds, and errno keeps sqrt from being inlined.
FANO_CFLAGS += -ffp-contract=fast -fno-math-errno
