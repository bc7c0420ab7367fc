# fano draws its pictures of fields with cairo.
WORKER_LIBS += -lcairo
