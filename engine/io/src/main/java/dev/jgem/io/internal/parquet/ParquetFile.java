package dev.jgem.io.internal.parquet;

import dev.hardwood.InputFile;
import dev.hardwood.metadata.ColumnMetaData;
import dev.hardwood.metadata.LogicalType;
import dev.hardwood.metadata.PhysicalType;
import dev.hardwood.reader.ColumnReader;
import dev.hardwood.reader.ParquetFileReader;
import dev.hardwood.schema.ColumnSchema;
import dev.hardwood.schema.SchemaNode;
import dev.jgem.io.internal.columns.ColumnarFile;
import dev.jgem.io.internal.items.InputFiles;
import dev.jgem.io.internal.records.RawValues;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet file, read through Hardwood one small batch of each column at a time. Hardwood's row
 * reader would hold far more of the file in memory.
 */
public final class ParquetFile implements ColumnarFile {
  /** The mean size of a row's bytes or numbers from which a column is not read unless needed. */
  private static final int LARGE_VALUE_BYTES = 1 << 13;

  private final Path path;
  private final InputFile input;
  private final ParquetFileReader reader;
  private final List<ColumnReader> opened = new ArrayList<>();
  private final Map<String, Shape> columns = new LinkedHashMap<>();

  public ParquetFile(Path path) throws IOException {
    this.path = path;
    input = InputFile.of(path);
    try {
      input.open();
      reader = ParquetFileReader.open(new SharedInput(input, new ConcurrentHashMap<>()));
      reader
          .getFileSchema()
          .getRootNode()
          .children()
          .forEach(node -> columns.put(node.name(), shape(node)));
    } catch (IOException | RuntimeException e) {
      try (input) {
        throw e;
      }
    }
  }

  /**
   * Keeps a file open while any column may read it. Hardwood closes the file with each column's
   * reader. That goes unnoticed only for a file under 2 GiB, which it maps as a whole.
   *
   * @param emptyReads how often nothing was read at each offset. If a page claims to be longer than
   *     its column, Hardwood asks for an empty range for ever.
   */
  private record SharedInput(InputFile file, Map<Long, Integer> emptyReads) implements InputFile {
    private static final int MAX_EMPTY_READS = 1000;

    @Override
    public void open() {}

    @Override
    public ByteBuffer readRange(long offset, int length) throws IOException {
      if (length == 0 && emptyReads.merge(offset, 1, Integer::sum) > MAX_EMPTY_READS) {
        throw new IOException("a page runs past the end of its column");
      }
      return file.readRange(offset, length);
    }

    @Override
    public long length() throws IOException {
      return file.length();
    }

    @Override
    public String name() {
      return file.name();
    }

    @Override
    public void close() {}
  }

  private List<ColumnSchema> leaves(String column) {
    return reader.getFileSchema().getColumns().stream()
        .filter(leaf -> leaf.fieldPath().topLevelName().equals(column))
        .toList();
  }

  private Shape shape(SchemaNode node) {
    List<ColumnSchema> leaves = leaves(node.name());
    if (leaves.size() != 1) {
      return Shape.OTHER;
    }
    ColumnSchema leaf = leaves.getFirst();
    if (node instanceof SchemaNode.PrimitiveNode && leaf.maxRepetitionLevel() == 0) {
      return leaf.logicalType() instanceof LogicalType.StringType ? Shape.STRING : Shape.OTHER;
    }
    if (leaf.maxRepetitionLevel() != 2 || !ParquetValues.isNumber(leaf)) {
      return Shape.OTHER;
    }
    try (ColumnReader probe = reader.buildColumnReader(leaf.columnIndex()).batchSize(1).build()) {
      boolean hasStruct = probe.getLayerCount() != 2;
      return hasStruct
          ? Shape.OTHER
          : ParquetValues.isFloat(leaf) ? Shape.FLOAT_MATRIX : Shape.INTEGER_MATRIX;
    }
  }

  @Override
  public Map<String, Shape> columns() {
    return columns;
  }

  @Override
  public long rows() {
    return reader.getFileMetaData().numRows();
  }

  @Override
  public VectorColumn openVectors(String column) {
    return open(leaves(column).getFirst())::nextVectors;
  }

  @Override
  public Supplier<@Nullable Object> openValues(String column, boolean needed) {
    List<Supplier<@Nullable Object>> leaves = new ArrayList<>();
    for (ColumnSchema leaf : leaves(column)) {
      boolean isBulk =
          ParquetValues.isNumber(leaf)
              || (leaf.logicalType() == null && leaf.type() == PhysicalType.BYTE_ARRAY);
      if (!needed
          && isBulk
          && perRow(leaf, ColumnMetaData::totalUncompressedSize) > LARGE_VALUE_BYTES) {
        leaves.add(() -> new RawValues.Unusable("occurs, since it holds large binary data"));
      } else {
        leaves.add(open(leaf)::nextValue);
      }
    }
    SchemaNode node = reader.getFileSchema().getField(column);
    return () -> {
      List<@Nullable Object> values = new ArrayList<>();
      leaves.forEach(leaf -> values.add(leaf.get()));
      return ParquetNesting.assemble(node, values);
    };
  }

  private ParquetColumn open(ColumnSchema leaf) {
    if (chunks(leaf).anyMatch(chunk -> chunk.totalCompressedSize() > Integer.MAX_VALUE)) {
      throw InputFiles.invalid(
          path,
          "one row group has more than 2 GB of the column \"%s\", which is the limit; write the file with smaller row groups"
              .formatted(leaf.fieldPath().topLevelName()));
    }
    int batchRows =
        ParquetColumn.batchRows(
            perRow(leaf, ColumnMetaData::numValues),
            perRow(leaf, ColumnMetaData::totalUncompressedSize));
    opened.add(reader.buildColumnReader(leaf.columnIndex()).batchSize(batchRows).build());
    return new ParquetColumn(opened.getLast(), leaf);
  }

  private Stream<ColumnMetaData> chunks(ColumnSchema leaf) {
    return reader.getFileMetaData().rowGroups().stream()
        .map(group -> group.columns().get(leaf.columnIndex()).metaData());
  }

  private long perRow(ColumnSchema leaf, ToLongFunction<ColumnMetaData> amount) {
    return chunks(leaf).mapToLong(amount).sum() / Math.max(1, rows());
  }

  @Override
  public void close() throws IOException {
    try (input;
        reader) {
      opened.forEach(ColumnReader::close);
      opened.clear();
    }
  }
}
