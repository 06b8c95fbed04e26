"""Reed-Solomon codes that find errors, not only fill in known losses.

`RSCodec` and the functions stand in for those of `reedsolo`. `Code` works on words in the caller's
buffers, with `Cyclic` for the codes of QR, DVB, CCSDS and other standards. `ShardCode` works on the
equal-length buffers of a storage system. `Bch` is a binary BCH code on packed bits.
"""

from ._functions import (
    find_prime_polys,
    init_tables,
    rs_check,
    rs_correct_msg,
    rs_correct_msg_nofsynd,
    rs_encode_msg,
    rs_generator_poly,
    rs_generator_poly_all,
)
from ._native import (
    BatchReport,
    Bch,
    Code,
    Cyclic,
    MessageReport,
    ReedSolomonError,
    ShardCode,
    SoftReport,
    release_thread_memory,
)
from ._native import __version__ as __version__
from ._reedsolo import RSCodec

__all__ = [
    "BatchReport",
    "Bch",
    "Code",
    "Cyclic",
    "MessageReport",
    "RSCodec",
    "ReedSolomonError",
    "ShardCode",
    "SoftReport",
    "find_prime_polys",
    "init_tables",
    "release_thread_memory",
    "rs_check",
    "rs_correct_msg",
    "rs_correct_msg_nofsynd",
    "rs_encode_msg",
    "rs_generator_poly",
    "rs_generator_poly_all",
]
