package dev.jgem.opensearch.internal;

import dev.jgem.InvalidInputException;
import dev.jgem.Metric;
import dev.jgem.Storage;
import dev.jgem.TokenVectors;
import dev.jgem.lucene.TokenVectorsField;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.lucene.document.StoredField;
import org.opensearch.cluster.metadata.IndexMetadata;
import org.opensearch.common.settings.Settings;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.index.mapper.FieldMapper;
import org.opensearch.index.mapper.MapperParsingException;
import org.opensearch.index.mapper.ParametrizedFieldMapper;
import org.opensearch.index.mapper.ParseContext;

/**
 * The mapping of a {@code jgem_vectors} field, which turns a document's value into a Lucene field.
 */
final class VectorsMapper extends ParametrizedFieldMapper {
  static final String TYPE = "jgem_vectors";

  private final int dimension;
  private final Metric metric;
  private final Storage storage;

  static final class Builder extends ParametrizedFieldMapper.Builder {
    private final Parameter<Integer> dimension =
        new Parameter<>(
            "dimension",
            false,
            () -> 0,
            (_, _, value) -> wholeNumberOrZero(String.valueOf(value)),
            mapper -> of(mapper).dimension);
    private final Parameter<String> metric =
        Parameter.stringParam(
            "metric", false, mapper -> EnumWords.word(of(mapper).metric), "cosine");
    private final Parameter<String> storage =
        Parameter.stringParam(
            "storage", false, mapper -> EnumWords.word(of(mapper).storage), "f16");
    private final Parameter<Map<String, String>> meta = Parameter.metaParam();

    Builder(String name) {
      super(name);
    }

    private static int wholeNumberOrZero(String text) {
      return text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
    }

    private static VectorsMapper of(FieldMapper mapper) {
      return (VectorsMapper) mapper;
    }

    @Override
    protected List<Parameter<?>> getParameters() {
      return List.of(dimension, metric, storage, meta);
    }

    @Override
    public VectorsMapper build(BuilderContext context) {
      String field = buildFullName(context);
      require(
          dimension.getValue() >= 1 && dimension.getValue() <= TokenVectors.MAX_DIMENSIONS,
          field,
          "needs a [dimension] from 1 to " + TokenVectors.MAX_DIMENSIONS);
      require(
          copyTo.build().copyToFields().isEmpty()
              && !multiFieldsBuilder.build(this, context).iterator().hasNext(),
          field,
          "takes neither [copy_to] nor [fields]");
      // Only a real index has a creation date. A template may get its codec from another one.
      Settings settings = context.indexSettings();
      require(
          !settings.hasValue(IndexMetadata.SETTING_CREATION_DATE) || PluginCodec.isChosen(settings),
          field,
          "needs the codec jgem; create the index with the setting [codec: jgem]");
      require(
          !settings.getAsBoolean("index.composite_index", false),
          field,
          "cannot be in an index with a star tree");
      return new VectorsMapper(
          name, new VectorsFieldType(field, dimension.getValue(), meta.getValue()), this);
    }

    private static void require(boolean condition, String field, String problem) {
      if (!condition) {
        throw new MapperParsingException(
            "the field [" + field + "] of type [" + TYPE + "] " + problem);
      }
    }
  }

  private VectorsMapper(String name, VectorsFieldType type, Builder builder) {
    super(name, type, MultiFields.empty(), CopyTo.empty());
    dimension = type.dimension;
    metric = EnumWords.parse(Metric.class, "metric", builder.metric.getValue());
    storage = EnumWords.parse(Storage.class, "storage", builder.storage.getValue());
  }

  @Override
  public boolean parsesArrayValue() {
    return true;
  }

  /** The inherited method would hide the cause behind a preview of the whole value. */
  @Override
  public void parse(ParseContext context) throws IOException {
    try {
      parseCreateField(context);
    } catch (IllegalArgumentException e) {
      String cause = String.valueOf(e.getMessage()).replace("field \"" + name() + "\": ", "");
      throw new MapperParsingException(
          "the field [{}] of the document [{}] is refused: {}",
          e,
          name(),
          context.sourceToParse().id(),
          cause);
    }
  }

  @Override
  protected void parseCreateField(ParseContext context) throws IOException {
    if (context.parser().currentToken() == XContentParser.Token.VALUE_NULL) {
      return;
    }
    if (context.doc().getByKey(name()) != null) {
      throw new InvalidInputException("it has more than one set of token vectors");
    }
    TokenVectors vectors = RequestVectors.parse(context.parser()).withDimension(dimension);
    context.doc().addWithKey(name(), new TokenVectorsField(name(), vectors, metric, storage));
    context.doc().add(new StoredField(SourceJson.MARKER_FIELD, name()));
  }

  @Override
  public ParametrizedFieldMapper.Builder getMergeBuilder() {
    return new Builder(simpleName()).init(this);
  }

  @Override
  protected String contentType() {
    return TYPE;
  }
}
