/* The pipe protocol of the drivers; the other end is src/peers/driver.rs.
 *
 * A frame is a 32-bit count of bytes and then those bytes, all in the machine's
 * byte order. A request is a fixed number of frames. Its reply is a frame with
 * the nanoseconds that the peer's calls took, and then the results. A driver
 * exits when its input ends. */
#ifndef WIRE_H
#define WIRE_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static void fail(const char *why) {
    fprintf(stderr, "driver: %s\n", why);
    exit(1);
}

/* Aligned to a cache line, which suits every peer. */
static void *allocate(size_t bytes) {
    void *memory = aligned_alloc(64, (bytes / 64 + 1) * 64);
    if (!memory) fail("out of memory");
    return memory;
}

/* The caller frees the frame. `bytes` may be null. */
static void *read_frame(size_t *bytes) {
    uint32_t length;
    if (fread(&length, sizeof length, 1, stdin) != 1) exit(0);
    void *frame = allocate(length);
    if (fread(frame, 1, length, stdin) != length) fail("truncated frame");
    if (bytes) *bytes = length;
    return frame;
}

static void write_frame(const void *frame, size_t bytes) {
    uint32_t length = (uint32_t)bytes;
    fwrite(&length, sizeof length, 1, stdout);
    if (bytes) fwrite(frame, 1, bytes, stdout);
    if (fflush(stdout) || ferror(stdout)) fail("cannot write the reply");
}

static uint64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (uint64_t)time.tv_sec * 1000000000u + (uint64_t)time.tv_nsec;
}

static void write_time(uint64_t nanoseconds) {
    write_frame(&nanoseconds, sizeof nanoseconds);
}

#endif
