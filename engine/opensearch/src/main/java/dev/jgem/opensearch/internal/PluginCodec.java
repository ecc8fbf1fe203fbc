package dev.jgem.opensearch.internal;

import dev.jgem.lucene.JgemCodec;
import dev.jgem.lucene.JgemDocValuesFormat;
import java.io.IOException;
import java.util.Set;
import org.apache.lucene.codecs.Codec;
import org.apache.lucene.codecs.DocValuesProducer;
import org.apache.lucene.codecs.FilterCodec;
import org.apache.lucene.codecs.StoredFieldsFormat;
import org.apache.lucene.codecs.StoredFieldsReader;
import org.apache.lucene.codecs.StoredFieldsWriter;
import org.apache.lucene.codecs.lucene104.Lucene104Codec;
import org.apache.lucene.index.FieldInfos;
import org.apache.lucene.index.SegmentInfo;
import org.apache.lucene.index.SegmentReadState;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.IOContext;
import org.apache.lucene.util.IOUtils;
import org.opensearch.common.settings.Settings;
import org.opensearch.index.codec.CodecAliases;

/**
 * OpenSearch's usual codec, with jgem's format for token vectors and a {@code _source} that leaves
 * them out. Segments carry this codec's name, which pins the Lucene codec that it extends. So a
 * later Lucene codec needs another name, and this class must stay to read the older segments.
 */
public final class PluginCodec extends FilterCodec implements CodecAliases {
  /** The value of {@code index.codec}. */
  static final String SETTING = "jgem";

  /** Lucene calls this to read segments. */
  public PluginCodec() {
    this(new Lucene104Codec());
  }

  PluginCodec(Codec usual) {
    super("Jgem104", new JgemCodec(usual, new JgemDocValuesFormat()));
  }

  static boolean isChosen(Settings settings) {
    return SETTING.equals(settings.get("index.codec"));
  }

  @Override
  public Set<String> aliases() {
    return Set.of(SETTING);
  }

  @Override
  public StoredFieldsFormat storedFieldsFormat() {
    return new StoredFieldsFormat() {
      @Override
      public StoredFieldsReader fieldsReader(
          Directory directory, SegmentInfo segment, FieldInfos fields, IOContext context)
          throws IOException {
        FieldInfos vectorFields = SourceRestorer.vectorFields(fields);
        DocValuesProducer vectors =
            docValuesFormat()
                .fieldsProducer(new SegmentReadState(directory, segment, vectorFields, context));
        try {
          return new SourceRestorer(
              delegate.storedFieldsFormat().fieldsReader(directory, segment, fields, context),
              vectorFields,
              vectors,
              true);
        } catch (IOException | RuntimeException | Error e) {
          IOUtils.closeWhileHandlingException(vectors);
          throw e;
        }
      }

      @Override
      public StoredFieldsWriter fieldsWriter(
          Directory directory, SegmentInfo segment, IOContext context) throws IOException {
        return new SourceStripper(
            delegate.storedFieldsFormat().fieldsWriter(directory, segment, context));
      }
    };
  }
}
