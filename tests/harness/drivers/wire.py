"""The pipe protocol of `wire.h`, for the drivers in Python."""

import struct
import sys


def read_frame() -> bytes:
    """Return the next frame, or exit if the input has ended."""
    length = sys.stdin.buffer.read(4)
    if not length:
        sys.exit(0)
    return sys.stdin.buffer.read(struct.unpack("=I", length)[0])


def read_values() -> list[int]:
    """Return the next frame as 32-bit values."""
    return memoryview(read_frame()).cast("I").tolist()


def write_frame(frame: bytes) -> None:
    """Send one frame of the reply."""
    sys.stdout.buffer.write(struct.pack("=I", len(frame)) + frame)
    sys.stdout.buffer.flush()


def write_time(nanoseconds: int) -> None:
    """Start the reply."""
    write_frame(struct.pack("=Q", nanoseconds))
