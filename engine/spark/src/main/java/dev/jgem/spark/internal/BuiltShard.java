package dev.jgem.spark.internal;

import java.io.Serializable;

/**
 * A shard that a task has copied to the build's hidden folder. Not a record, since Spark's Kryo
 * cannot fill one.
 */
final class BuiltShard implements Serializable {
  private static final long serialVersionUID = 1L;

  final String name;
  final long documents;
  final long tokens;

  /** Of all its files. */
  final long bytes;

  BuiltShard(String name, long documents, long tokens, long bytes) {
    this.name = name;
    this.documents = documents;
    this.tokens = tokens;
    this.bytes = bytes;
  }
}
