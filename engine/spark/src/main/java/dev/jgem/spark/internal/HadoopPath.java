package dev.jgem.spark.internal;

import dev.jgem.InvalidInputException;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.SerializableConfiguration;

/**
 * A file or folder in a Hadoop file system, together with the Hadoop configuration. It is
 * serialisable, so that tasks can use it.
 */
record HadoopPath(URI uri, SerializableConfiguration configuration) implements Serializable {
  /** The URI schemes of object stores, where a write is atomic but a rename is a copy. */
  private static final Set<String> OBJECT_STORES = Set.of("s3", "s3a", "gs", "oss", "cos", "obs");

  static HadoopPath of(SparkSession spark, String name) throws IOException {
    Configuration configuration = spark.sparkContext().hadoopConfiguration();
    try {
      org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(name);
      return new HadoopPath(
          path.getFileSystem(configuration).makeQualified(path).toUri(),
          new SerializableConfiguration(configuration));
    } catch (IllegalArgumentException | UnsupportedFileSystemException e) {
      throw new InvalidInputException(
          name + ": is no path that Hadoop can reach: " + e.getMessage(), e);
    }
  }

  private org.apache.hadoop.fs.Path path() {
    return new org.apache.hadoop.fs.Path(uri);
  }

  /**
   * Returns the file system, bypassing Hadoop's checksum layer, which would put its own files among
   * a shard's files.
   */
  private FileSystem fileSystem() throws IOException {
    FileSystem system = path().getFileSystem(configuration.value());
    return system instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : system;
  }

  HadoopPath resolve(String name) {
    return new HadoopPath(new org.apache.hadoop.fs.Path(path(), name).toUri(), configuration);
  }

  /** Returns the path as a local one that Java can map, or empty if the file system is remote. */
  Optional<Path> local() {
    return uri.getScheme().equals("file")
        ? Optional.of(new File(uri.getPath()).toPath())
        : Optional.empty();
  }

  boolean exists() throws IOException {
    return fileSystem().exists(path());
  }

  boolean isFolder() throws IOException {
    return exists() && fileSystem().getFileStatus(path()).isDirectory();
  }

  List<String> names() throws IOException {
    return Arrays.stream(fileSystem().listStatus(path()))
        .map(FileStatus::getPath)
        .map(file -> file.getName())
        .toList();
  }

  /** Returns the total size of the files in this folder. */
  long bytes() throws IOException {
    return Arrays.stream(fileSystem().listStatus(path())).mapToLong(FileStatus::getLen).sum();
  }

  InputStream open() throws IOException {
    return fileSystem().open(path());
  }

  FSDataOutputStream create() throws IOException {
    return fileSystem().create(path(), true);
  }

  /** Writes a whole file, durably. */
  void write(InputStream content) throws IOException {
    try (content;
        FSDataOutputStream out = create()) {
      content.transferTo(out);
      if (out.hasCapability(StreamCapabilities.HSYNC)) {
        out.hsync();
      }
    }
  }

  /** Renames this path. Hadoop reports some failures by returning false; this method throws. */
  void moveTo(HadoopPath target) throws IOException {
    if (!fileSystem().rename(path(), target.path())) {
      throw new IOException("cannot rename " + this + " to " + target);
    }
  }

  /**
   * Replaces this file's content in one step, where the file system allows. An object store is
   * written directly. Elsewhere the content goes to {@code draft}, which is then renamed.
   */
  void replace(byte[] content, HadoopPath draft) throws IOException {
    if (OBJECT_STORES.contains(uri.getScheme())) {
      write(new ByteArrayInputStream(content));
      return;
    }
    draft.write(new ByteArrayInputStream(content));
    if (local().isPresent() || !exists()) {
      // FileContext.rename would delete an existing local file first, which is not atomic.
      draft.moveTo(this);
    } else {
      try {
        FileContext.getFileContext(uri, configuration.value())
            .rename(draft.path(), path(), Options.Rename.OVERWRITE);
      } catch (IOException e) {
        // Unlike HDFS, some file systems delete the old file before they rename. If the rename
        // then failed, the file is missing, so it is written directly.
        if (exists()) {
          throw e;
        }
        write(new ByteArrayInputStream(content));
      }
    }
  }

  /** Syncs a local folder, so that its entries are durable. Other file systems need no sync. */
  void syncNames() throws IOException {
    if (local().isPresent()) {
      try (FileChannel folder = FileChannel.open(local().get())) {
        folder.force(true);
      } catch (AccessDeniedException e) {
        // Windows cannot open a folder.
      }
    }
  }

  void delete() throws IOException {
    fileSystem().delete(path(), true);
  }

  @Override
  public String toString() {
    return path().toString();
  }
}
