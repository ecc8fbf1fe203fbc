package dev.jgem.opensearch.internal;

import java.util.List;
import java.util.Map;
import org.apache.lucene.search.Query;
import org.jspecify.annotations.Nullable;
import org.opensearch.index.mapper.ArraySourceValueFetcher;
import org.opensearch.index.mapper.MappedFieldType;
import org.opensearch.index.mapper.TextSearchInfo;
import org.opensearch.index.mapper.ValueFetcher;
import org.opensearch.index.query.QueryShardContext;
import org.opensearch.index.query.QueryShardException;
import org.opensearch.search.lookup.SearchLookup;

/** What a search knows of a {@code jgem_vectors} field. */
final class VectorsFieldType extends MappedFieldType {
  final int dimension;

  VectorsFieldType(String name, int dimension, Map<String, String> meta) {
    super(name, false, false, true, TextSearchInfo.NONE, meta);
    this.dimension = dimension;
  }

  @Override
  public String typeName() {
    return VectorsMapper.TYPE;
  }

  @Override
  public ValueFetcher valueFetcher(
      QueryShardContext context, SearchLookup lookup, @Nullable String format) {
    return new ArraySourceValueFetcher(name(), context) {
      @Override
      protected Object parseSourceValue(Object value) {
        return value instanceof List<?> ? value : List.of(value);
      }
    };
  }

  @Override
  public Query termQuery(Object value, @Nullable QueryShardContext context) {
    // A query over all fields skips those that throw this.
    throw new QueryShardException(
        context, "the field [{}] holds token vectors; search it with the query [jgem]", name());
  }
}
