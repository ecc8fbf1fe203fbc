package dev.jgem.opensearch.internal;

import dev.jgem.Effort;
import dev.jgem.InvalidInputException;
import dev.jgem.lucene.MaxSimQuery;
import java.io.IOException;
import java.util.Objects;
import org.apache.lucene.search.BooleanClause;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.core.common.ParsingException;
import org.opensearch.core.common.io.stream.StreamInput;
import org.opensearch.core.common.io.stream.StreamOutput;
import org.opensearch.core.xcontent.XContentBuilder;
import org.opensearch.core.xcontent.XContentParser;
import org.opensearch.index.query.AbstractQueryBuilder;
import org.opensearch.index.query.QueryBuilder;
import org.opensearch.index.query.QueryBuilderVisitor;
import org.opensearch.index.query.QueryRewriteContext;
import org.opensearch.index.query.QueryShardContext;
import org.opensearch.index.query.QueryShardException;

/** The query {@code jgem}, which matches each shard's best k documents by MaxSim. */
final class JgemQueryBuilder extends AbstractQueryBuilder<JgemQueryBuilder> {
  static final String NAME = "jgem";

  /** The default limit of OpenSearch on the hits of a request. */
  private static final int MAX_K = 10_000;

  private final String field;
  private final RequestVectors vectors;
  private final int k;
  private final Effort effort;
  private final @Nullable QueryBuilder filter;

  private JgemQueryBuilder(
      String field, RequestVectors vectors, int k, Effort effort, @Nullable QueryBuilder filter) {
    this.field = field;
    this.vectors = vectors;
    this.k = k;
    this.effort = effort;
    this.filter = filter;
  }

  JgemQueryBuilder(StreamInput in) throws IOException {
    super(in);
    field = in.readString();
    vectors = new RequestVectors(in);
    k = in.readVInt();
    effort = EnumWords.parse(Effort.class, "effort", in.readString());
    filter = in.readOptionalNamedWriteable(QueryBuilder.class);
  }

  @Override
  protected void doWriteTo(StreamOutput out) throws IOException {
    out.writeString(field);
    vectors.writeTo(out);
    out.writeVInt(k);
    out.writeString(EnumWords.word(effort));
    out.writeOptionalNamedWriteable(filter);
  }

  static JgemQueryBuilder parse(XContentParser parser) throws IOException {
    String field = null;
    RequestVectors vectors = null;
    int k = 10;
    Effort effort = Effort.BALANCED;
    QueryBuilder filter = null;
    float boost = DEFAULT_BOOST;
    String queryName = null;
    while (parser.nextToken() == XContentParser.Token.FIELD_NAME) {
      String name = parser.currentName();
      XContentParser.Token value = parser.nextToken();
      try {
        if (!value.isValue() && !name.equals("vectors") && !name.equals("filter")) {
          throw new InvalidInputException("it is unknown, or needs a single value");
        }
        switch (name) {
          case "field" -> field = parser.text();
          case "vectors" -> vectors = RequestVectors.parse(parser);
          case "k" -> k = parser.intValue();
          case "effort" -> effort = EnumWords.parse(Effort.class, name, parser.text());
          case "filter" -> filter = parseInnerQueryBuilder(parser);
          case "boost" -> boost = parser.floatValue();
          case "_name" -> queryName = parser.text();
          default ->
              throw new InvalidInputException(
                  "it is unknown; the query takes field, vectors, k, effort, filter, boost and _name");
        }
      } catch (IllegalArgumentException e) {
        throw new ParsingException(
            parser.getTokenLocation(), "[jgem] refuses [{}]: {}", e, name, e.getMessage());
      }
    }
    if (field == null || vectors == null) {
      throw new ParsingException(
          parser.getTokenLocation(), "[jgem] needs [{}]", field == null ? "field" : "vectors");
    }
    if (k < 1 || k > MAX_K) {
      throw new ParsingException(
          parser.getTokenLocation(), "[jgem] needs a [k] from 1 to {}, and has {}", MAX_K, k);
    }
    return new JgemQueryBuilder(field, vectors, k, effort, filter)
        .boost(boost)
        .queryName(queryName);
  }

  @Override
  protected void doXContent(XContentBuilder builder, Params params) throws IOException {
    builder.startObject(NAME).field("field", field).field("vectors");
    vectors.writeTo(builder);
    builder.field("k", k).field("effort", EnumWords.word(effort));
    if (filter != null) {
      builder.field("filter", filter);
    }
    printBoostAndQueryName(builder);
    builder.endObject();
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // OpenSearch rewrites until it gets the same object back.
  protected QueryBuilder doRewrite(QueryRewriteContext context) throws IOException {
    QueryBuilder rewritten = filter == null ? null : filter.rewrite(context);
    return rewritten == filter ? this : new JgemQueryBuilder(field, vectors, k, effort, rewritten);
  }

  @Override
  protected Query doToQuery(QueryShardContext context) throws IOException {
    if (!(context.fieldMapper(field) instanceof VectorsFieldType type)) {
      throw new QueryShardException(
          context,
          "[jgem] needs a field of type [{}], and [{}] is none",
          VectorsMapper.TYPE,
          field);
    }
    try {
      return new DeferredQuery(
          new MaxSimQuery(
              type.name(),
              vectors.asQuery(type.dimension),
              k,
              effort,
              filter == null ? null : filter.toQuery(context)));
    } catch (InvalidInputException e) {
      throw new QueryShardException(context, "[jgem] refuses [vectors]: {}", e, e.getMessage());
    }
  }

  @Override
  public void visit(QueryBuilderVisitor visitor) {
    visitor.accept(this);
    if (filter != null) {
      filter.visit(visitor.getChildVisitor(BooleanClause.Occur.FILTER));
    }
  }

  @Override
  protected boolean doEquals(JgemQueryBuilder other) {
    return field.equals(other.field)
        && vectors.equals(other.vectors)
        && k == other.k
        && effort == other.effort
        && Objects.equals(filter, other.filter);
  }

  @Override
  protected int doHashCode() {
    return Objects.hash(field, vectors, k, effort, filter);
  }

  @Override
  public String getWriteableName() {
    return NAME;
  }
}
