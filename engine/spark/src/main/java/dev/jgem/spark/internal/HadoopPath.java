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

/** A file or folder in one of Hadoop's file systems, which a task can take along. */
record HadoopPath(URI uri, SerializableConfiguration configuration) implements Serializable {
  /** Object stores, where a write appears whole and a rename is a copy. */
  private static final Set<String> STORES = Set.of("s3", "s3a", "gs", "oss", "cos", "obs");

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

  /** Without Hadoop's checksum files, which would lie among those of a shard. */
  private FileSystem system() throws IOException {
    FileSystem system = path().getFileSystem(configuration.value());
    return system instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : system;
  }

  HadoopPath resolve(String name) {
    return new HadoopPath(new org.apache.hadoop.fs.Path(path(), name).toUri(), configuration);
  }

  /** Where Java can map it, if it is on this machine's own file system. */
  Optional<Path> local() {
    return uri.getScheme().equals("file")
        ? Optional.of(new File(uri.getPath()).toPath())
        : Optional.empty();
  }

  boolean exists() throws IOException {
    return system().exists(path());
  }

  boolean isFolder() throws IOException {
    return exists() && system().getFileStatus(path()).isDirectory();
  }

  List<String> names() throws IOException {
    return Arrays.stream(system().listStatus(path()))
        .map(FileStatus::getPath)
        .map(file -> file.getName())
        .toList();
  }

  /** The size of a folder's files. */
  long bytes() throws IOException {
    return Arrays.stream(system().listStatus(path())).mapToLong(FileStatus::getLen).sum();
  }

  InputStream open() throws IOException {
    return system().open(path());
  }

  FSDataOutputStream create() throws IOException {
    return system().create(path(), true);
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

  /** Hadoop reports some failures by returning false. */
  void moveTo(HadoopPath target) throws IOException {
    if (!system().rename(path(), target.path())) {
      throw new IOException("cannot rename " + this + " to " + target);
    }
  }

  /** Replaces this file in one step, if need be by way of {@code draft}. */
  void replace(byte[] content, HadoopPath draft) throws IOException {
    if (STORES.contains(uri.getScheme())) {
      write(new ByteArrayInputStream(content));
      return;
    }
    draft.write(new ByteArrayInputStream(content));
    if (local().isPresent() || !exists()) {
      // FileContext would delete a local file first.
      draft.moveTo(this);
    } else {
      try {
        FileContext.getFileContext(uri, configuration.value())
            .rename(draft.path(), path(), Options.Rename.OVERWRITE);
      } catch (IOException e) {
        // Unlike HDFS, some file systems delete the old file first.
        if (exists()) {
          throw e;
        }
        write(new ByteArrayInputStream(content));
      }
    }
  }

  /** Makes a local folder's names durable. Other file systems do so by themselves. */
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
    system().delete(path(), true);
  }

  @Override
  public String toString() {
    return path().toString();
  }
}
