"""zfec, behind the protocol of `stripes.h`. It makes one pass over one copy."""

import time

import wire
import zfec


def rebuild(shards: list[bytes], data_shards: int, lost: list[int]) -> list[bytes]:
    """Return the lost shards, made from the first of the others."""
    sources = [i for i in range(len(shards)) if i not in lost][:data_shards]
    decoder = zfec.Decoder(data_shards, len(shards))
    data = decoder.decode([shards[i] for i in sources], sources)
    return list(zfec.Encoder(data_shards, len(shards)).encode(data, lost))


def main() -> None:
    """Serve requests until the input ends."""
    stripe = b""
    while True:
        _step, data_shards, _parity_shards, length, *_ = wire.read_values()
        stripe = wire.read_frame() or stripe
        lost = wire.read_values()
        shards = [stripe[at : at + length] for at in range(0, len(stripe), length)]
        start = time.perf_counter_ns()
        rebuilt = rebuild(shards, data_shards, lost)
        wire.write_time(time.perf_counter_ns() - start)
        for shard in rebuilt:
            wire.write_frame(shard)


if __name__ == "__main__":
    main()
