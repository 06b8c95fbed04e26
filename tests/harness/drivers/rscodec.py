"""Times the class `RSCodec` of the module that the first argument names.

Request: whether to decode, the parity symbols of a word and how often to call; the input.
Reply:   the time of all the calls; the encoded or the decoded message.
"""

import importlib
import sys
import time

import wire


def main() -> None:
    """Serve requests until the input ends."""
    module = importlib.import_module(sys.argv[1])
    while True:
        decode, parity_len, calls = wire.read_values()
        message = bytearray(wire.read_frame())
        codec = module.RSCodec(parity_len)
        call = codec.decode if decode else codec.encode
        start = time.perf_counter_ns()
        for _ in range(calls):
            result = call(message)
        wire.write_time(time.perf_counter_ns() - start)
        wire.write_frame(bytes(result[0] if decode else result))


if __name__ == "__main__":
    main()
