"""Writes the files in this folder with pyarrow, pandas, Polars and Hugging Face's datasets.

Run it here after deleting them. ColumnarTest says what each must be read as.
"""
import datetime as dt
import decimal

import datasets
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq

VECTORS = [[[1, 2]], [[3, 4], [5, 6]]]
MATRIX = pa.list_(pa.list_(pa.float32()))
AT = dt.datetime(2024, 2, 3, 4, 5, tzinfo=dt.timezone.utc)


def first_only(value, kind=None):
    return pa.array([value, None], kind)


types = pa.table({
    "id": pa.array([b"a", b"b"]),
    "vectors": pa.array(VECTORS, MATRIX),
    "at": first_only(AT, pa.timestamp("ms", "Asia/Kolkata")),
    "day": first_only(AT.date()),
    "clock": first_only(AT.time()),
    "price": first_only(decimal.Decimal("-19.99"), pa.decimal128(38, 18)),
    "serial": first_only(decimal.Decimal(10**25), pa.decimal128(30, 0)),
    "hash": first_only(2**64 - 5, pa.uint64()),
    "small": first_only(200, pa.uint8()),
    "open": first_only(True),
    "score": pa.array([0.5, float("nan")], pa.float32()),
    "lang": first_only("en").dictionary_encode(),
    "pages": first_only([1, None, 2]),
    "source": first_only({"site": "x", "rank": {"n": 3}}),
    "authors": first_only([{"name": "A", "age": 1}, {"name": None, "age": 2}]),
    "labels": first_only([("k", "v"), ("none", None)], pa.map_(pa.string(), pa.string())),
    "json": first_only('{"a": {"b": 1}}', pa.json_()),
    "image": first_only(b"\x89PNG\0"),
})
pq.write_table(types, "types.parquet", store_schema=False)
pq.write_table(types, "types-int96.parquet", store_schema=False, use_deprecated_int96_timestamps=True)
for codec in ["uncompressed", "lz4", "zstd"]:
    feather.write_feather(types, f"types-{codec}.feather", compression=codec, chunksize=1)

ids = pa.array(["a", "b"])
pq.write_table(pa.table({"id": ids, "vectors": pa.array(VECTORS, pa.list_(pa.list_(pa.int8())))}), "pair-int8.parquet")
pq.write_table(pa.table({"id": ids, "embeddings": [[1.0, 2], [3.0, 4, 5, 6]], "shape": [[1, 2], [2, 2]]}), "pair-flat.parquet")
pd.DataFrame({"vectors": [[[1.0, 2]], [[3.0, 4], [5, 6]]]}, index=["a", "b"]).to_parquet("pair-pandas.parquet")
padded = np.array([[[1, 2], [9, 9]], [[3, 4], [5, 6]]], np.float16)
feather.write_feather(
    pa.table({"id": ids, "v": pa.FixedShapeTensorArray.from_numpy_ndarray(padded), "attention_mask": [[1, 0], [1, 1]]}),
    "pair-tensor.arrow")
pl.DataFrame(
    {"id": ["a", "b"], "note": ["short", "a string that a view cannot hold"], "vectors": VECTORS},
    schema_overrides={"vectors": pl.List(pl.Array(pl.Float64, 2))},
).write_ipc("pair-polars.arrow", compat_level=pl.CompatLevel.newest())

datasets.DatasetDict({
    "train": datasets.Dataset.from_dict({"id": ["a"], "text": ["Cats purr."]}),
    "test": datasets.Dataset.from_dict({"id": ["b"], "text": ["Dogs bark."]}),
}).save_to_disk("saved-data-set")
