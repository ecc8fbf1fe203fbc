package dev.jgem.layout;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.jgem.layout.records.ScalarLayouts;
import java.lang.foreign.MemorySegment;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The content of the file that lists the shards in a folder, so that they can be opened as one
 * index. The file holds a header, then each shard's folder name in ASCII followed by a line feed,
 * then the CRC-32C of all the preceding bytes.
 */
public record ShardList(List<String> names) {
  public static final String FILE_NAME = "shards.jgem";
  public static final int MAX_SHARDS = 4096;

  private static final int KIND = 64;
  private static final Pattern NAME = Pattern.compile("\\w[\\w.-]{0,99}");

  /** The maximum size of the file. */
  public static final int MAX_BYTES = FileHeader.BYTES + 101 * MAX_SHARDS + 4;

  public ShardList {
    names = List.copyOf(names);
  }

  /**
   * Returns whether there are 1 to {@value #MAX_SHARDS} names, all distinct, and all made of
   * characters that any file system accepts.
   */
  public boolean isValid() {
    return !names.isEmpty()
        && names.size() <= MAX_SHARDS
        && Set.copyOf(names).size() == names.size()
        && names.stream().allMatch(NAME.asMatchPredicate());
  }

  public byte[] encode() {
    byte[] text = (String.join("\n", names) + "\n").getBytes(UTF_8);
    byte[] bytes = new byte[FileHeader.BYTES + text.length + 4];
    MemorySegment content = MemorySegment.ofArray(bytes);
    content.copyFrom(FileHeader.encode(KIND, FileHeader.VERSION));
    System.arraycopy(text, 0, bytes, FileHeader.BYTES, text.length);
    content.set(
        ScalarLayouts.I32, bytes.length - 4, FileHeader.checksum(content, bytes.length - 4));
    return bytes;
  }

  /** Verifies and decodes a shard list. {@code file} names the source in error messages. */
  public static ShardList decode(byte[] bytes, Path file) throws FormatException {
    MemorySegment content = MemorySegment.ofArray(bytes);
    FileHeader.verify(content, KIND, "SHARDS", file);
    int end = bytes.length - 4;
    if (end <= FileHeader.BYTES
        || content.get(ScalarLayouts.I32, end) != FileHeader.checksum(content, end)) {
      throw FormatException.corrupt(file, "damaged: the checksum does not match");
    }
    ShardList list =
        new ShardList(
            new String(bytes, FileHeader.BYTES, end - FileHeader.BYTES, UTF_8).lines().toList());
    if (!list.isValid()) {
      throw FormatException.corrupt(file, "it names an impossible folder");
    }
    return list;
  }
}
