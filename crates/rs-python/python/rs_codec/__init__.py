"""Reed-Solomon codes that find errors, not only fill in known losses.

`RSCodec` stands in for that of `reedsolo`. `Code` works on words in the caller's buffers, with
`Cyclic` for the codes of QR, DVB, CCSDS and other standards. `ShardCode` works on the equal-length
buffers of a storage system.
"""

from ._native import BatchReport, Code, Cyclic, MessageReport, ReedSolomonError, ShardCode
from ._native import __version__ as __version__
from ._reedsolo import RSCodec

__all__ = [
    "BatchReport",
    "Code",
    "Cyclic",
    "MessageReport",
    "RSCodec",
    "ReedSolomonError",
    "ShardCode",
]
