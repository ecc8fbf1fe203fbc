package dev.jgem.spark.internal;

import java.io.Serializable;

/**
 * Describes a shard that a task has copied to the build's staging folder. This class is not a
 * record because Spark's Kryo serialiser cannot deserialise records.
 */
final class BuiltShard implements Serializable {
  private static final long serialVersionUID = 1L;

  final String name;
  final long documents;
  final long tokens;

  /** The total size of the shard's files. */
  final long bytes;

  BuiltShard(String name, long documents, long tokens, long bytes) {
    this.name = name;
    this.documents = documents;
    this.tokens = tokens;
    this.bytes = bytes;
  }
}
